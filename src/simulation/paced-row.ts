import { setTimeout as wait } from 'node:timers/promises';
import type { Checks } from '../control/api.js';
import { sleep } from '../control/clock.js';
import type { MachineDependencies } from '../control/machine.js';
import type { Parameters } from '../parameters/index.js';
import { ThreadedChecks } from '../runtime/checks/threaded.js';
import { Thread } from '../runtime/thread/index.js';
import type { CropJobs, SurroundingsCall } from './paced-worker.js';
import { RowSimulation } from './row-simulation.js';
import type { Surroundings } from './surroundings.js';
import type { RowSettings } from './world.js';

/** In real milliseconds: the pause between bursts of simulation, the longest burst, and the most lag made up. */
const [REST, SPELL, MAX_LAG] = [5, 5, 100];
/** In virtual seconds: how often to check whether the clock must pause for a worker. */
const STEP = 0.05;

/**
 * Simulates a row at `sim.speedup` times real time. The crop, the planner and the verifier run in worker threads, so a
 * stop never waits for them. As in `simulateRow`, they take no virtual time: the clock pauses while they work.
 */
export class PacedRow {
  readonly simulation: RowSimulation;
  private readonly thread = new Thread<CropJobs>(new URL('./paced-worker.js', import.meta.url));
  private readonly pacing: Promise<void>;
  private busy = 0;
  private isClosed = false;

  constructor(parameters: Parameters, settings: RowSettings, changes: Partial<MachineDependencies> = {}) {
    const threaded = new ThreadedChecks();
    const checks: Checks = {
      verify: (...given) => this.standFor(threaded.verify(...given)),
      returnHome: (...given) => this.standFor(threaded.returnHome(...given)),
      close: threaded.close,
    };
    const surroundings = (own: Parameters): Surroundings => this.grow(own, settings);
    this.simulation = new RowSimulation(surroundings, parameters, undefined, { checks, ...changes });
    this.pacing = this.keepPace();
  }

  async close(): Promise<void> {
    this.isClosed = true;
    await this.pacing;
    await this.simulation.close();
    await this.thread.close();
  }

  private grow(parameters: Parameters, settings: RowSettings): Surroundings {
    const grown = this.standFor(this.thread.run('grow', { parameters, settings }));
    grown.catch(() => {});
    const call = (name: SurroundingsCall) => (request: unknown) =>
      this.standFor(grown.then(() => this.thread.run('call', { name, request }))) as Promise<never>;
    return {
      length: settings.length,
      look: call('look'),
      planLook: call('planLook'),
      plan: call('plan'),
      drive: call('drive'),
      pick: call('pick'),
      moved: call('moved'),
    };
  }

  private standFor<T>(work: Promise<T>): Promise<T> {
    this.busy++;
    return work.finally(() => this.busy--);
  }

  private async keepPace(): Promise<void> {
    const { clock, job, parameters } = this.simulation;
    const perMillisecond = parameters['sim.speedup'] / 1000;
    // The clock runs during a stop even if a worker is busy, as the controllers need time to confirm the stop.
    const mayRun = (): boolean => this.busy === 0 || job.state === 'stopping';
    for (let [owed, last] = [0, performance.now()]; !this.isClosed; await wait(REST)) {
      const now = performance.now();
      [owed, last] = [Math.min(owed + (now - last) * perMillisecond, MAX_LAG * perMillisecond), now];
      while (owed > 0 && mayRun() && performance.now() - now < SPELL) {
        const step = Math.min(owed, STEP);
        owed -= step;
        await clock.run(sleep(clock, step));
      }
    }
  }
}
