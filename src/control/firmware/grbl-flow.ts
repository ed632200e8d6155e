import { distance } from '../../model/geometry.js';
import { nearestBetween } from '../execution/path-tracker.js';
import type { LineBatch, GcodeLine, SentLine } from './sender.js';

/** In millimetres: how far a skipped line may take the tool off its path. See grblAdmits. */
const CORRIDOR = 0.1;
/** A hold byte queues behind what has already been written, so at most this many seconds of bytes may be in transit. */
const MAX_BACKLOG = 0.016;
const MIN_WINDOW = 127;

/** A query whose answer comes in order and differs from a plain `ok`, so it shows whether the oks were counted right. */
export const MARKER = '$G';

export const bytesOf = (batch: LineBatch): number => batch.reduce((sum, { text }) => sum + text.length + 1, 0);

export const windowOf = (bufferBytes: number, baud: number): number =>
  Math.min(bufferBytes - 1, Math.max(MIN_WINDOW, (baud / 10) * MAX_BACKLOG));

/**
 * Makes each line a batch, and adds a marker after every half buffer of lines. A surplus `ok` would let one line too
 * many into a full buffer, so only a marker's answer proves that room is free. The other half of the buffer keeps the
 * lines flowing until that answer comes.
 */
export function withMarkers(lines: readonly GcodeLine[], bufferBytes: number): LineBatch[] {
  let bytes = 0;
  return lines.map((line, index) => {
    const next = lines[index + 1];
    bytes += bytesOf([line]);
    if (!next || bytes + bytesOf([next, { text: MARKER }]) <= bufferBytes / 2) return [line];
    bytes = 0;
    return [line, { text: MARKER }];
  });
}

/**
 * Character counting, with one more rule. Grbl 1.1 skips a line that it rejects and runs the next, so a line follows
 * unanswered moves only if skipping any of them would keep the tool in a thin corridor round its path.
 */
export function grblAdmits(batch: LineBatch, unanswered: readonly SentLine[], window: number): boolean {
  if (bytesOf(unanswered) + bytesOf(batch) > window) return false;
  const from = unanswered.find(({ move }) => move)?.move?.[0];
  if (!from) return true;
  const to = batch[0].move?.[1];
  if (!to) return false;
  return unanswered.every(({ move }) => !move || distance(move[1], nearestBetween(move[1], from, to)) <= CORRIDOR);
}
