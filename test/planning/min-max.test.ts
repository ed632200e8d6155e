import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { InputError, solveMinMax } from '../../src/index.js';
import { seededRandom } from '../../src/model/random.js';
import { greedyTours } from '../../src/planning/routing/anneal.js';
import { neighboursBy, Network } from '../../src/planning/routing/network.js';
import { SegmentMoves } from '../../src/planning/routing/segment-moves.js';
import { Tours } from '../../src/planning/routing/tours.js';

const matrixOf = (size, random) =>
  Array.from({ length: size }, () => Array.from({ length: size }, () => Math.floor(100 * random())));

function longestOf({ cost, depots, serviceTime }, routes) {
  const lengthOf = (route, depot) =>
    route.length === 0
      ? 0
      : route.reduce(
          (sum, node, i) => sum + cost[route[i - 1] ?? depot][node] + serviceTime[node],
          cost[route.at(-1)][depot],
        );
  return Math.max(...routes.map((route, k) => lengthOf(route, depots[k])));
}

function optimumOf(problem, stops, routes = problem.depots.map(() => [])) {
  if (stops.length === 0) return longestOf(problem, routes);
  const withStop = (route, k) => [...route, null].map((_, at) => routes.with(k, route.toSpliced(at, 0, stops[0])));
  return Math.min(...routes.flatMap(withStop).map((next) => optimumOf(problem, stops.slice(1), next)));
}

describe('solveMinMax', () => {
  it('finds the optimum of small one-way problems, with shared depots and service times', () => {
    const depotLists = fc.array(fc.integer({ min: 0, max: 2 }), { minLength: 1, maxLength: 3 });
    fc.assert(
      fc.property(fc.nat(), fc.integer({ min: 3, max: 7 }), depotLists, (seed, size, depots) => {
        const random = seededRandom(seed);
        const problem = { cost: matrixOf(size, random), depots, serviceTime: matrixOf(size, random)[0], seed };
        const stops = problem.cost.map((_, node) => node).filter((node) => !depots.includes(node));
        const { routes } = solveMinMax(problem);
        expect(routes.flat().sort()).toEqual(stops);
        expect(longestOf(problem, routes)).toBe(optimumOf(problem, stops));
      }),
      { seed: 3, numRuns: 40 },
    );
  });

  it('repeats for a seed, and is whole with no time at all', () => {
    const problem = { cost: matrixOf(25, seededRandom(1)), depots: [0, 0, 4], serviceTime: 2 };
    expect(solveMinMax(problem)).toEqual(solveMinMax(problem));
    expect(new Set(solveMinMax({ ...problem, timeLimit: 0 }).routes.flat()).size).toBe(23);
  });

  it('copes with nothing to visit, and with no cost', () => {
    expect(solveMinMax({ cost: [[0]], depots: [0, 0] })).toEqual({ routes: [[], []] });
    expect(
      solveMinMax({
        cost: [
          [0, 0],
          [0, 0],
        ],
        depots: [1],
      }),
    ).toEqual({ routes: [[0]] });
  });

  it.each([
    [{ cost: [[0, 1], [1]] }, /row 1 has 1 of 2/],
    [
      {
        cost: [
          [0, NaN],
          [1, 0],
        ],
      },
      /cost\[0\]\[1\] is NaN/,
    ],
    [
      {
        cost: [
          [0, 1],
          [-1, 0],
        ],
      },
      /cost\[1\]\[0\] is -1/,
    ],
    [{ depots: [] }, /depots is empty/],
    [{ depots: [2] }, /depots\[0\] is 2/],
    [{ serviceTime: [1] }, /serviceTime/],
    [{ timeLimit: -1 }, /timeLimit is -1/],
    [{ seed: 0.5 }, /seed is 0.5/],
  ])('refuses %j', (change, message) => {
    const solve = () =>
      solveMinMax({
        cost: [
          [0, 1],
          [1, 0],
        ],
        depots: [0],
        ...change,
      });
    expect(solve).toThrow(InputError);
    expect(solve).toThrow(message);
  });
});

it('prices each segment move at what it turns out to cost', () => {
  const random = seededRandom(2);
  const cost = matrixOf(18, random);
  const measure = (from, to) => cost[from][to];
  const network = new Network({
    visitCount: 15,
    routeCount: 3,
    measure,
    neighbours: neighboursBy(15, measure),
    isSymmetric: false,
  });
  const tours = greedyTours(network, random);
  const moves = new SegmentMoves(network, tours, random);
  let made = 0;
  for (let i = 0; i < 3000; i++) {
    moves.refresh();
    const copy = tours.clone();
    if (!moves.propose() || !moves.applyTo(copy)) continue;
    expect(new Tours(network, copy.routes()).lengths).toEqual(moves.lengths);
    expect(new Set(copy.routes().flat()).size).toBe(15);
    tours.copyFrom(copy);
    made++;
  }
  expect(made).toBeGreaterThan(1500);
});
