import fc from 'fast-check';
import { seededRandom } from '../../src/model/random.js';
import { resolveParameters } from '../../src/parameters/index.js';

/** `count` arms spread evenly over the default rail, each reaching as far as its neighbours can give way. */
export function railOf(count, more = {}) {
  const names = Array.from({ length: count }, (_, k) => `arm${k}`);
  const arm = names.map((name, k) => [
    name,
    {
      home: [count === 1 ? 0 : (1.2 * k) / (count - 1), 0.6, 1],
      reach_min: [0.15 * k, 0, 0.3],
      reach_max: [1.2 - 0.15 * (count - 1 - k) + 1e-9, 1.2, 1],
    },
  ]);
  return resolveParameters({ arms: names, arm: Object.fromEntries(arm) }, more);
}

export function scatter(count, seed = 1) {
  const random = seededRandom(seed);
  return Array.from({ length: count }, () => [1.2 * random(), 1.2 * random(), 0.4 + 0.55 * random()]);
}

function randomRobot(random, armCount) {
  const within = (low, high) => low + (high - low) * random();
  const oneOf = (...values) => values[Math.floor(random() * values.length)];
  const separation = within(0.02, Math.min(0.3, 1.1 / armCount));
  const spare = Array.from(
    { length: armCount },
    () => oneOf(0, random(), random()) * (1.2 - separation * (armCount - 1)),
  );
  const homes = spare.sort((a, b) => a - b).map((x, k) => x + separation * k);
  const arm = homes.map((x, k) => {
    const ceiling = oneOf(1, 1, within(0.85, 1.2));
    const y = within(0, 1.2);
    const geometry = {
      home: [x, y, oneOf(ceiling, ceiling, within(0.7, ceiling))],
      reach_min: [x - oneOf(0, 1.2, 1.2, within(0, 1)), oneOf(0, 0, within(0, y)), oneOf(0.3, within(0.3, 0.6))],
      reach_max: [x + oneOf(0, 1.2, 1.2, within(0, 1)), oneOf(1.2, 1.2, within(y, 1.2)), ceiling],
      origin: oneOf([0, 0, 0], [within(-1, 1), within(-1, 1), within(-1, 1)]),
      axis_sign: [oneOf(1, -1), oneOf(1, -1), oneOf(1, -1)],
    };
    return [`arm${k}`, geometry];
  });
  return {
    arms: arm.map(([name]) => name),
    arm: Object.fromEntries(arm),
    min_separation: separation,
    speed: oneOf(0.1, within(0.02, 1)),
    acceleration: oneOf(0.5, within(0.01, 5)),
    pick_time: oneOf(3, 0, within(0, 2)),
    clearance_radius: oneOf(0.03, 0.03, 0, within(0.005, 0.1)),
    clearance_height: oneOf(0.03, 0.03, 0, within(0.005, 0.1)),
    merge_distance: oneOf(0.01, 0),
    dialect: oneOf('grbl', 'marlin'),
    crowded: oneOf('pick', 'pick', 'skip'),
  };
}

/** Axis limits and a body. Often the carriage or the tool, and not `min_separation`, is what keeps the arms apart. */
function randomGantry(random, { min_separation: room, speed, acceleration }) {
  const within = (low, high) => low + (high - low) * random();
  const oneOf = (...values) => values[Math.floor(random() * values.length)];
  const limits = (onPath) => [0, 1, 2].map(() => oneOf(0, onPath * within(0.1, 0.4), onPath * within(0.4, 1.5)));
  const widest = room - 0.001;
  let height = 0;
  const section = (_, i) => [
    (height += i && oneOf(0.03, within(0.005, 0.06), within(0.03, 0.2))),
    Math.min(widest / 2, i ? oneOf(within(0, 0.06), within(0, 0.15)) : oneOf(0, within(0, 0.02))),
  ];
  return {
    axis_speed: oneOf([0, 0, 0], limits(speed), limits(speed)),
    axis_acceleration: oneOf([0, 0, 0], limits(acceleration), limits(acceleration)),
    tool_body: Array.from({ length: oneOf(1, 2, 2, 3, 4) }, section).flat(),
    carriage_width: oneOf(widest, widest, within(0, widest)),
    min_separation: oneOf(room, 0.001),
  };
}

function randomField(random, count) {
  const within = (low, high) => low + (high - low) * random();
  const [x, y] = [within(0, 1.2), within(0, 1.2)];
  const layouts = [
    () => [within(-0.05, 1.25), within(-0.05, 1.25), within(0.35, 1)],
    () => [x + within(-0.08, 0.08), y + within(-0.08, 0.08), within(0.4, 0.95)],
    () => [x, within(0, 1.2), within(0.4, 0.95)],
    () => [within(0, 1.2), y, 0.6],
    () => [0.03 * Math.round(within(15, 25)), 0.03 * Math.round(within(18, 22)), 0.1 * Math.round(within(4, 9))],
  ];
  const mix = [0, 1].map(() => layouts[Math.floor(random() * layouts.length)]);
  const points = Array.from({ length: count }, () => (random() < 0.02 ? [NaN, 0, 0] : mix[Math.floor(random() * 2)]()));
  // Fences of posts, mostly too tall to pass over.
  const obstacles = Array.from({ length: random() < 0.5 ? 0 : 1 + Math.floor(random() * 6) }).flatMap(() => {
    const [fromX, fromY, z, heading] = [within(0, 1.2), within(0, 1.2), within(0.7, 1.6), within(0, 2 * Math.PI)];
    const post = (_, i) => [
      fromX + 0.03 * i * Math.cos(heading),
      fromY + 0.03 * i * Math.sin(heading),
      z,
      within(0, 0.01),
    ];
    return Array.from({ length: 1 + Math.floor(random() * 25) }, post);
  });
  return { points, obstacles };
}

/** What a random world is made from; a failure prints this. */
export const recipes = fc.record({
  seed: fc.integer({ min: 0, max: 2 ** 31 - 1 }),
  armCount: fc.constantFrom(1, 2, 2, 3, 4, 5, 8),
  count: fc.integer({ min: 0, max: 30 }),
  solver: fc.constantFrom('fastest', 'ltsaco'),
  trajectory: fc.constantFrom('bezier', 'bezier', 'parallelogram', 'gate'),
});

export function worldOf({ seed, armCount, count, solver, trajectory }, isGantry = false) {
  const random = seededRandom(seed);
  const robot = randomRobot(random, armCount);
  const parameters = resolveParameters(robot, isGantry ? randomGantry(random, robot) : {}, {
    solver,
    trajectory,
    seed,
    effort: 0.05,
  });
  return { parameters, field: randomField(random, count), random };
}

export const campaign = (numRuns) => ({
  seed: 20,
  numRuns: numRuns * Number(process.env.PROPERTY_SCALE ?? 1),
  endOnFailure: true,
});
