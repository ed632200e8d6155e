import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { readParameterFile } from '../../src/formats/parameter-file/read.js';
import { ARM_DECLARATIONS, DECLARATIONS, flattenParameters, resolveParameters } from '../../src/parameters/index.js';
import { FIRST_ROW, parameterFileText, withFreshTables } from '../../src/parameters/reference.js';
import { planField } from '../../src/planning/planner.js';
import { perceive } from '../../src/perception/perceive.js';
import { makeStation, scorePlan } from '../../src/simulation/station.js';

const STALE = 'stale: run `npm run parameters`';

describe('what is generated from the declarations', () => {
  it('config/picker.yaml is up to date, and gives the defaults', () => {
    expect(readFileSync('config/picker.yaml', 'utf8'), STALE).toBe(parameterFileText());
    const declared = { 'arm.left.work_offset': 'X0 Y0 Z0', 'arm.right.work_offset': 'X0 Y0 Z0' };
    expect(resolveParameters(readParameterFile('config/picker.yaml'))).toEqual(resolveParameters(declared));
  });

  it('docs/parameters.md is up to date, and has every parameter once, those of a first row first', () => {
    const page = readFileSync('docs/parameters.md', 'utf8');
    expect(page, STALE).toBe(withFreshTables(page));
    const listed = [...page.matchAll(/^\| `([a-z][\w.]*)` \|/gm)].map(([, name]) => name);
    const declared = [...Object.keys(DECLARATIONS), ...Object.keys(ARM_DECLARATIONS).map((key) => `arm.NAME.${key}`)];
    expect(listed.toSorted()).toEqual(declared.toSorted());
    expect(listed.slice(0, FIRST_ROW.length)).toEqual(FIRST_ROW);
  });
});

describe('config/starter.yaml', () => {
  const starter = flattenParameters(readParameterFile('config/starter.yaml'));

  it('sets what a first row needs, and agrees with the other shipped files', () => {
    const needed = FIRST_ROW.flatMap((name) => ['left', 'right'].map((arm) => name.replace('NAME', arm)));
    expect(Object.keys(starter)).toEqual(expect.arrayContaining(needed));
    const shipped = ['depth-camera', 'row'].map((name) => readParameterFile(`config/${name}.yaml`));
    expect(resolveParameters(...shipped, starter)).toEqual(resolveParameters(starter, ...shipped));
  });

  it('plans a station of the leafy crop from the camera, with its gantry in the picture', () => {
    const parameters = resolveParameters(starter);
    const station = makeStation(1, { robot: parameters });
    const plan = planField(perceive(station.observation, parameters).field, parameters);
    const { inSight, takenInSight } = scorePlan(station, plan, parameters);
    expect(takenInSight).toBeGreaterThan(0.7 * inSight);
  });
});
