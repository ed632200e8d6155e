import { describePoint } from '../geometry.js';
import type { Parameters } from '../parameters/index.js';
import { robotOf } from '../robot.js';
import { ArmLink } from './arm-link.js';
import type { Clock } from './clock.js';
import type { Finding } from './findings.js';
import { isAutomatic } from './homing-sequence.js';
import { homingObjection } from './homing.js';
import type { Port } from './ports/port.js';

export interface Examination {
  /** The firmware and where it stands; empty if it did not answer. */
  readonly summary: string;
  readonly findings: readonly Finding[];
}

function examineConnected(link: ArmLink, parameters: Parameters): Examination {
  const { arm, controller, lost, position, findings } = link;
  const at = position ? describePoint(position) : 'an unknown place';
  if (lost)
    findings.push({ level: 'error', text: `it is not homed (${lost}). Run safflower home, or add --home to run` });
  else if (!link.isHome) {
    const text = `it is not at its home ${describePoint(arm.home)}. If it truly stands at ${at}, run safflower recover`;
    findings.push({ level: 'error', text: `${text}; if not, correct arm.${arm.name}.origin and axis_sign` });
  }
  const objection = homingObjection(link, parameters.arms.indexOf(arm.name), parameters.arms.length);
  if (objection && isAutomatic(parameters['homing.sequence'])) findings.push({ level: 'warn', text: objection });
  const { firmware, bufferBytes } = controller?.profile ?? {};
  return { summary: `${firmware}, ${bufferBytes}-byte buffer, ${controller?.state} at ${at}`, findings };
}

/** Connects to one arm as a run would, and says what to fix. Moves nothing. */
export async function examine(parameters: Parameters, name: string, port: Port, clock: Clock): Promise<Examination> {
  const arm = robotOf(parameters).arms[parameters.arms.indexOf(name)];
  const ignore = (): void => undefined;
  const link = new ArmLink(arm, port, {
    clock,
    parameters: () => parameters,
    fault: ignore,
    changed: ignore,
    log: ignore,
  });
  const examination = await link.connect().then(
    () => examineConnected(link, parameters),
    (): Examination => ({ summary: '', findings: [{ level: 'error', text: link.trouble }] }),
  );
  await link.close();
  return examination;
}
