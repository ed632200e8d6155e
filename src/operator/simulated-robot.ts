import type { LoggedRecord } from '../control/log/reader.js';
import type { Parameters } from '../parameters/index.js';
import { PacedRow } from '../simulation/paced-row.js';
import type { RowSimulation } from '../simulation/row-simulation.js';
import type { RowSettings } from '../simulation/world.js';
import { Documents, logHeardBy } from './documents.js';
import { JobWatch } from './job-watch.js';
import { STOP_REASON, type OperatedRobot, type ShownPlan } from './robot.js';
import { servePage, type PageAddress, type ServedPage } from './server.js';
import type { ChecklistItem, OperatorCommand, RobotStatus } from './status.js';

/** A simulated row as the page sees it. Start harvests what is left of the row. */
class SimulatedRobot implements OperatedRobot {
  plan: ShownPlan;
  private fail: (error: unknown) => void = () => {};
  /** Rejects if the simulation itself breaks. */
  readonly failure = new Promise<never>((_, reject) => (this.fail = reject));
  private readonly watch: JobWatch;

  constructor(private readonly simulation: RowSimulation) {
    const { job, parameters, clock, heard } = simulation;
    this.failure.catch(() => {});
    this.plan = { id: '', parameters };
    job.on('plan', ({ id, plan }) => (this.plan = { id, parameters, plan }));
    this.watch = new JobWatch(job, {
      parameters: () => parameters,
      now: () => clock.now(),
      odometryTime: () => heard.odometry,
      startRefusal() {
        const { row } = job.status();
        return typeof row === 'object' && row.isFinished ? row.message : job.refusal('harvest');
      },
    });
  }

  status(): RobotStatus {
    const { heard, clock, parameters } = this.simulation;
    const look: Omit<ChecklistItem, 'name'> =
      heard.cameras === undefined
        ? { health: 'unknown', text: 'no look yet' }
        : { health: 'ok', text: 'last look', age: clock.now() - heard.cameras };
    const depth = parameters['fusion.frames'] > 1 ? look : ({ health: 'unused', text: 'exact sight' } as const);
    return this.watch.status([
      { name: 'Detector', ...look },
      { name: 'Depth camera', ...depth },
    ]);
  }

  async command(name: OperatorCommand): Promise<unknown> {
    const refusal = this.watch.refusal(name);
    if (refusal) throw new Error(refusal);
    if (name === 'start') return void this.simulation.harvest().catch(this.fail);
    return name === 'stop' ? this.simulation.job.stop(STOP_REASON) : this.simulation.job[name]();
  }
}

export interface ServedSimulation extends ServedPage {
  readonly simulation: RowSimulation;
  readonly failure: Promise<never>;
}

/** Serves the page for a row of the made-up crop, which waits for Start. */
export async function serveSimulation(
  parameters: Parameters,
  settings: RowSettings,
  address: PageAddress,
): Promise<ServedSimulation> {
  const documents = new Documents(console.warn);
  const row = new PacedRow(parameters, settings, {
    openLog: logHeardBy((record) => documents.note(record as LoggedRecord)),
  });
  const robot = new SimulatedRobot(row.simulation);
  const end = (): Promise<void> => row.close().finally(() => documents.close());
  try {
    await row.simulation.connect();
    const { addresses, close } = await servePage(robot, documents, address);
    return { addresses, simulation: row.simulation, failure: robot.failure, close: () => close().finally(end) };
  } catch (error) {
    await end();
    throw error;
  }
}
