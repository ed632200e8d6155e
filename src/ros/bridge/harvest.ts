import type { Machine } from '../../control/api.js';
import { notIdle, pickCountOf, type Cycle } from '../../harvest/dispatch/api.js';
import type { Dispatcher } from '../../harvest/dispatch/dispatcher.js';
import type { Plan } from '../../model/plan.js';
import { showSeconds } from '../../model/time.js';
import type { Parameters } from '../../parameters/index.js';
import { pointMessage } from '../plan-message.js';
import type { RclGoalHandle } from '../rcl/binding.js';
import type { Row, Station } from './row.js';

/** As in action/Harvest.action. */
export const HARVEST_ERRORS = { none: 0, busy: 1, 'not ready': 2, 'no plan': 3, stopped: 4, fault: 5 };

const FEEDBACK_MS = 100;
const MAX_TIMEOUT_SECONDS = 86400;

export type HarvestGoal = RclGoalHandle<{ timeout: number }>;

export interface HarvestLinks {
  readonly dispatcher: Dispatcher;
  readonly machine: Machine;
  readonly row: Row;
  parameters(): Parameters;
  /** What the planner has to say about making no plan. */
  plannerProblem(): string;
}

interface Ending {
  readonly error: keyof typeof HARVEST_ERRORS;
  readonly message: string;
  readonly planId?: string;
  readonly station?: Station;
}

function resultOf({ error, message, planId = '', station }: Ending): object {
  const result = { error_code: HARVEST_ERRORS[error], message, plan_id: planId, cycle_time: station?.seconds ?? 0 };
  if (!station) return result;
  const { points, skipped, failed, interrupted, remaining } = station.account.tally();
  return {
    ...result,
    points: points.map(pointMessage),
    picked: station.account.harvested,
    skipped: [...skipped, ...failed.map((index) => ({ index, reason: 'failed' }))],
    remaining: [...interrupted, ...remaining],
  };
}

/** A station that has been picked is no failure for want of a further look. */
const afterPasses = ({ error, message }: Ending, { passes }: Station): Ending =>
  error === 'no plan' && passes > 0
    ? { error: 'none', message: `pass ${passes + 1} was not made: ${message}` }
    : { error, message };

/** Serves the `harvest` action. It lives in the bridge, so that cancelling needs no other node. */
export class Harvester {
  private active?: { goal: HarvestGoal; cycle?: Cycle };

  constructor(private readonly links: HarvestLinks) {}

  /** Every goal is accepted, because only a result can say why it was not carried out. */
  async execute(goal: HarvestGoal): Promise<object> {
    const ending = this.refusal() ?? (await this.harvest(goal));
    // rclnodejs marks a goal as cancelled only after `cancel` has returned, and throws if the goal has ended by then.
    await new Promise(setImmediate);
    if (goal.isCancelRequested) goal.canceled();
    else if (ending.error === 'none') goal.succeed();
    else goal.abort();
    return resultOf(ending);
  }

  async cancel(goal: HarvestGoal): Promise<void> {
    if (goal !== this.active?.goal) return;
    if (this.active.cycle) await this.links.dispatcher.stop('the harvest goal was cancelled');
    else this.links.dispatcher.suspend('the harvest goal was cancelled');
  }

  private refusal(): Ending | undefined {
    const { busyWith } = this.links.dispatcher;
    if (busyWith || this.active) return { error: 'busy', message: `${busyWith ?? 'a harvest goal'} is under way` };
    const status = this.links.machine.status();
    if (status.state === 'connecting') return undefined;
    if (status.state === 'idle') return status.message ? { error: 'not ready', message: status.message } : undefined;
    return { error: 'not ready', message: notIdle(status) };
  }

  private async harvest(goal: HarvestGoal): Promise<Ending> {
    const active: NonNullable<typeof this.active> = (this.active = { goal });
    let said = '';
    const giveFeedback = (): void => {
      const { cycle } = active;
      const feedback = {
        phase: cycle ? this.links.machine.status().state : 'waiting',
        picked_count: cycle?.picked.length ?? 0,
        pick_count: cycle ? pickCountOf(cycle.plan) : 0,
        planned_time: cycle?.plan.cycle_time ?? 0,
      };
      if (JSON.stringify(feedback) !== said && !goal.isCancelRequested) goal.publishFeedback(feedback);
      said = JSON.stringify(feedback);
    };
    const timer = setInterval(giveFeedback, FEEDBACK_MS);
    const { row, parameters } = this.links;
    const station = row.open();
    let [ending, planId]: [Ending, string] = [{ error: 'none', message: '' }, ''];
    try {
      while (ending.error === 'none' && station.passes < parameters()['harvest.passes']) {
        active.cycle = undefined;
        const refusal = await this.awaitStart(goal.request.timeout, station, (cycle) => (active.cycle = cycle));
        const cycle = active.cycle as Cycle | undefined;
        if (!cycle) return { ...(ending = afterPasses(refusal as Ending, station)), planId, station };
        giveFeedback();
        const { outcome, message } = await cycle.done;
        [ending, planId] = [{ error: outcome === 'finished' ? 'none' : outcome, message }, cycle.id];
        if (goal.isCancelRequested) break;
      }
      return { ...ending, planId, station };
    } finally {
      clearInterval(timer);
      this.active = undefined;
      row.close(ending.error === 'none');
    }
  }

  private pays(plan: Plan, { account }: Station): boolean {
    const rate = (3600 * pickCountOf(plan) * account.chance) / plan.cycle_time;
    return rate >= this.links.parameters()['harvest.min_rate'];
  }

  /** Resolves with why no cycle started, if none did. */
  private awaitStart(asked: number, station: Station, started: (cycle: Cycle) => void): Promise<Ending | undefined> {
    const timeout = asked > 0 ? Math.min(asked, MAX_TIMEOUT_SECONDS) : this.links.parameters().harvest_timeout;
    return new Promise((resolve) => {
      const settle = (ending?: Ending): void => {
        clearTimeout(timer);
        giveUp();
        resolve(ending);
      };
      const timer = setTimeout(() => settle(this.timedOut(timeout)), timeout * 1000);
      const giveUp = this.links.dispatcher.claimNextPlan({
        declines: (plan) => {
          if (station.passes === 0 || this.pays(plan, station)) return false;
          this.links.row.see(plan, false);
          settle({ error: 'none', message: '' });
          return true;
        },
        started: (cycle) => {
          started(cycle);
          settle();
        },
        failed: (error, message) => settle({ error, message }),
      });
    });
  }

  private timedOut(timeout: number): Ending {
    const status = this.links.machine.status();
    if (status.state !== 'idle') return { error: 'not ready', message: notIdle(status) };
    const cause = this.links.plannerProblem() || this.links.dispatcher.notice || 'no points came after the goal';
    return { error: 'no plan', message: `no plan within ${showSeconds(timeout)}: ${cause}` };
  }
}
