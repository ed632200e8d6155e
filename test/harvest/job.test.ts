import { describe, expect, it } from 'vitest';
import { readParameterFile } from '../../src/formats/parameter-file/read.js';
import { firstCause } from '../../src/harvest/cause.js';
import { FlowerMemory } from '../../src/harvest/memory.js';
import { PlannerWatch } from '../../src/harvest/planner-watch.js';
import { InputError } from '../../src/model/errors.js';
import { plus, type Point } from '../../src/model/geometry.js';
import { picksOf } from '../../src/model/plan.js';
import { seededRandom } from '../../src/model/random.js';
import { IDENTITY } from '../../src/model/rigid-transform.js';
import { groupBy } from '../../src/model/statistics.js';
import { resolveParameters } from '../../src/parameters/index.js';
import { planField } from '../../src/planning/planner.js';
import { simulateRow } from '../../src/simulation/simulate-row.js';
import { bloom, RowRig, scatter, SmallWorld } from './small-world.js';

const QUICK = { speed: 0.5, acceleration: 2, 'fusion.frames': 1 };
const ROW = [readParameterFile('config/row.yaml'), QUICK];
const fourFlowers = () => [bloom([0.2, 0.3, 0.7]), bloom([0.3, 0.8, 0.8], 2), bloom([0.9, 0.4, 0.7], 3), bloom([1, 0.9, 0.6], 9)]; // prettier-ignore

describe('a station', () => {
  it('with config/row.yaml retries on the spot, logs each attempt, and looks once', async () => {
    const world = new SmallWorld(1, fourFlowers());
    const rig = await RowRig.ready(world, ...ROW);
    const { error, report } = await rig.run(rig.job.harvestStation());
    expect([error, world.looks, rig.warnings]).toEqual([undefined, 1, []]);
    expect(report).toMatchObject({ passes: 1, attempts: [1, 2, 3, 3], picked: [0, 1, 2], failed: [3] });
    const own = rig.records.filter(({ index }) => index === 2);
    expect(own.map(({ event, attempt }) => `${event} ${attempt}`).join()).toBe(
      'started 1,failed 1,started 2,failed 2,started 3,picked 3',
    );
    expect(groupBy(rig.records.filter(({ flower }) => flower), ({ flower }) => flower).size).toBe(4); // prettier-ignore
    // Nothing lies between two attempts.
    expect(own.at(-1).elapsed - own[0].elapsed).toBeCloseTo(3, 2);
  });

  it('without harvest.retry makes a pass for each try, plans each field once, and logs as before', async () => {
    const world = new SmallWorld(1, fourFlowers());
    const rig = await RowRig.ready(world, QUICK, { 'harvest.passes': 5, 'harvest.max_attempts': 3 });
    const ids = [];
    rig.job.on('plan', ({ id }) => ids.push(id));
    const { report } = await rig.run(rig.job.harvestStation());
    expect(report).toMatchObject({ passes: 3, attempts: [1, 2, 3, 3], failed: [3] });
    expect([ids, world.looks]).toEqual([['look-1', 'look-2', 'look-3'], 4]);
    expect(new Set(rig.records.flatMap(Object.keys))).toEqual(
      new Set('format time event plan cycle simulated elapsed base arm index position retry'.split(' ')),
    );
  });

  it('looks again for a flower that was in doubt', async () => {
    const world = new SmallWorld(1, fourFlowers().slice(0, 2));
    const look = world.look.bind(world);
    world.look = (request) => {
      const { seconds, frames } = look(request);
      const hidden = (frame, k) =>
        world.looks === 1 && k > 1 ? { ...frame, points: frame.points.slice(0, 1) } : frame;
      return { seconds, frames: frames.map(hidden) };
    };
    const rig = await RowRig.ready(world, ...ROW, { 'fusion.frames': 10 });
    expect((await rig.run(rig.job.harvestStation())).report).toMatchObject({ passes: 2, picked: [0, 1] });
  });

  it('plans again if a plan from elsewhere picks a flower that is spent', async () => {
    const world = new SmallWorld(1, fourFlowers());
    const rig = await RowRig.ready(world, ...ROW);
    await rig.run(rig.job.harvestStation());
    await rig.pass(1);
    const plan = planField({ points: [world.blooms[3].at, [0.5, 0.5, 0.7]] }, rig.parameters);
    rig.job.offer(rig.clock.now(), async () => ({ id: 'foreign', plan }));
    const { plan: started } = await rig.run(rig.job.start());
    expect([started.arms.flatMap(picksOf), started.skipped]).toEqual([[1], [{ index: 0, reason: 'attempts_used' }]]);
  });

  it.each([
    [10, true],
    [100, false],
  ])('after %d s, what a recovery leaves is offered: %s', async (seconds, isOffered) => {
    const rig = await RowRig.ready(new SmallWorld(1, fourFlowers()), QUICK);
    const seen = rig.clock.now();
    await rig.run(rig.job.harvestStation());
    await rig.pass(seconds);
    expect((await rig.run(rig.job.recover()))?.seen).toBe(isOffered ? seen : undefined);
    if (isOffered) await rig.pass(60);
    await expect(rig.run(rig.job.start())).rejects.toThrow('too old');
  });

  it('is one station, however its pose jitters', async () => {
    const world = new SmallWorld(1, fourFlowers().map(({ at }) => bloom(at, 9))); // prettier-ignore
    const rig = await RowRig.ready(world, QUICK, { 'harvest.passes': 5, 'base.max_shift': 0.08 });
    const random = seededRandom(1);
    const jitter = (): Point => [0.04 * (random() - 0.5), 0.04 * (random() - 0.5), 0];
    rig.tapOdometry((report) => ({ ...report, pose: { ...IDENTITY, translation: jitter() } }));
    expect((await rig.run(rig.job.harvestStation())).report).toMatchObject({ attempts: [2, 2, 2, 2], picked: [] });
  });
});

describe('requests', () => {
  it('are accepted just when `refusal` says so', async () => {
    const rig = await RowRig.ready(new SmallWorld(1, fourFlowers()), ...ROW);
    const { job } = rig;
    const accepted = () =>
      (['harvest', 'start', 'pause', 'resume', 'home', 'recover'] as const).filter((each) => !job.refusal(each)).join();
    expect(accepted()).toBe('harvest,home,recover');
    const station = job.harvestStation();
    await rig.pass(1);
    expect([job.step, accepted(), (await job.harvestStation()).error.code]).toEqual(['looking', '', 'busy']);
    await rig.pass(2);
    expect([job.step, accepted(), job.mayDrive]).toEqual(['picking', 'pause', false]);
    await rig.run(job.pause());
    expect(accepted()).toBe('resume');
    await rig.run(job.stop('a test'));
    expect((await rig.run(station)).error).toMatchObject({ code: 'stopped', message: 'a test' });
    expect([accepted(), job.status().cause.source]).toEqual(['home,recover', 'arms']);
    await expect(job.start()).rejects.toThrow(job.refusal('start'));
    await rig.run(job.recover());
    expect(accepted()).toBe('harvest,start,home,recover');
  });

  it('a stop while the base drives ends the row, which can then go on', async () => {
    const world = new SmallWorld(3, scatter(seededRandom(1), 3, 9));
    const rig = await RowRig.ready(world, ...ROW);
    rig.job.once('station', () => rig.clock.after(1, () => rig.job.stop('a test')));
    expect([await rig.run(rig.harvest()), world.looks]).toEqual([{ isFinished: false, message: 'a test' }, 1]);
    expect((await rig.run(rig.harvest())).isFinished).toBe(true);
    expect(world.blooms.filter(({ isPicked }) => !isPicked)).toEqual([]);
  });
});

describe('memory', () => {
  it('gives a flower in an overlap one identity, and no more tries', async () => {
    const world = new SmallWorld(2, [bloom([0.5, 1.18, 0.7], 9), bloom([0.9, 1.21, 0.7])]);
    const rig = await RowRig.ready(world, ...ROW);
    await rig.run(rig.harvest());
    expect(world.blooms.map(({ tries }) => tries)).toEqual([3, 1]);
    expect(rig.reports[1].skipped).toEqual([{ index: 0, reason: 'attempts_used' }]);
  });

  it('is forgotten when the odometry starts again at zero', async () => {
    const first = bloom([0.5, 0.5, 0.7]);
    const world = new SmallWorld(2, [first]);
    const rig = await RowRig.ready(world, ...ROW);
    await rig.run(rig.harvest());
    rig.tapOdometry((report) => ({ ...report, pose: IDENTITY }));
    (world.blooms as unknown[]).push(bloom(plus(first.at, [0, world.along, 0])));
    await rig.pass(1);
    expect((await rig.run(rig.job.harvestStation())).report.picked).toEqual([0]);
  });

  it.each([
    ['an hour later', 1, 5, 1],
    ['the next morning', 22, 5, 0],
    ['after the odometry has started again', 1, 0, 0],
  ])('from the log, %s', async (_, hours, y, known) => {
    const rig = await RowRig.ready(new SmallWorld(1, [bloom([0.5, 0.5, 0.7], 9)]), ...ROW);
    const baseAt = (along: number) => ({ ...IDENTITY, translation: [0, along, 0] as Point });
    rig.tapOdometry((report) => ({ ...report, pose: baseAt(5) }));
    await rig.pass(1);
    await rig.run(rig.job.harvestStation());
    const memory = new FlowerMemory(() => rig.parameters);
    memory.recall(rig.records);
    memory.resumeAt(baseAt(y));
    const flowers = memory.around(baseAt(5), 2, Date.now() / 1000 + 3600 * hours);
    expect(flowers.map(({ reason, flower }) => [reason, flower.attempts, flower.id])).toEqual(
      Array(known).fill(['attempts_used', 3, rig.records[1].flower]),
    );
  });
});

it('drives no further than the cameras see, so that no flower is passed', async () => {
  const world = new SmallWorld(4, scatter(seededRandom(2), 4, 30).filter(({ at }) => at[1] > 0.2)); // prettier-ignore
  const look = world.look.bind(world);
  world.look = (request) => {
    const { seconds, frames } = look(request);
    return {
      seconds,
      frames: frames.map((frame) => ({ points: frame.points.filter(([, y]) => Math.abs(y - 0.6) < 0.425) })),
    };
  };
  const rig = await RowRig.ready(world, ...ROW);
  rig.job.on('plan', () => (rig.job.coverage = { min: [0, 0.175, 0], max: [1.2, 1.025, 1] }));
  await rig.run(rig.harvest());
  expect([rig.reports[0].nextDrive, world.blooms.filter(({ isPicked }) => !isPicked)]).toEqual([
    expect.closeTo(0.8),
    [],
  ]);
});

describe('a camera that drifts', () => {
  async function drifting(metres: number, seesTips: boolean) {
    const world = new SmallWorld(6, scatter(seededRandom(3), 6, 90));
    Object.assign(world, {
      seesTips,
      misplace: (at: Point, time: number) => plus(at, [Math.min(1, time / 120) * metres, 0, 0]),
    });
    const rig = await RowRig.ready(world, ...ROW);
    return { world, rig, result: await rig.run(rig.harvest()) };
  }

  it('is followed by its sightings of the tips, and the log says by how much', async () => {
    const { world, rig, result } = await drifting(0.02, true);
    expect([result.isFinished, world.wastedPicks, rig.summary.harvested]).toEqual([true, 0, 90]);
    expect(rig.records.at(-1).drift).toBeCloseTo(0.02, 2);
  });

  it('is not corrected by the noise of the sightings, if it is true', async () => {
    const random = seededRandom(5);
    const world = new SmallWorld(2, scatter(random, 2, 30));
    const pick = world.pick.bind(world);
    const noise = () => 0.008 * (random() - 0.5);
    world.pick = (request) => ({ ...pick(request), tip: plus(request.at, [noise(), noise(), noise()]) });
    const rig = await RowRig.ready(world, ...ROW);
    await rig.run(rig.harvest());
    expect(rig.job.status().drift).toMatchObject({ shift: 0, sightings: 30 });
  });

  it('with no sight of the tips stops the harvest, which goes on after a recovery', async () => {
    const { world, rig, result } = await drifting(0.02, false);
    expect(result).toEqual({ isFinished: false, message: expect.stringMatching(/picks .*fail far too often/) });
    expect([rig.job.status().message, world.wastedPicks < 45]).toEqual([expect.stringContaining(result.message), true]);
    world.misplace = (at) => at;
    await rig.run(rig.job.recover());
    expect((await rig.run(rig.harvest())).isFinished).toBe(true);
  });

  it('past camera.max_drift is a fault, which a recovery does not mend', async () => {
    const world = new SmallWorld(2, scatter(seededRandom(3), 2, 30));
    world.misplace = (at) => plus(at, [0.008, 0, 0]);
    const rig = await RowRig.ready(world, ...ROW, { 'camera.max_drift': 0.005 });
    const { error } = await rig.run(rig.job.harvestStation());
    expect(error).toMatchObject({ code: 'fault', message: expect.stringContaining('past the limit of 5 mm') });
    await rig.run(rig.job.recover());
    expect([rig.job.refusal('harvest'), rig.job.refusal('start')]).toEqual([error.message, error.message]);
    expect(rig.job.status().cause).toEqual({ source: 'camera', text: error.message });
  });
});

describe('the cause', () => {
  it('of silent odometry is the same in the status and the result', async () => {
    const rig = await RowRig.ready(new SmallWorld(1, fourFlowers()), ...ROW);
    rig.tapOdometry(() => undefined);
    await rig.pass(1);
    const { error } = await rig.run(rig.job.harvestStation(5));
    expect(rig.job.status().cause).toEqual({
      source: 'base',
      text: 'the odometry on odom has been silent for over 0.5 s',
    });
    expect(error).toMatchObject({ code: 'no plan', message: `no plan within 5 s: ${rig.job.status().message}` });
  });

  it('of a plan that came in time, but was not verified in time, says so', async () => {
    const rig = await RowRig.ready(new SmallWorld(1, fourFlowers()), ...ROW);
    rig.machine.load = () => new Promise(() => {});
    const { error } = await rig.run(rig.job.harvestStation(5));
    expect(error.message).toBe('no plan within 5 s: one came, and is still being verified');
  });

  it('of a look with no depth image ends the station at once', async () => {
    const rig = await RowRig.ready(new SmallWorld(1, fourFlowers()), ...ROW, { 'depth.required': true });
    const { isFinished, message } = await rig.run(rig.harvest(), 3);
    expect([isFinished, message, rig.job.status().message]).toEqual([
      false,
      expect.stringMatching(/no depth image/),
      message,
    ]);
  });

  it('is a planner that has died, whatever it last said, and never one that only gathers frames', () => {
    let time = 0;
    const planner = new PlannerWatch({ steady: () => time });
    const machine = { status: () => ({ message: '' }) };
    const notice = { text: "refused a plan: the camera's clock is offset", isRoutine: true };
    const cause = () =>
      firstCause({ machine, planner, parameters: resolveParameters } as never, undefined, undefined, notice);
    planner.hear({ problem: 'no plan yet: 3 of 30 frames', isGathering: true, robot: {} });
    expect(cause().isRoutine).toBe(true);
    planner.hear({ problem: 'detections is silent', isGathering: false, robot: {} });
    expect(cause()).toEqual({ source: 'planner', text: 'detections is silent' });
    time += 4;
    expect(cause()).toEqual({ source: 'planner', text: 'the planner node has been silent for over 3 s' });
  });
});

describe('simulateRow', () => {
  const parameters = resolveParameters(...ROW, { effort: 0.02, threads: 1, 'arm.left.port': '/no/such/port' });

  it('tells of each station and each run, and accounts for all of the time', async () => {
    const world = new SmallWorld(3, scatter(seededRandom(4), 3, 15, () => 2)); // prettier-ignore
    const [runs, metres] = [[], []];
    world.moved = (run?) => void runs.push(run);
    const result = await simulateRow(world, parameters, { onStation: (_, summary) => metres.push(summary.metres) });
    expect(result).toMatchObject({ isFinished: true, stations: metres.length, harvested: 15, attempts: 30 });
    expect(result.time).toMatchObject({ picking: 15, looking: expect.closeTo(2 * world.looks) });
    expect(Object.values(result.time).reduce((sum, seconds) => sum + seconds)).toBeCloseTo(result.seconds);
    const left = runs.filter(({ arm }) => arm === 'left');
    expect([[0, 0.6, 1], ...left.map(({ path }) => path.at(-1))]).toEqual([
      ...left.map(({ path }) => path[0]),
      [0, 0.6, 1],
    ]);
  });

  it.each([
    [{ length: NaN }, /length is NaN/],
    [{ moved: undefined }, /needs a function moved/],
    [{ look: () => ({ frames: [] }) }, /look gave undefined as its seconds/],
    [{ look: () => ({ seconds: 1, frames: [{ points: [[1, 2]] }] }) }, /frame 0 needs `points`/],
    [{ pick: () => ({ seconds: -1, success: true }) }, /pick gave -1 as its seconds/],
    [{ drive: () => ({ seconds: 1 }) }, /gave undefined as its odometry/],
  ])('refuses a world with %o', async (change, cause) => {
    const result = simulateRow(Object.assign(new SmallWorld(2, fourFlowers()), change), parameters);
    await expect(result).rejects.toThrow(InputError);
    await expect(result).rejects.toThrow(cause);
  });

  it('ends if the base is stuck', async () => {
    const world = Object.assign(new SmallWorld(2, []), { drive: () => ({ seconds: 1, odometry: 0 }) });
    expect(await simulateRow(world, parameters)).toMatchObject({
      isFinished: false,
      message: 'the base did not drive on',
    });
  });
});

it.each([
  [0.02, 0],
  [0, 2],
])(
  'with brush_width %f, a flower that the first look finds obstructed is tried %i times in that goal',
  async (brush, tries) => {
    const [under, other] = [bloom([0.3, 0.3, 0.6], 9), bloom([0.9, 0.9, 0.6], 9)];
    const world = new SmallWorld(1.2, [under, other]);
    const look = world.look.bind(world);
    world.look = (request) => {
      const { seconds, frames } = look(request);
      return {
        seconds,
        frames: frames.map((frame) => ({ ...frame, unripe: world.looks === 1 ? [[0.3, 0.3, 0.7]] : [] })),
      };
    };
    const rig = await RowRig.ready(world, { brush_width: brush, 'harvest.passes': 3, 'harvest.max_attempts': 9 });
    await rig.run(rig.job.harvestStation());
    expect([under.tries, other.tries]).toEqual([tries, 3]);
    await rig.run(rig.job.harvestStation());
    expect(under.tries).toBe(tries + 3);
  },
);
