import { showSeconds, type Clocks } from '../model/time.js';
import { robotDifferences, type Parameters } from '../parameters/index.js';

/** In seconds. The planner publishes its status once a second, and may start a little after the bridge. */
const [SILENCE, START_UP] = [3, 10];
const NEVER_HEARD = 'the planner node has not been heard';

/** What a planner that runs elsewhere says about itself. */
export interface PlannerState {
  /** Why its latest input gave no plan, or empty. */
  readonly problem: string;
  /** The planner is only waiting for more input. */
  readonly isGathering: boolean;
  readonly robot: Readonly<Record<string, unknown>>;
}

/** Knows whether the planner is alive, and why it makes no plan. */
export class PlannerWatch {
  private state: PlannerState = { problem: NEVER_HEARD, isGathering: true, robot: {} };
  private heard?: number;
  /** When a planner that was never heard is reported. Never, once a plan has come: its source may send no status. */
  private expectedBy: number;

  constructor(private readonly clock: Pick<Clocks, 'steady'>) {
    this.expectedBy = clock.steady() + START_UP;
  }

  /** Why no plan comes, whether or not anybody needs to act. */
  get problem(): string {
    return this.state.problem;
  }

  /** A problem that waiting does not mend. */
  get fault(): string | undefined {
    return this.state.isGathering ? undefined : this.state.problem || undefined;
  }

  get silence(): string | undefined {
    const time = this.clock.steady();
    if (this.heard === undefined) return time > this.expectedBy ? NEVER_HEARD : undefined;
    return time - this.heard > SILENCE
      ? `the planner node has been silent for over ${showSeconds(SILENCE)}`
      : undefined;
  }

  hear(state: PlannerState): void {
    [this.state, this.heard] = [state, this.clock.steady()];
  }

  notePlan(): void {
    this.expectedBy = Infinity;
  }

  /** Names the first parameter of the robot that the two nodes do not share. */
  disagreement(parameters: Parameters): string | undefined {
    const [first] = robotDifferences(this.state.robot, parameters);
    return first && `${first.name} is ${first.theirs} in the planner but ${first.ours} in the bridge`;
  }
}
