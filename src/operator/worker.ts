import type { LoggedRecord } from '../control/log/reader.js';
import { stationText } from '../formats/station-file.js';
import { PLAN_FORMAT, type Plan } from '../model/plan.js';
import { reportData } from '../report/collect.js';
import { mapOf } from '../report/sections/map.js';
import { serve } from '../runtime/thread/serve.js';
import { Day } from './day.js';
import type { ShownPlan } from './robot.js';
import type { PageScene, HarvestCount, RobotStatus } from './status.js';

/** With no plan, the robot alone is drawn. */
function planIn({ plan, parameters: { frame_id, arms } }: ShownPlan): Plan {
  if (plan) return typeof plan === 'string' ? (JSON.parse(plan) as Plan) : plan;
  return { format: PLAN_FORMAT, frame_id, cycle_time: 0, arms: arms.map((name) => ({ name, steps: [] })), skipped: [] };
}

/** Bytes are moved to the server's thread, and shared by all who ask for them. */
const bytesOf = (text: string): Uint8Array<ArrayBuffer> => new TextEncoder().encode(text);

const day = new Day();

const JOBS = {
  recall: ({ path, isSimulated }: { path: string; isSimulated: boolean }): void => day.recall(path, isSimulated),
  tally(records: readonly LoggedRecord[]): HarvestCount {
    for (const record of records) day.add(record);
    return day.tally();
  },
  report: (isInCycle: boolean) => bytesOf(day.report(isInCycle)),
  station: (job: ShownPlan & { status: RobotStatus }) => bytesOf(stationText(planIn(job), job.parameters, job.status)),
  scene(job: ShownPlan & { sceneId: string }) {
    const data = reportData(planIn(job), job.parameters);
    const scene: PageScene = { sceneId: job.sceneId, planId: job.id, data, map: mapOf(data).source };
    return bytesOf(JSON.stringify(scene));
  },
};

export type DocumentJobs = typeof JOBS;

serve(JOBS);
