import { describe, expect, it } from 'vitest';
import { gcodeFile, planField, resolveParameters, robotOf } from '../../src/index.js';

const field = { points: [[0, 0.6, 0.5]] };
const linesWith = (overrides) =>
  planField(field, resolveParameters(overrides)).arms[0].steps.flatMap((step) => step.gcode);

describe('G-code', () => {
  it('goes down, picks and comes back', () => {
    expect(linesWith({ trajectory: 'gate' })).toEqual([
      'G1 X0 Y600 Z530 F6000',
      'G1 X0 Y600 Z500',
      'M8',
      'G4 P3',
      'M9',
      'G1 X0 Y600 Z530 F6000',
      'G1 X0 Y600 Z1000',
    ]);
  });

  it("uses each controller's origin and axis signs", () => {
    const lines = linesWith({ 'arm.left.origin': [-0.01, 1.2, 1], 'arm.left.axis_sign': [1, -1, 1] });
    expect(lines[lines.indexOf('M8') - 1]).toBe('G1 X10 Y600 Z-500');
  });

  it('dwells in milliseconds on Marlin, after waiting for the motion', () => {
    expect(linesWith({ dialect: 'marlin', pick_time: 1.25 }).join()).toContain('M400,M8,G4 P1250,M9');
  });

  it('waits for the motion before an output that acts at once', () => {
    expect(linesWith({ tool_on: 'M64 P1', tool_off: 'M65 P1' }).join()).toContain('G4 P0.01,M64 P1,G4 P3,M65 P1');
  });

  it.each(['M8\nG0 X900', 'M8 !', 'G0 X1', '$X', 'M2', 'M8 (~)'])('refuses the tool line %j', (line) => {
    expect(() => resolveParameters({ tool_on: [line] })).toThrow(/tool_on/);
  });

  it('says first that a file has no interlock, and keeps names as text', () => {
    const parameters = resolveParameters();
    const name = 'a\nG0 X9!~?\x18é';
    const plan = planField(field, parameters);
    const text = gcodeFile({ ...plan, arms: [{ ...plan.arms[0], name }] }, name, robotOf(parameters));
    expect(text).toMatch(/^; NO INTERLOCK/);
    expect(text).toContain('; Arm a_G0 X9_____, from');
  });
});
