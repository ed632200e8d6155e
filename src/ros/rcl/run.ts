import { setTimeout as sleep } from 'node:timers/promises';
import { InputError, messageOf } from '../../model/errors.js';
import { printable } from '../../model/text.js';
import { resolveParameters, type Parameters } from '../../parameters/index.js';
import { STOP_SIGNALS } from '../../runtime/signals.js';
import { optionValues, overridesFor, splitArguments, type Options, type OptionValues } from './arguments.js';
import { loadRcl } from './binding.js';
import { RosNode } from './node.js';

/** Runs when the node is told to end, or fails, while ROS still works. */
export type Close = (reason: string) => Promise<void>;

export type Start = (node: RosNode, parameters: Parameters, options: OptionValues) => Promise<Close | void>;

/** ros2 launch sends SIGTERM 5 s after SIGINT, and SIGKILL 5 s after that. */
const CLOSE_LIMIT_MS = 9000;
const LAST_MESSAGES_MS = 100;

/** The whole life of a node's process. Exits with 2 for bad parameters, 1 for a failure, and 0 after a signal. */
export async function runNode(defaultName: string, options: Options, start: Start): Promise<void> {
  let log = (text: string): void => console.error(`${defaultName}: ${printable(text)}`);
  let close: Close | void;
  let shutDown: (() => void) | undefined;
  let isEnding = false;

  async function end(status: number, reason: string): Promise<void> {
    if (isEnding) return;
    isEnding = true;
    try {
      if (close) await Promise.race([close(reason), sleep(CLOSE_LIMIT_MS)]).then(() => sleep(LAST_MESSAGES_MS));
      shutDown?.();
    } finally {
      process.exit(status);
    }
  }
  function fail(error: unknown): void {
    const isInput = error instanceof InputError;
    void end(isInput ? 2 : 1, `the ${defaultName} node failed`);
    log(!isInput && error instanceof Error && error.stack ? error.stack : messageOf(error));
  }
  for (const signal of STOP_SIGNALS) process.on(signal, () => void end(0, signal));
  process.on('uncaughtException', fail);

  try {
    const given = splitArguments(process.argv.slice(2));
    const values = optionValues(given.own, options);
    const rcl = await loadRcl();
    await rcl.init(undefined, [defaultName, ...given.forRcl]);
    shutDown = () => rcl.shutdown();
    const node = new RosNode(rcl, defaultName);
    log = (text) => node.log('error', text);
    const parameters = resolveParameters(...overridesFor(given.parameters, node, (text) => node.log('warn', text)));
    if (parameters.use_sim_time) node.followSimTime();
    else node.followWallTime();
    close = await start(node, parameters, values);
    node.watchForClashes();
    node.spin();
  } catch (error) {
    log(messageOf(error));
    await end(error instanceof InputError ? 2 : 1, `the ${defaultName} node could not start`);
  }
}
