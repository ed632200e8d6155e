import type { Objection } from './base-watch.js';
import type { Notice } from './dispatch/api.js';
import type { Cause, JobDependencies } from './job-api.js';

/** Of all that is wrong, the thing to mend first: what comes later in this list may only follow from it. */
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
  // A notice that names the cause also says what came of it.
  return { source, text: source !== 'arms' && notice?.text.includes(text) ? notice.text : text };
}
