import { describe, expect, it } from 'vitest';
import { PickMonitor } from '../../src/harvest/pick-monitor.js';
import { ARMS, flowersUntilStop, sound } from './pick-monitor-rig.js';

const SEEDS = Array.from({ length: 20 }, (_, k) => k + 1);

describe('the pick monitor', () => {
  it.each([
    ['a sound crop', sound],
    ['a crop where half of all tries fail', () => 0.5],
    ['one with patches of twice as many tough flowers', (luck, flower) => sound(flower % 200 > 170 ? luck / 2 : luck)],
    ['a tool that never fails', () => 0],
  ])('lets twenty rows of %s run', (_, chanceOf) => {
    expect(SEEDS.filter((seed) => flowersUntilStop(chanceOf, { seed, flowers: 400 }).problem)).toEqual([]);
  });

  it('lets a whole day run', () => {
    expect(flowersUntilStop(sound, { flowers: 25_000 }).problem).toBeUndefined();
  });

  it.each([
    ['half of the flowers are missed', (luck) => (luck < 0.5 ? 1 : sound(2 * luck - 1)), 3, 50],
    ['the same with no retries', (luck) => (luck < 0.5 ? 1 : sound(2 * luck - 1)), 1, 120],
    ['the tools wear', (luck) => 0.5 + sound(luck) / 2, 3, 80],
    ['every pick fails', () => 1, 3, 10],
  ])('stops when %s', (_, faulty, attempts, within) => {
    const chanceOf = (luck, flower) => (flower < 300 ? sound(luck) : faulty(luck));
    const runs = SEEDS.map((seed) => flowersUntilStop(chanceOf, { seed, attempts }));
    const stops = runs.map(({ stop }) => stop - 300).sort((a, b) => a - b);
    expect(stops[0]).toBeGreaterThan(0);
    expect(stops[15]).toBeLessThan(within);
    expect(
      runs.filter(({ problem }) => /^picks fail far too often: \d+ of the last/.test(problem)).length,
    ).toBeGreaterThan(14);
  });

  it.each([0, 300])('names an arm whose tool is dead from flower %i on', (start) => {
    const { stop, problem } = flowersUntilStop((luck, flower, arm) =>
      flower >= start && arm === 'right' ? 1 : sound(luck),
    );
    expect(problem).toMatch(/^the picks of right fail far too often/);
    expect(stop - start).toBeLessThan(start ? 25 : 100);
  });

  it('stops a robot that never picks anything', () => {
    expect(flowersUntilStop(() => 1).stop).toBeLessThan(60);
  });

  it('goes on after a reset, but not if the fault is still there', () => {
    const monitor = new PickMonitor(ARMS);
    flowersUntilStop((luck, flower) => (flower < 300 ? sound(luck) : 1), { monitor });
    monitor.reset();
    expect(flowersUntilStop(sound, { monitor, flowers: 100 }).problem).toBeUndefined();
    expect(flowersUntilStop(() => 1, { monitor }).stop).toBeLessThan(15);
  });
});
