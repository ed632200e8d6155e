import { describePoint } from '../../model/geometry.js';
import type { Parameters } from '../../parameters/index.js';
import { robotOf } from '../../parameters/robot.js';
import { ArmLink } from '../arm-link.js';
import type { Clock } from '../clock.js';
import type { Profile } from '../firmware/profile.js';
import type { Port } from '../ports/port.js';
import { handPlacing, homingObjection } from './homing.js';
import type { SetupProblem } from './problem.js';

export interface Diagnosis {
  /** The firmware and where it stands; empty if it did not answer. */
  readonly summary: string;
  readonly problems: readonly SetupProblem[];
  readonly profile?: Profile;
}

function diagnoseConnected(link: ArmLink, parameters: Parameters): Diagnosis {
  const { arm, controller, lost, position } = link;
  const problems = [...link.problems];
  const at = position ? describePoint(position) : 'an unknown place';
  if (lost) {
    const placing = handPlacing(link, parameters);
    const cure = `Run safflower home${placing ? `. Its ${placing}` : ', or add --home to run'}`;
    problems.push({ level: 'error', text: `it is not homed (${lost}). ${cure}` });
  } else if (!link.isHome) {
    const text = `it is not at its home ${describePoint(arm.home)}. If it truly stands at ${at}, run safflower recover`;
    problems.push({ level: 'error', text: `${text}; if not, correct arm.${arm.name}.origin and axis_sign` });
  }
  const objection = homingObjection(link, parameters);
  if (objection) problems.push({ level: 'warn', text: objection });
  const { firmware, bufferBytes } = controller?.profile ?? {};
  return {
    summary: `${firmware}, ${bufferBytes}-byte buffer, ${controller?.state} at ${at}`,
    problems,
    profile: controller?.profile,
  };
}

/** Connects to one arm as a run would, and says what to fix. Moves nothing. */
export async function diagnose(parameters: Parameters, name: string, port: Port, clock: Clock): Promise<Diagnosis> {
  const arm = robotOf(parameters).arms[parameters.arms.indexOf(name)];
  const ignore = (): void => undefined;
  const link = new ArmLink(arm, port, {
    clock,
    parameters: () => parameters,
    fault: ignore,
    changed: ignore,
    log: ignore,
  });
  const diagnosis = await link.connect().then(
    () => diagnoseConnected(link, parameters),
    (): Diagnosis => ({ summary: '', problems: [{ level: 'error', text: link.trouble }] }),
  );
  await link.close();
  return diagnosis;
}
