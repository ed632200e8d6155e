/** Who has the arms. `claimed` is a harvest goal that waits for its plan. */
export type State = 'free' | 'claimed' | 'running' | 'homing' | 'recovering';

export type Event =
  | 'planCame'
  | 'verify'
  | 'planVerified'
  | 'start'
  | 'goal'
  | 'goalEnded'
  | 'home'
  | 'recover'
  | 'workEnded'
  | 'stop'
  /** A stop that spares arms at rest the reset of their controllers. */
  | 'suspend'
  | 'baseLost'
  /** The planner could not use newer input. */
  | 'withdraw'
  /** The parameters or the clock have changed under the plans. */
  | 'discard';

export type Effect =
  | 'holdArms'
  /** Until somebody starts a cycle, `auto_execute` starts none. */
  | 'suspendAuto'
  /** Plans from points that were seen up to now are stale. */
  | 'outdatePoints'
  | 'failGoal'
  | 'clearNotice'
  | 'dropPlans'
  /** Fails a start or a recovery that was asked for, and has not got its plan yet. */
  | 'callOffRequests'
  /** The plans on their way in will wait for a start, whatever `auto_execute` says. */
  | 'forbidUnasked'
  | 'verifyNext'
  | 'runForGoal'
  | 'runUnasked';

/** The next state, and what to do, in order, on entering it. */
export type Transition = readonly [State, ...Effect[]];

const DROP = ['dropPlans', 'callOffRequests'] as const;
const DISCARD = ['clearNotice', ...DROP] as const;
const SUSPEND = ['suspendAuto', 'outdatePoints', ...DISCARD] as const;
const STOP = ['holdArms', ...SUSPEND] as const;

/** A request that a state does not list is refused, and any other event ignored. */
export const TRANSITIONS: Readonly<Record<State, Partial<Record<Event, Transition>>>> = {
  free: {
    planCame: ['free', 'verifyNext'],
    verify: ['free'],
    planVerified: ['free', 'runUnasked'],
    start: ['running'],
    goal: ['claimed', ...DISCARD],
    home: ['homing', 'forbidUnasked'],
    recover: ['recovering', 'forbidUnasked'],
    stop: ['free', ...STOP],
    suspend: ['free', ...SUSPEND],
    baseLost: ['free', ...DROP],
    withdraw: ['free', ...DROP],
    discard: ['free', ...DISCARD],
  },
  claimed: {
    planCame: ['claimed', 'verifyNext'],
    verify: ['claimed'],
    planVerified: ['free', 'runForGoal'],
    goalEnded: ['free'],
    stop: ['free', ...STOP, 'failGoal'],
    suspend: ['free', ...SUSPEND, 'failGoal'],
    // The goal goes on waiting, for points that are seen once the base stands.
    baseLost: ['claimed', ...DROP],
    withdraw: ['claimed', ...DROP],
    discard: ['claimed', ...DISCARD],
  },
  // A stop does not end the three states in which arms move: they last until the machine says that the arms stand.
  running: {
    workEnded: ['free'],
    stop: ['running', ...STOP],
    suspend: ['running', ...SUSPEND],
    baseLost: ['running', ...STOP],
    discard: ['running', ...DISCARD],
  },
  homing: {
    planCame: ['homing', 'forbidUnasked'],
    workEnded: ['free', 'verifyNext'],
    stop: ['homing', ...STOP],
    suspend: ['homing', ...SUSPEND],
    baseLost: ['homing', ...STOP],
    withdraw: ['homing', ...DROP],
    discard: ['homing', ...DISCARD],
  },
  recovering: {
    planCame: ['recovering', 'forbidUnasked'],
    workEnded: ['free', 'verifyNext'],
    stop: ['recovering', ...STOP],
    suspend: ['recovering', ...SUSPEND],
    baseLost: ['recovering', ...STOP],
    // What a recovery leaves to pick is not the planner's to withdraw.
    withdraw: ['recovering', 'dropPlans'],
    discard: ['recovering', ...DISCARD],
  },
};

/** As a refusal names it. */
export const BUSY_WITH: Readonly<Record<State, string | undefined>> = {
  free: undefined,
  claimed: 'a harvest goal',
  running: 'a cycle',
  homing: 'homing',
  recovering: 'a recovery',
};
