import { describePoint } from '../geometry.js';
import type { Parameters } from '../parameters/index.js';
import { robotOf } from '../robot.js';
import { ArmLink } from './arm-link.js';
import type { Clock } from './clock.js';
import type { Finding } from './findings.js';
import { homingObjection } from './homing.js';
import type { Port } from './ports/port.js';
import type { Profile } from './protocol/profile.js';

export interface Examination {
  /** The firmware and where it stands; empty if it did not answer. */
  readonly summary: string;
  readonly findings: readonly Finding[];
  readonly profile?: Profile;
}

function examineConnected(link: ArmLink, parameters: Parameters): Examination {
  const { arm, controller, lost, position } = link;
  const findings = [...link.findings];
  const at = position ? describePoint(position) : 'an unknown place';
  if (lost)
    findings.push({ level: 'error', text: `it is not homed (${lost}). Run safflower home, or add --home to run` });
  else if (!link.isHome) {
    const text = `it is not at its home ${describePoint(arm.home)}. If it truly stands at ${at}, run safflower recover`;
    findings.push({ level: 'error', text: `${text}; if not, correct arm.${arm.name}.origin and axis_sign` });
  }
  const objection = homingObjection(link, parameters);
  if (objection) findings.push({ level: 'warn', text: objection });
  const { firmware, bufferBytes } = controller?.profile ?? {};
  return {
    summary: `${firmware}, ${bufferBytes}-byte buffer, ${controller?.state} at ${at}`,
    findings,
    profile: controller?.profile,
  };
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
