import { pickCountOf } from '../../harvest/dispatch/api.js';
import type { HarvestErrorCode } from '../../harvest/errors.js';
import type { StationReport, StationResult } from '../../harvest/job-api.js';
import type { HarvestJob } from '../../harvest/job.js';
import { pointMessage } from '../plan-message.js';
import type { RclGoalHandle } from '../rcl/binding.js';
import type { RosNode } from '../rcl/node.js';

/** As in action/Harvest.action. */
const HARVEST_ERRORS: Record<HarvestErrorCode | 'none', number> = {
  none: 0,
  busy: 1,
  'not ready': 2,
  'no plan': 3,
  stopped: 4,
  fault: 5,
};

/** In seconds. */
const FEEDBACK_PERIOD = 0.1;

type HarvestGoal = RclGoalHandle<{ timeout: number }>;

function resultOf({ error, message, report }: StationResult): object {
  const result = { error_code: HARVEST_ERRORS[error?.code ?? 'none'], message };
  if (!report) return { ...result, plan_id: '', cycle_time: 0 };
  const { planId, seconds, points, harvested, skipped, failed, interrupted, remaining } = report;
  return {
    ...result,
    plan_id: planId,
    cycle_time: seconds,
    points: points.map(pointMessage),
    picked: harvested,
    skipped: [...skipped, ...failed.map((index) => ({ index, reason: 'failed' }))],
    remaining: [...interrupted, ...remaining],
  };
}

function feedbackOf(job: HarvestJob): object {
  const { state, step, cycle: last } = job.status();
  const cycle = step === 'picking' ? last : undefined;
  return {
    phase: cycle ? state : 'waiting',
    picked_count: cycle?.picked.length ?? 0,
    pick_count: cycle ? pickCountOf(cycle.plan) : 0,
    planned_time: cycle?.plan.cycle_time ?? 0,
  };
}

/** A safflower_picker/StopReport, less its header. */
export const stopReportOf = (report: StationReport): object => ({
  ...report,
  points: report.points.map(pointMessage),
  cycle_time: report.seconds,
  next_drive: report.nextDrive,
  flowers_per_hour: report.flowersPerHour,
});

/** Serves the `harvest` action. It lives in the bridge, so that cancelling needs no other node. */
export function serveHarvest(node: RosNode, job: HarvestJob): void {
  let active: HarvestGoal | undefined;

  async function harvest(goal: HarvestGoal): Promise<StationResult> {
    let said = '';
    const giveFeedback = (): void => {
      const feedback = feedbackOf(job);
      if (JSON.stringify(feedback) !== said && !goal.isCancelRequested) goal.publishFeedback(feedback);
      said = JSON.stringify(feedback);
    };
    const timer = node.every(FEEDBACK_PERIOD, giveFeedback);
    // Also send feedback as a plan starts, since a short cycle could begin and end between two ticks.
    const announce = (): void => void setImmediate(() => active === goal && node.guarded('harvest', giveFeedback));
    job.on('plan', announce);
    if (!job.refusal('harvest')) active = goal;
    try {
      return await job.harvestStation(goal.request.timeout);
    } finally {
      clearInterval(timer);
      job.off('plan', announce);
      if (active === goal) active = undefined;
    }
  }

  /** Every goal is accepted, because only a result can say why it was not carried out. */
  async function execute(goal: HarvestGoal): Promise<object> {
    const result = await harvest(goal);
    // rclnodejs marks a goal as cancelled only after `cancel` has returned, and throws if the goal has ended by then.
    await new Promise(setImmediate);
    if (goal.isCancelRequested) goal.canceled();
    else if (result.error) goal.abort();
    else goal.succeed();
    return resultOf(result);
  }

  const cancel = (goal: HarvestGoal): unknown => goal === active && job.cancel('the harvest goal was cancelled');
  node.actionServer('safflower_picker/Harvest', 'harvest', execute, cancel);
}
