import type { Parameters } from '../../parameters/index.js';
import type { PickEnd } from '../api.js';
import type { ArmLink } from '../arm-link.js';
import type { Clock } from '../clock.js';
import type { Segment } from './segments.js';

/** Has an arm's tool make a pick, and says whether it worked. It rejects if nobody is there to ask. */
export type ToolServer = (arm: string) => Promise<{ success: boolean; message: string }>;

/** Makes the pick of an arm that stands on its flower. It rejects if the end was not seen, and soon after `aborted`. */
export type Picker = (
  link: ArmLink,
  segment: Segment,
  aborted: Promise<void>,
) => Promise<Exclude<PickEnd, 'interrupted'>>;

type PickLog = (level: 'info' | 'warn', text: string) => void;

/** In seconds. The controller's reports come more slowly. */
const INPUT_PERIOD = 0.05;

/** The tool's G-code lines, with nothing to say how the pick went. */
export const pickBlind: Picker = (link, segment) => link.drive(segment).then(() => 'unconfirmed');

/**
 * Watches `tool.input` during the pick. The whole pick is still sent at once, so that the tool goes off even if the
 * link breaks.
 */
const pickWatching =
  (letter: string, clock: Clock): Picker =>
  async (link, segment) => {
    const isActive = (): boolean => link.controller?.signals.inputs.includes(letter) ?? false;
    // An input that is on all the time is stuck, and does not confirm the pick.
    let [wasOff, cameOn] = [!isActive(), false];
    let cancel = (): void => {};
    const watch = (): void => {
      cameOn ||= wasOff && isActive();
      wasOff ||= !isActive();
      cancel = clock.after(INPUT_PERIOD, watch);
    };
    watch();
    await link.drive(segment).finally(() => cancel());
    return cameOn || (wasOff && isActive()) ? 'picked' : wasOff ? 'failed' : 'unconfirmed';
  };

const pickByServer =
  (server: ToolServer, timeout: number, clock: Clock, log: PickLog): Picker =>
  ({ arm: { name } }, _, aborted) =>
    new Promise((resolve, reject) => {
      let isOver = false;
      const giveUp = (cause: string): void => {
        isOver = true;
        cancel();
        reject(new Error(`${name}: ${cause}`));
      };
      const cancel = clock.after(timeout, () =>
        giveUp(`its tool's service gave no answer within tool.timeout = ${timeout} s`),
      );
      void aborted.then(() => giveUp('it was stopped'));
      server(name).then(
        ({ success, message }) => {
          if (isOver)
            return log(
              'warn',
              `${name}: its tool's service answered too late, so the pick stays logged as interrupted`,
            );
          cancel();
          if (!success && message) log('info', `${name}: a pick failed: ${message}`);
          resolve(success ? 'picked' : 'failed');
        },
        (error: Error) => giveUp(error.message),
      );
    });

/** The way of picking that the parameters ask for. Throws if it cannot be had here. */
export function pickerFor(parameters: Parameters, clock: Clock, server: ToolServer | undefined, log: PickLog): Picker {
  const { 'tool.service': service, 'tool.input': input, 'tool.timeout': timeout } = parameters;
  if (!service) return input ? pickWatching(input, clock) : pickBlind;
  if (!server) throw new Error('cannot start: tool.service is set, and only the bridge node can call a ROS service');
  return pickByServer(server, timeout, clock, log);
}
