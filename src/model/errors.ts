/**
 * A fault in what the user supplied. Its message names the cause, and the command exits with status 2.
 *
 * @throws Nothing.
 * @example
 * let isUsersFault = false;
 * try {
 *   resolveParameters({ speed: -1 });
 * } catch (error) {
 *   isUsersFault = error instanceof InputError;
 * }
 * isUsersFault; // => true
 */
export class InputError extends Error {
  override name = 'InputError';
}

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));
