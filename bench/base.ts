// A noisy base under the whole harvest job, in virtual time.
import { seededRandom } from '../src/model/random.js';
import { noisyOdometry } from '../test/harvest/noisy-base.js';
import { RowRig, scatter, SmallWorld } from '../test/harvest/small-world.js';
import { commandOf } from './command.js';
import { atLeast, atMost } from './print.js';

commandOf('base').parse();

const STATIONS = 100;

/** A rig whose base reports that often, and drives off at `motion.speed` from the time `motion.from`. */
async function standing(hertz: number, seed: number) {
  const random = seededRandom(seed);
  const world = new SmallWorld(1, scatter(random, 1.2, 12));
  world.pickSeconds = 3;
  const rig = new RowRig(world);
  const { clock, job, arms } = rig;
  const [odometry, hear] = [noisyOdometry(random), job.base.hear.bind(job.base)];
  const motion = { from: Infinity, speed: 0, twist: 0, held: Infinity };
  rig.tapOdometry(() => undefined);
  const report = () => {
    const seconds = Math.max(0, clock.now() - motion.from);
    hear(odometry(clock.now(), motion.speed * seconds, seconds > 0 ? motion.twist : 0));
    clock.after(1 / hertz, report);
  };
  report();
  await rig.run(rig.connect());
  arms[0].cable.toBoard = (bytes) => {
    if (bytes.includes('!')) motion.held = Math.min(motion.held, clock.now());
    return bytes;
  };
  return { rig, motion, random };
}

for (const hertz of [20, 50]) {
  let finished = 0;
  for (let seed = 0; seed < STATIONS; seed++) {
    const { rig } = await standing(hertz, seed);
    finished += Number((await rig.run(rig.job.harvestStation())).report?.picked.length > 0 && rig.job.mayDrive);
  }
  atLeast(`odometry at ${hertz} Hz, stations finished of ${STATIONS}`, finished, STATIONS);

  for (const speed of [0.02, 0.1, 0.5]) {
    const delays = [];
    for (let seed = 0; seed < 20; seed++) {
      const { rig, motion, random } = await standing(hertz, seed);
      Object.assign(motion, { from: rig.clock.now() + 6 + 5 * random(), speed, twist: seed % 2 ? speed : 0 });
      await rig.run(rig.job.harvestStation());
      delays.push(1000 * (motion.held - motion.from - rig.parameters['base.max_shift'] / speed));
    }
    atMost(`  driving off at ${speed} m/s, ms from base.max_shift to the hold, worst of 20`, Math.max(...delays), 100);
  }
}
