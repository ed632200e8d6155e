import type { Inbox } from '../test/ros/support/client.js';
import { Rig } from '../test/ros/support/rig.js';
import { builtEnvironment, rosEnvironment } from '../test/ros/support/workspace.js';

export const DIAGNOSTICS = 'diagnostic_msgs/DiagnosticArray';

export const percentile = (values: readonly number[], share: number): number =>
  values.toSorted((a, b) => a - b)[Math.max(0, Math.ceil(values.length * share) - 1)];

/** Every value that /diagnostics has given for one key, from the report numbered `from` on. */
export const diagnosed = (diagnostics: Inbox, name: string, key: string, from = 0): number[] =>
  diagnostics.all
    .slice(from)
    .flatMap(({ status }) => status.filter((entry: { name: string }) => entry.name === name))
    .map(({ values }) => Number(values.find((value: { key: string }) => value.key === key).value));

/** Builds the package, then gives each part a rig of its own. */
export async function runOnRigs(...parts: ((rig: Rig) => Promise<void>)[]): Promise<void> {
  const ros = rosEnvironment();
  if (!ros) throw new Error('this benchmark needs ROS 2');
  const installed = await builtEnvironment(ros);
  for (const part of parts) {
    const rig = new Rig(installed);
    const interrupt = (): void => void rig.close().then(() => process.exit(130));
    process.once('SIGINT', interrupt).once('SIGTERM', interrupt);
    try {
      await part(rig);
    } catch (error) {
      console.error(rig.transcript());
      throw error;
    } finally {
      process.off('SIGINT', interrupt).off('SIGTERM', interrupt);
      await rig.close();
    }
  }
}
