import { createHash } from 'node:crypto';

const MEMORY_SECONDS = 2;
const MAX_REMEMBERED = 256;
const SAMPLES = 64;
const SAMPLE_BYTES = 1024;

/** Of a large message only samples are hashed. The first holds its stamp. */
function digestOf(bytes: Uint8Array): string {
  const hash = createHash('sha1');
  const stride = Math.max(SAMPLE_BYTES, Math.ceil(bytes.length / SAMPLES));
  for (let at = 0; at < bytes.length; at += stride) hash.update(bytes.subarray(at, at + SAMPLE_BYTES));
  return `${bytes.length} ${hash.digest('base64')}`;
}

/** Drops a message that another subscription (lane) to the topic has delivered. A repeat on one lane is kept. */
export class DuplicateFilter {
  private recent: { digest: string; time: number; lanes: Set<string> }[] = [];

  isNew(lane: string, bytes: Uint8Array, time: number): boolean {
    const digest = digestOf(bytes);
    this.recent = this.recent.filter((seen) => time - seen.time < MEMORY_SECONDS).slice(-MAX_REMEMBERED);
    const twin = this.recent.findLast((seen) => seen.digest === digest && !seen.lanes.has(lane));
    const last = this.recent.at(-1);
    twin?.lanes.add(lane);
    // If an older message was retransmitted after this one's twin, deliver this one again, so that the newest is last.
    const wasOvertaken = last !== undefined && last.digest !== digest && last.lanes.has(lane);
    if (twin && !wasOvertaken) return false;
    this.recent.push({ digest, time, lanes: new Set([lane, ...(twin?.lanes ?? [])]) });
    return true;
  }
}
