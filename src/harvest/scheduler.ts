export interface Planning<Result> {
  readonly result: Promise<Result>;
  /** Asks the planning to end early. Its result or error is then ignored. */
  abandon(): void;
  isAbandoned?: boolean;
}

export interface PlanningCallbacks<Result> {
  /** Starts on the newest input, unless that is not yet enough to plan with. */
  begin(): Planning<Result> | undefined;
  finish(result: Result): void;
  fail(error: unknown): void;
}

/**
 * The newest input wins: it abandons the plan under way. Input that keeps coming faster than plans are made would
 * abandon them all, so a plan that was begun with input already waiting runs to its end.
 */
export class PlanScheduler<Result> {
  private running?: Planning<Result>;
  private isWanted = false;
  private isBehind = false;

  constructor(private readonly callbacks: PlanningCallbacks<Result>) {}

  get isRunning(): boolean {
    return this.running !== undefined;
  }

  /** `isVital` says that the plan under way would be wrong without this input, not merely older. */
  request(isVital = false): void {
    this.isWanted = true;
    if (this.running && (isVital || !this.isBehind)) {
      this.running.isAbandoned = true;
      this.running.abandon();
    }
    this.retry();
  }

  /** Call it when what `begin` lacked may have come. */
  retry(): void {
    if (this.running || !this.isWanted) return;
    const planning = this.callbacks.begin();
    if (!planning) return void (this.isBehind = false);
    [this.running, this.isWanted] = [planning, false];
    void planning.result
      .then((result) => planning.isAbandoned || this.callbacks.finish(result))
      .catch((error: unknown) => planning.isAbandoned || this.callbacks.fail(error))
      .finally(() => {
        [this.running, this.isBehind] = [undefined, this.isWanted];
        this.retry();
      });
  }

  /** Drops a request that has not begun. */
  withdraw(): void {
    this.isWanted = false;
  }
}
