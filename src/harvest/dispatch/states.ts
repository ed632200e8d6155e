/** What the arms are in use for. `claimed` means that a harvest goal is waiting for its plan. */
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
  | 'cycleEnded'
  /** Comes before `cycleEnded`, for a cycle that was stopped or had a fault. */
  | 'cycleCutShort'
  /** A recovery has brought the arms home. */
  | 'recovered'
  | 'machineIdle'
  | 'machineFault'
  | 'stop'
  /** Like `stop`, for arms that are at rest: their controllers are not reset. */
  | 'suspend'
  /** The base may have moved, whatever the arms were doing. */
  | 'fieldLost'
  /** The base may have moved while the arms were at rest. If they are moving, `stop` is fired instead. */
  | 'baseLost'
  /** The planner could not use newer input. */
  | 'withdraw'
  /** The parameters have changed or the clock has jumped, so the plans are no longer valid. */
  | 'discard';

export type Effect =
  | 'holdArms'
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
const SUSPEND = ['outdatePoints', ...DISCARD] as const;
const STOP = ['holdArms', ...SUSPEND] as const;

/** A request that a state does not list is refused, and any other event ignored. */
export const TRANSITIONS: Readonly<Record<State, Partial<Record<Event, Transition>>>> = {
  free: {
    planCame: ['free', 'verifyNext'],
    verify: ['free'],
    planVerified: ['free', 'runUnasked'],
    start: ['running', 'dropPlans', 'clearNotice'],
    goal: ['claimed', ...DISCARD],
    home: ['homing', 'forbidUnasked'],
    recover: ['recovering', 'forbidUnasked'],
    stop: ['free', ...STOP],
    suspend: ['free', ...SUSPEND],
    baseLost: ['free', ...DROP],
    withdraw: ['free', ...DISCARD],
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
    withdraw: ['claimed', ...DISCARD],
    discard: ['claimed', ...DISCARD],
  },
  // A stop does not end the three states in which arms move: they last until the machine says that the arms stand.
  running: {
    cycleEnded: ['free', 'outdatePoints'],
    stop: ['running', ...STOP],
    suspend: ['running', ...SUSPEND],
    discard: ['running', ...DISCARD],
  },
  homing: {
    planCame: ['homing', 'forbidUnasked'],
    workEnded: ['free', 'verifyNext'],
    stop: ['homing', ...STOP],
    suspend: ['homing', ...SUSPEND],
    withdraw: ['homing', ...DISCARD],
    discard: ['homing', ...DISCARD],
  },
  recovering: {
    planCame: ['recovering', 'forbidUnasked'],
    workEnded: ['free', 'verifyNext'],
    stop: ['recovering', ...STOP],
    suspend: ['recovering', ...SUSPEND],
    recovered: ['recovering', 'outdatePoints', 'dropPlans', 'clearNotice'],
    // Drop the planner's plans, but do not cancel the recovery, which makes its own plan.
    withdraw: ['recovering', 'dropPlans'],
    discard: ['recovering', ...DISCARD],
  },
};

/**
 * Whether `auto_execute` may start a cycle. Once it is suspended, somebody must start one. A fault while `starting` is
 * only a controller that is not plugged in or homed yet.
 */
export type Auto = 'starting' | 'allowed' | 'suspended';

const HALTS = { stop: 'suspended', suspend: 'suspended', cycleCutShort: 'suspended', recovered: 'suspended' } as const;

export const AUTO_TRANSITIONS: Readonly<Record<Auto, Partial<Record<Event, Auto>>>> = {
  starting: { ...HALTS, start: 'allowed', machineIdle: 'allowed' },
  allowed: { ...HALTS, machineFault: 'suspended' },
  suspended: { start: 'allowed' },
};

/** Whether recovery can use the last cycle's field to find the way home. It cannot if the base may have moved. */
export type Bearings = 'known' | 'lost';

export const BEARINGS_TRANSITIONS: Readonly<Record<Bearings, Partial<Record<Event, Bearings>>>> = {
  known: { fieldLost: 'lost' },
  lost: { start: 'known' },
};

/** How a refusal names the work under way in each state. */
export const BUSY_WITH: Readonly<Record<State, string | undefined>> = {
  free: undefined,
  claimed: 'a harvest goal',
  running: 'a cycle',
  homing: 'homing',
  recovering: 'a recovery',
};
