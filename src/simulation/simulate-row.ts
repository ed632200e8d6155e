import { InputError } from '../model/errors.js';
import type { Parameters } from '../parameters/index.js';
import { RowSimulation } from './row-simulation.js';
import type { RowSummary } from './row-summary.js';
import type { World } from './row-world.js';
import type { RowResult, StationReport } from '../harvest/results.js';

export interface SimulationOptions {
  /** Called after each station, with a summary of the row so far. */
  onStation?(report: StationReport, summary: RowSummary): void;
}

function checkWorld(world: World): void {
  if (!(world?.length > 0 && Number.isFinite(world.length)))
    throw new InputError(`the world's length is ${world?.length}, not a number of metres above 0`);
  const missing = (['look', 'drive', 'pick', 'moved'] as const).find((name) => typeof world[name] !== 'function');
  if (missing) throw new InputError(`the world needs a function ${missing}`);
}

/**
 * Harvests a row in virtual time, with the bridge's own job, executor and simulated controllers. The world stands in
 * for the camera, the base and the tools, whatever topics, services and ports the parameters name. Planning takes no
 * virtual time. A harvest log is written only where `harvest_log` names one.
 *
 * @throws {InputError} For a world that lacks a member or gives a malformed answer. What the world throws is passed on.
 * A row that is cut short is no error: `message` says why.
 * @example
 * const world = {
 *   length: 1,
 *   look: () => ({ seconds: 2, frames: [{ points: [[0.3, 0.5, 0.7]] }] }),
 *   drive: ({ metres }) => ({ seconds: 8, odometry: metres }),
 *   pick: () => ({ seconds: 3, success: true }),
 *   moved() {},
 * };
 * const { isFinished, harvested } = await simulateRow(world, resolveParameters());
 * [isFinished, harvested]; // => [true, 1]
 */
export async function simulateRow(
  world: World,
  parameters: Parameters,
  { onStation }: SimulationOptions = {},
): Promise<RowResult & RowSummary> {
  checkWorld(world);
  const simulation = new RowSimulation(world, parameters);
  const { clock, job } = simulation;
  job.on('station', (report) => onStation?.(report, simulation.summary));
  try {
    await clock.run(simulation.connect());
    return { ...(await clock.run(simulation.harvest())), ...simulation.summary };
  } finally {
    await simulation.close();
  }
}
