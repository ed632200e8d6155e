import { describe, expect, it } from 'vitest';
import { FAULT_NAMES, runTrial, withoutInterlock, withoutLifts } from './campaign.js';

describe('the quick part of the fault campaign', () => {
  it.each(FAULT_NAMES.map((name, index) => [name, index] as const))('survives: %s', async (name, index) => {
    const seeds = [0, 1, 2].flatMap((firmware) =>
      [0, 1].map((round) => 3 * (round * FAULT_NAMES.length + index) + firmware),
    );
    const trials = [];
    for (const seed of seeds) trials.push(await runTrial(seed));
    expect(trials.flatMap(({ failures }) => failures)).toEqual([]);
    expect(trials.flatMap(({ faults }) => faults)).toContain(name);
  });

  it.each([
    ['separation', withoutInterlock],
    ['canopy', withoutLifts],
  ])('has a judge that sees a %s breach', async (breach, sabotage) => {
    const failures = [];
    for (let seed = 0; seed < 9; seed++) failures.push(...(await runTrial(seed, sabotage)).failures);
    expect(failures).toContain(breach);
  });
});
