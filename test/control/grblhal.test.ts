import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { planText } from '../../src/formats/plan-file.js';
import { resolveParameters } from '../../src/parameters/index.js';
import { robotOf } from '../../src/parameters/robot.js';
import { planField } from '../../src/planning/planner.js';
import { timelineOf } from '../../src/safety/timeline.js';
import { assignments, safflower } from './command.js';
import { GRBL_SETTINGS, startGrblHal } from './real-firmware.js';
import { CROSSING } from './rig.js';

const program = process.env.GRBLHAL_SIM;
if (!program) console.log('skipped the runs on real grblHAL: set GRBLHAL_SIM to the grblHAL_sim program');

/** Of the simulator's clock. At 0.2 it keeps time on a busy computer, but our own delays then count only a fifth. */
const pace = Number(process.env.GRBLHAL_PACE ?? 1);

const BELTS_AND_SCREW = {
  limits: { speed: 0.6, axis_speed: [0.4, 0.4, 0.08], acceleration: 3, axis_acceleration: [2, 2, 0.5] },
  settings: ['$110=24000', '$111=24000', '$112=4800', '$120=2000', '$121=2000', '$122=500'],
};

describe.skipIf(!program).each([
  { name: 'the default limits', limits: {}, settings: [] },
  { name: 'belts and a screw', ...BELTS_AND_SCREW },
  { name: 'belts, a screw and its own 250 steps/mm', ...BELTS_AND_SCREW, perMm: 250 },
])('two copies of the real grblHAL firmware over PTYs, with $name', ({ limits, settings, perMm = 80 }) => {
  // That simulator's dwells run a fifth over, so there are none, and the cycle is all motion.
  // It keeps time only on an otherwise idle computer with two cores or more.
  const robot = {
    ...limits,
    steps_per_mm: [perMm, perMm, perMm],
    reply_timeout: 20,
    pick_time: 0,
    'arm.left.origin': [0, 0.6, 1],
    'arm.right.origin': [1.2, 0.6, 1],
  };
  const boards: Awaited<ReturnType<typeof startGrblHal>>[] = [];
  let [folder, path, plannedSeconds] = ['', '', 0];
  let plannedSpans: number[] = [];
  let options: string[] = [];

  beforeAll(async () => {
    folder = mkdtempSync(join(tmpdir(), 'grblhal-'));
    const plan = planField({ points: CROSSING }, resolveParameters(robot));
    expect(plan.arms.flatMap(({ steps }) => steps.flatMap(({ after }) => after))).not.toEqual([]);
    [path, plannedSeconds] = [join(folder, 'plan.json'), plan.cycle_time];
    const { arms } = timelineOf(plan, robotOf(resolveParameters(robot)));
    plannedSpans = arms.map(({ steps }) => steps[steps.length - 1].finish - steps[0].start);
    writeFileSync(path, planText(plan));
    const all = [...GRBL_SETTINGS, ...settings, ...[100, 101, 102].map((number) => `$${number}=${perMm}`)];
    for (const name of ['left', 'right']) boards.push(await startGrblHal(program as string, folder, name, all, pace));
    options = assignments({ ...robot, 'arm.left.port': boards[0].path, 'arm.right.port': boards[1].path });
  });

  afterAll(() => {
    for (const board of boards) board.kill();
    rmSync(folder, { recursive: true });
  });

  it('are known to the doctor', async () => {
    const { status, out } = await safflower('doctor', ...options).ended;
    expect(out.match(/grblHAL 1\.1f.*, 1024-byte buffer, Idle/g)).toHaveLength(2);
    expect(status).toBe(0);
  });

  it('finish a plan with no error reply, close to the planned time', async () => {
    const { status, out, errors } = await safflower('run', path, ...options).ended;
    expect(errors).not.toMatch(/error/);
    expect(status).toBe(0);
    const seconds = Number(/Finished: 6 of 6 flowers picked in ([\d.]+) s/.exec(out)?.[1]);
    const ratios = boards.map((board, arm) => board.motionSeconds() / plannedSpans[arm]);
    console.log(
      `real grblHAL: each arm's time over our estimate: ${ratios.map((ratio) => ratio.toFixed(3)).join(', ')}`,
    );
    console.log(`real grblHAL: the cycle took ${seconds} s on this computer's clock, planned ${plannedSeconds} s`);
    for (const ratio of ratios) expect(Math.abs(ratio - 1)).toBeLessThan(0.03);
  });

  it('stop on Ctrl-C, keep their positions, and recover', async () => {
    rmSync(join(folder, 'harvest.jsonl'), { force: true });
    const run = safflower('run', path, ...options);
    await run.said(/1\/6/);
    await new Promise((resolve) => setTimeout(resolve, 700));
    run.child.kill('SIGINT');
    expect((await run.ended).status).toBe(1);
    const { status, out, errors } = await safflower('recover', path, ...options).ended;
    expect(out + errors).toMatch(/The arms are home, with \d picked and \d flowers left/);
    expect(status).toBe(0);
  });
});
