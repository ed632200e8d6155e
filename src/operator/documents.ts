import { randomUUID } from 'node:crypto';
import type { LoggedRecord } from '../control/log/reader.js';
import { logPathOf, openHarvestLog, type HarvestLog, type HarvestRecord } from '../control/log/writer.js';
import { messageOf } from '../model/errors.js';
import type { Parameters } from '../parameters/index.js';
import { isSimulated } from '../parameters/values/port-address.js';
import { Thread } from '../runtime/thread/index.js';
import type { ShownPlan } from './robot.js';
import type { HarvestCount, RobotStatus } from './status.js';
import type { DocumentJobs } from './worker.js';

type Bytes = Promise<Uint8Array<ArrayBuffer>>;

/** In milliseconds. The tally is refreshed this often, so that it rolls over at midnight even with no picks. */
const TALLY_PERIOD = 60_000;

/** For a machine's `openLog`: `hear` is told each record, whether or not a file is kept. */
export const logHeardBy =
  (hear: (record: HarvestRecord) => void) =>
  (parameters: Parameters): HarvestLog => {
    const path = logPathOf(parameters);
    const file = path === undefined ? undefined : openHarvestLog(path);
    return {
      append(record) {
        file?.append(record);
        hear(record);
      },
      close: async () => file?.close(),
    };
  };

/** The drawing, the day's report and the saved station. They are made in a thread, so that Stop never waits for one. */
export class Documents {
  today: HarvestCount = { arms: [] };
  private readonly thread = new Thread<DocumentJobs>(new URL('./worker.js', import.meta.url));
  private readonly timer = setInterval(() => this.note(), TALLY_PERIOD).unref();
  private readonly scenes = new WeakMap<ShownPlan, { readonly id: string; bytes?: Bytes }>();
  private readonly underWay = new Map<string, Bytes>();

  constructor(private readonly warn: (text: string) => void) {}

  /** Counts what these parameters' harvest log holds of today. It must come before the first `note`. */
  recall(parameters: Parameters): void {
    const path = logPathOf(parameters);
    if (path) this.thread.run('recall', { path, isSimulated: isSimulated(parameters) }).catch(this.complain);
    this.note();
  }

  note(...records: LoggedRecord[]): void {
    this.thread.run('tally', records).then((tally) => (this.today = tally), this.complain);
  }

  sceneIdOf(plan: ShownPlan): string {
    return this.entryOf(plan).id;
  }

  scene(plan: ShownPlan): Bytes {
    const entry = this.entryOf(plan);
    return (entry.bytes ??= this.thread.run('scene', { ...plan, sceneId: entry.id }));
  }

  station(plan: ShownPlan, status: RobotStatus): Bytes {
    return this.shared(`station ${plan.id}`, () => this.thread.run('station', { ...plan, status }));
  }

  report({ state, live }: RobotStatus): Bytes {
    const mayBeInCycle = !live || ['running', 'paused', 'stopping'].includes(state);
    return this.shared('report', () => this.thread.run('report', mayBeInCycle));
  }

  async close(): Promise<void> {
    clearInterval(this.timer);
    // The thread takes jobs in turn, so none is left after this one.
    await this.thread.run('tally', []).catch(this.complain);
    await this.thread.close();
  }

  private readonly complain = (error: unknown): void =>
    this.warn(`today's figures are incomplete: ${messageOf(error)}`);

  private entryOf(plan: ShownPlan): { readonly id: string; bytes?: Bytes } {
    const entry = this.scenes.get(plan) ?? { id: randomUUID() };
    this.scenes.set(plan, entry);
    return entry;
  }

  /** Makes a document once for all the requests that ask for it at the same time. */
  private shared(name: string, make: () => Bytes): Bytes {
    const bytes = this.underWay.get(name) ?? make().finally(() => this.underWay.delete(name));
    this.underWay.set(name, bytes);
    return bytes;
  }
}
