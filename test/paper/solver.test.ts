import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { inPaperModel } from '../../bench/paper/model.js';
import type { Point } from '../../src/model/geometry.js';
import { solveWithColony, straightLength } from '../../src/planning/solvers/paper/index.js';
import type { Problem, Routes } from '../../src/planning/solvers/problem.js';
import { ltsaco, problemFor, scattered, sorted } from './problems.js';

const SOLVERS = ['ltsaco', 'aco', 'dcaco', 'iaco'];

function expectEachFlowerOnce(problem: Problem, routes: Routes) {
  expect(routes).toHaveLength(problem.robot.arms.length);
  expect(sorted(routes.flat())).toEqual([...problem.flowers.keys()]);
  expect(routes.flatMap((route, arm) => route.filter((i) => !(problem.allowedArms[i] & (1 << arm))))).toEqual([]);
}

const lengthOf = (problem: Problem, overrides = {}) =>
  inPaperModel(problem, solveWithColony(problem, ltsaco(overrides))).length;

const permutations = (items: number[]): number[][] =>
  items.length < 2
    ? [items]
    : items.flatMap((item, i) => permutations(items.toSpliced(i, 1)).map((rest) => [item, ...rest]));

describe('solveWithColony', () => {
  it('gives each flower to one arm that may pick it, whatever the field, the arms and the parameters', () => {
    // Coordinates from a short list make points coincide, with each other and with a home.
    const coordinate = fc.oneof(fc.constantFrom(0, 1e-200, 600, 1000), fc.double({ min: 0, max: 1200, noNaN: true }));
    const flower = fc.record({ at: fc.tuple(coordinate, coordinate, coordinate), bits: fc.nat() });
    const overrides = fc.record({
      solver: fc.constantFrom(...SOLVERS),
      seed: fc.constantFrom(0, 1, 2 ** 32 - 1),
      ltsaco: fc.record({
        rebalance: fc.boolean(),
        kmeans: fc.boolean(),
        dynamic_heuristic: fc.boolean(),
        two_opt: fc.boolean(),
        ants: fc.constantFrom(0, 1, 3),
        iterations: fc.constantFrom(1, 12),
        alpha: fc.constantFrom(0, 1, 2.5, 10),
        beta: fc.constantFrom(0, 9, 20),
        rho: fc.constantFrom(0, 0.4, 1),
        deposit: fc.constantFrom(0, 1, 1000),
        large_above: fc.constantFrom(2, 100),
        large_candidates: fc.constantFrom(1, 6),
      }),
    });
    const flowers = fc.array(flower, { maxLength: 40, size: 'max' });
    fc.assert(
      fc.property(fc.integer({ min: 1, max: 8 }), flowers, overrides, (arms, field, values) => {
        const points = field.map(({ at }) => at);
        const allowed = field.map(({ bits }) => 1 + (bits % (2 ** arms - 1)));
        const problem = problemFor(arms, points, allowed);
        expectEachFlowerOnce(problem, solveWithColony(problem, ltsaco(values)));
      }),
      { seed: 1, numRuns: 500 },
    );
  });

  it.each<[string, Point[]]>([
    ['no flowers', []],
    ['fewer flowers than arms', scattered(3)],
    ['flowers that share x and y', scattered(12).map(([, , z]) => [500, 500, z])],
    ['flowers that all stand at one home', scattered(6).map(() => [0, 600, 1000])],
  ])('takes %s', (_, flowers) => {
    const problem = problemFor(4, flowers);
    for (const solver of SOLVERS) expectEachFlowerOnce(problem, solveWithColony(problem, ltsaco({ solver })));
  });

  it.each(SOLVERS)('%s finds the shortest tour of seven flowers, home included', (solver) => {
    const problem = problemFor(1, scattered(7));
    const { home } = problem.robot.arms[0];
    const lengths = permutations([0, 1, 2, 3, 4, 5, 6]).map((route) => straightLength(home, problem.flowers, route));
    expect(lengthOf(problem, { solver, 'ltsaco.beta': 3 })).toBeCloseTo(Math.min(...lengths), 6);
  });

  it('repeats for a seed, and differs between seeds and between solvers', () => {
    const problem = problemFor(1, scattered(60));
    const solve = (overrides = {}) => String(solveWithColony(problem, ltsaco({ 'ltsaco.ants': 5, ...overrides })));
    expect(solve()).toBe(solve());
    expect(new Set([...SOLVERS.map((solver) => solve({ solver })), solve({ seed: 2 })]).size).toBe(5);
  });

  it('is aco once its own two modules are off', () => {
    const problem = problemFor(2, scattered(30));
    const bare = ltsaco({ 'ltsaco.dynamic_heuristic': false, 'ltsaco.two_opt': false });
    expect(solveWithColony(problem, bare)).toEqual(solveWithColony(problem, ltsaco({ solver: 'aco' })));
  });

  it('learns from pheromone, and gains from 2-opt', () => {
    const problem = problemFor(1, scattered(50));
    const weak = { solver: 'aco', 'ltsaco.beta': 2 };
    expect(lengthOf(problem, weak)).toBeLessThan(0.85 * lengthOf(problem, { ...weak, 'ltsaco.deposit': 0 }));
    expect(lengthOf(problem)).toBeLessThan(lengthOf(problem, { 'ltsaco.two_opt': false }));
  });

  it('loses little by capping a large colony', () => {
    const problem = problemFor(1, scattered(120));
    expect(lengthOf(problem)).toBeLessThan(1.04 * lengthOf(problem, { 'ltsaco.large_above': 120 }));
  });

  it('reports a best length that never rises and ends at that of its routes', () => {
    const problem = problemFor(2, scattered(30));
    const curve: number[] = [];
    const routes = solveWithColony(problem, ltsaco({ 'ltsaco.two_opt': false }), undefined, (mm) => curve.push(mm));
    expect(curve).toHaveLength(100);
    expect(curve).toEqual(sorted(curve).reverse());
    expect(curve[99]).toBeCloseTo(inPaperModel(problem, routes).length, 6);
  });

  it.each([0, 1, 20, 300])('returns usable routes when time runs out at check %i', (checks) => {
    const problem = problemFor(2, scattered(73));
    let asked = 0;
    const routes = solveWithColony(problem, ltsaco(), () => asked++ >= checks);
    expectEachFlowerOnce(problem, routes);
    expect(asked).toBeLessThan(checks + 10);
    expect(inPaperModel(problem, routes).length).toBeLessThan(1.15 * lengthOf(problem));
  });
});

describe('sharing out the flowers', () => {
  const patch = (count: number, x: number) =>
    scattered(count, x).map(([dx, dy, z]): Point => [x + dx / 12, 550 + dy / 12, z]);
  const flowers = [...patch(30, 100), ...patch(6, 450)];
  const countsOf = (problem: Problem, overrides = {}) =>
    solveWithColony(problem, ltsaco(overrides)).map((route) => route.length);

  it("keeps K-means' clusters, in the arms' order, without rebalancing", () => {
    const routes = solveWithColony(problemFor(2, flowers), ltsaco({ 'ltsaco.rebalance': false }));
    expect(sorted(routes[1])).toEqual([30, 31, 32, 33, 34, 35]);
  });

  it('goes by the nearest home without K-means', () => {
    expect(countsOf(problemFor(2, flowers), { 'ltsaco.rebalance': false, 'ltsaco.kmeans': false })).toEqual([36, 0]);
  });

  it('hands over the flowers nearest the lighter arm', () => {
    const [left, right] = solveWithColony(problemFor(2, flowers), ltsaco()).map((r) => r.map((i) => flowers[i][0]));
    expect(right.length).toBeGreaterThan(12);
    expect(Math.max(...left)).toBeLessThan(Math.min(...right));
  });

  it('parts clusters that lie side by side along the whole rail', () => {
    const rows = scattered(40).map(([x, , z], i): Point => [400 + x / 3, 1200 * (i % 2), z]);
    const overlap = (rebalance: boolean) => {
      const routes = solveWithColony(problemFor(2, rows), ltsaco({ 'ltsaco.rebalance': rebalance }));
      const [left, right] = routes.map((route) => route.map((i) => rows[i][0]));
      return Math.max(...left) - Math.min(...right);
    };
    expect(overlap(false)).toBeGreaterThan(300);
    expect(overlap(true)).toBeLessThan(0);
  });

  it("leaves an arm's own zone to it", () => {
    const allowed = flowers.map((_, i) => (i < 26 ? 0b01 : 0b11));
    expect(countsOf(problemFor(2, flowers, allowed))).toEqual([26, 10]);
  });

  it('passes work across an arm that can pick nothing', () => {
    const allowed = flowers.map(() => 0b101);
    expect(countsOf(problemFor(3, flowers, allowed))[2]).toBeGreaterThan(12);
  });

  it.each([2, 4, 8])('levels the loads of %i arms on a lopsided field', (arms) => {
    const lopsided = scattered(160).map(([x, y, z]): Point => [x ** 3 / 1200 ** 2, y, z]);
    const problem = problemFor(arms, lopsided);
    const { seconds } = inPaperModel(problem, solveWithColony(problem, ltsaco()));
    expect(Math.max(...seconds) / Math.min(...seconds)).toBeLessThan(1.3);
  });
});
