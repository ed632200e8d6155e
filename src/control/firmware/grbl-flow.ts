import { distance } from '../../model/geometry.js';
import { nearestOnSegment } from '../execution/path-tracker.js';
import type { Batch, SentLine } from './sender.js';

/** Millimetres. */
const CORRIDOR = 0.1;
/** A hold queues behind whatever has been written, so no more than this many seconds of bytes are ever on their way. */
const MAX_BACKLOG = 0.016;
const MIN_WINDOW = 127;

export const bytesOf = (batch: Batch): number => batch.reduce((sum, { text }) => sum + text.length + 1, 0);

export const windowOf = (bufferBytes: number, baud: number): number =>
  Math.min(bufferBytes - 1, Math.max(MIN_WINDOW, (baud / 10) * MAX_BACKLOG));

/**
 * Character counting, with one more rule. Grbl 1.1 skips a line that it rejects and runs the next, so a line follows
 * unanswered moves only if skipping any of them would keep the tool in a thin corridor round its path.
 */
export function grblAdmits(batch: Batch, unanswered: readonly SentLine[], window: number): boolean {
  if (bytesOf(unanswered) + bytesOf(batch) > window) return false;
  const from = unanswered.find(({ move }) => move)?.move?.[0];
  if (!from) return true;
  const to = batch[0].move?.[1];
  if (!to) return false;
  return unanswered.every(({ move }) => !move || distance(move[1], nearestOnSegment(move[1], from, to)) <= CORRIDOR);
}
