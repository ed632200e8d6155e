import { describe, expect, it } from 'vitest';
import { planText, readPlanFile } from '../../src/formats/plan-file.js';
import { InputError } from '../../src/model/errors.js';
import { scratchFolder } from './scratch.js';

const { save } = scratchFolder();
const step = { pick: 12, after: [{ arm: 'right', step: 3 }], gcode: ['G1 X10 Y20 Z900 F6000'] };
const PLAN = {
  format: 1,
  frame_id: 'base_link',
  cycle_time: 158.2,
  arms: [{ name: 'left', steps: [step, { pick: null, after: [], gcode: [] }] }],
  skipped: [{ index: 4, reason: 'unreachable' }],
} as const;
const TEXT = JSON.stringify(PLAN, null, 1);

describe('plan.json', () => {
  it('opens with only the required members, however an editor saved it', () => {
    for (const contents of [TEXT, `\uFEFF${TEXT.replaceAll('\n', '\r\n')}`, Buffer.from(`\uFEFF${TEXT}`, 'utf16le')])
      expect(readPlanFile(save(contents))).toEqual(PLAN);
  });

  it('keeps members that it does not know, through writing and reading', () => {
    const field = { points: [[1e-7, -2, 3], null], obstacles: [[1, 2, 3, 0]] };
    const plan = {
      ...PLAN,
      field,
      by: '[\n 1, 2 ]',
      arms: [{ name: 'left', colour: 'red', steps: [{ ...step, note: 1 }] }],
    };
    expect(readPlanFile(save(planText(plan)))).toEqual(plan);
  });

  it.each([
    [JSON.stringify({ format: 2, robots: [] }), /has format 2, and this version reads format 1/],
    ['null', /not a plan/],
    ['', /it is empty/],
    [TEXT.slice(0, 60), /line 4: the JSON is cut short/],
    [TEXT.replace('158.2', 'NaN'), /line 4: not valid JSON at "NaN,"/],
    [TEXT.replace('F6000"', 'F6000",'), /line 19: not valid JSON at "\]"/],
    [TEXT.replace('"step": 3', '"step": -1'), /arms\[0\]\.steps\[0\]\.after\[0\]\.step/],
    [TEXT.replace('"after"', '"afer"'), /arms\[0\]\.steps\[0\]\.after: expected array/],
    [Buffer.from(TEXT.replace('left', 'léft'), 'latin1'), /not in UTF-8/],
  ])('is refused with the cause: %#', (contents, cause) => {
    const path = save(contents);
    expect(() => readPlanFile(path)).toThrow(InputError);
    expect(() => readPlanFile(path)).toThrow(cause);
    expect(() => readPlanFile(path)).toThrow(path);
  });
});
