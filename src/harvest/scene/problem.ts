import type { Lack } from './sighting.js';

/** The prefix of a problem that is only a wait for more input. */
export const NO_PLAN_YET = 'no plan yet: ';

/** In seconds. A fault stays reported this long while frames are gathered again, as they are for each goal. */
const FAULT_HOLD = 5;

export interface ProblemCallbacks {
  warn(text: string): void;
  changed(): void;
}

/** The one reason why the planner makes no plan. It warns only of faults that need a person. */
export class PlannerProblem {
  /** Empty when all is well. */
  text = '';
  /** If the problem is a refused message: its topic. */
  private topic?: string;
  private lackingSince?: number;
  private spell?: { readonly isGathering: boolean; readonly since: number };

  constructor(private readonly callbacks: ProblemCallbacks) {}

  get isFault(): boolean {
    return this.text !== '' && !this.text.startsWith(NO_PLAN_YET);
  }

  /** Records that input was missing at `time`, by the steady clock. A gap shorter than `patience` is not reported. */
  noteLack({ lack, isGathering = false }: Lack, time: number, patience: number): void {
    this.lackingSince ??= time;
    if (this.spell?.isGathering !== isGathering) this.spell = { isGathering, since: time };
    const lasted = time - this.spell.since;
    if (!isGathering && (lasted > patience || this.text === `no plan: ${lack}`))
      return this.noteFault(`no plan: ${lack}`);
    const isHeld = this.topic !== undefined || (isGathering && this.isFault && lasted < FAULT_HOLD);
    // Report even a routine wait, so that a goal that times out can say why.
    if (time - this.lackingSince > patience && !isHeld) this.set(NO_PLAN_YET + lack);
  }

  /** Nothing is lacking, or there are no points to plan. A fault stands until there is a plan. */
  noteNoLack(): void {
    this.lackingSince = this.spell = undefined;
    if (!this.isFault) this.set('');
  }

  noteRefusal(topic: string, cause: string): void {
    this.callbacks.warn(`${topic}: ${cause}`);
    if (!this.text.includes(`${topic} was refused: ${cause}`)) this.set(`${topic}: ${cause}`, topic);
  }

  noteGoodMessage(topic: string): void {
    if (topic === this.topic) this.set('');
  }

  noteFault(text: string): void {
    this.callbacks.warn(text);
    this.set(text);
  }

  notePlan(): void {
    this.set('');
  }

  private set(text: string, topic?: string): void {
    this.topic = topic;
    if (text === this.text) return;
    this.text = text;
    this.callbacks.changed();
  }
}
