import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { readPlanFile } from '../../src/formats/plan-file.js';
import * as library from '../../src/index.js';
import { flattenParameters } from '../../src/parameters/index.js';
import { workplace } from '../cli/workplace.js';

const { checkPlan, gcodeFile, readParameterFile, resolveParameters, robotOf, timelineOf } = library;

const RELEASES = [
  { release: '3ba6cce', config: 'picker.yaml', harvest: '3 flowers in 1 cycle', left: 'no flower is left' },
  // A cycle in format 1, and then one in format 2 whose picks all failed.
  { release: 'fe055c5', config: 'robot.yaml', harvest: '3 flowers in 2 cycles', left: '3 flowers left' },
];

describe.each(RELEASES)('what $release stored', ({ release, config, harvest, left }) => {
  const folder = `test/fixtures/releases/${release}`;
  const text = (name: string) => readFileSync(`${folder}/${name}`, 'utf8');
  const parameters = () => resolveParameters(readParameterFile(`${folder}/${config}`));

  it.each(readdirSync(folder).filter((name) => name.endsWith('.yaml')))('%s keeps every value', (name) => {
    const written = flattenParameters(parse(text(name))['/**'].ros__parameters);
    expect(Object.keys(written)).not.toEqual([]);
    expect(flattenParameters(resolveParameters(readParameterFile(`${folder}/${name}`)))).toMatchObject(written);
  });

  it('plan.json opens whole, passes the verifier, and takes the time that it states', () => {
    const plan = readPlanFile(`${folder}/plan.json`);
    expect(plan).toEqual(JSON.parse(text('plan.json')));
    expect(checkPlan(plan, parameters())).toEqual({
      faults: [],
      warnings: [],
      cycleTime: expect.closeTo(plan.cycle_time, 1),
    });
  });

  it('plan.json gives the same G-code for a Robot that has no body', () => {
    const [plan, robot] = [readPlanFile(`${folder}/plan.json`), { ...robotOf(parameters()), body: undefined }];
    expect(gcodeFile(plan, 'left', robot)).toBe(text('left.gcode'));
    expect(timelineOf(plan, robot).cycleTime).toBeCloseTo(plan.cycle_time, 1);
  });

  it('the harvest log tells report and recover what was picked', () => {
    const files = { 'plan.json': text('plan.json'), 'harvest.jsonl': text('log.jsonl'), [config]: text(config) };
    const { safflower } = workplace(files);
    expect(safflower('report', 'harvest.jsonl')).toMatchObject({ status: 0, stdout: expect.stringContaining(harvest) });
    expect(safflower('recover', 'plan.json', '--config', config, '-p', 'sim.speedup:=100')).toMatchObject({
      status: 0,
      stdout: expect.stringContaining(left),
    });
  });
});
