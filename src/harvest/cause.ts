import type { Objection } from './base-watch.js';
import type { Notice } from './dispatch/api.js';
import type { Cause, JobDependencies } from './job-api.js';

/** The problem to fix first. Causes are listed by priority, since a later one may just follow from an earlier one. */
export function firstCause(
  { machine, planner, parameters, toolObjection }: JobDependencies,
  camera: string | undefined,
  base: Objection | undefined,
  notice: Notice | undefined,
): Cause | undefined {
  const causes: [Cause['source'], string | false | undefined][] = [
    ['arms', machine.status().message],
    ['camera', camera],
    ['base', base?.kind === 'unknown' && base.text],
    ['planner', planner?.silence],
    ['plan', notice?.isRoutine === false && notice.text],
    ['planner', planner?.disagreement(parameters())],
    ['planner', planner?.fault],
    ['tools', toolObjection?.()],
  ];
  const [source, text] = causes.find(([, text]) => text) ?? [];
  if (!source || !text) return notice && { source: 'plan', ...notice };
  // Prefer a notice that quotes the cause, as it also says what happened to the plan.
  return { source, text: source !== 'arms' && notice?.text.includes(text) ? notice.text : text };
}
