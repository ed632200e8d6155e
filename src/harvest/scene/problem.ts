import type { Lack } from './sighting.js';

/** Starts a problem that is only a matter of time. */
export const NO_PLAN_YET = 'no plan yet: ';

export interface ProblemCallbacks {
  warn(text: string): void;
  changed(): void;
}

/** The one cause for which the planner makes no plan. It warns only of what somebody must mend. */
export class PlannerProblem {
  /** Empty when all is well. */
  text = '';
  /** The topic whose refused message it is about, if it is. */
  private topic?: string;
  private lackingSince?: number;
  private faultySince?: number;

  constructor(private readonly callbacks: ProblemCallbacks) {}

  get isFault(): boolean {
    return this.text !== '' && !this.text.startsWith(NO_PLAN_YET);
  }

  /** Input was lacking at that steady time. A lack that ends within `patience` seconds is not worth a word. */
  noteLack({ lack, isGathering }: Lack, time: number, patience: number): void {
    this.lackingSince ??= time;
    this.faultySince = isGathering ? undefined : (this.faultySince ?? time);
    if (time - (this.faultySince ?? time) > patience) this.noteFault(`no plan: ${lack}`);
    // A goal that runs out of time should still learn why.
    else if (time - this.lackingSince > patience && this.topic === undefined) this.set(NO_PLAN_YET + lack);
  }

  /** Nothing is lacking, or there are no points to plan. A fault stands until there is a plan. */
  noteNoLack(): void {
    this.lackingSince = this.faultySince = undefined;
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
