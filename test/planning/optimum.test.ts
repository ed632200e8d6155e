import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { seededRandom } from '../../src/model/random.js';
import { planField } from '../../src/planning/planner.js';
import { greedyTours } from '../../src/planning/routing/anneal.js';
import { exactTours } from '../../src/planning/routing/exact.js';
import { annealFromStarts } from '../../src/planning/routing/multi-start.js';
import { neighboursBy, Network } from '../../src/planning/routing/network.js';
import { Tours } from '../../src/planning/routing/tours.js';
import { leastTotals } from '../../src/planning/routing/tree-bound.js';
import { lowerBound } from '../../src/planning/lower-bound.js';
import { workspaceOf } from '../../src/planning/workspace.js';
import { campaign, railOf, recipes, scatter, worldOf } from './worlds.js';

const longest = (tours) => Math.max(...tours.lengths);
const workspaceFor = (field, parameters) =>
  workspaceOf({ field: { obstacles: [], ...field }, parameters, alreadyPicked: [] });

function planeOf(seed, visitCount, routeCount, allowed?) {
  const points = scatter(visitCount + routeCount, seed);
  const measure = (a, b) => Math.hypot(points[a][0] - points[b][0], points[a][1] - points[b][1]);
  const neighbours = neighboursBy(visitCount, measure);
  return new Network({ visitCount, routeCount, isSymmetric: true, measure, neighbours, allowed });
}

/** Every way to give the visits to routes that may make them, in every order. */
function allTours(network, visit = 0, routes = Array.from({ length: network.routeCount }, () => [])) {
  if (visit === network.visitCount) return [new Tours(network, routes)];
  return routes.flatMap((route, k) =>
    network.allows(k, visit)
      ? [...route, null].flatMap((_, at) => allTours(network, visit + 1, routes.with(k, route.toSpliced(at, 0, visit))))
      : [],
  );
}

const smallPlanes = fc
  .tuple(fc.nat(), fc.integer({ min: 3, max: 5 }), fc.integer({ min: 1, max: 3 }))
  .map(([seed, visits, routes]) => {
    const random = seededRandom(seed);
    const allowed = Uint8Array.from(
      { length: visits },
      (_, i) => (1 << (i % routes)) | Math.floor(random() * 2 ** routes),
    );
    return planeOf(seed, visits, routes, allowed);
  });

describe('the exact solver', () => {
  it('agrees with trying every plan, where routes are barred from visits too', () => {
    fc.assert(
      fc.property(smallPlanes, (network) => {
        const tours = exactTours(network);
        expect(tours.routes().flat().sort()).toEqual([...network.neighbours.keys()]);
        tours.routes().forEach((route, k) => expect(route.every((visit) => network.allows(k, visit))).toBe(true));
        expect(longest(tours)).toBeCloseTo(Math.min(...allTours(network).map(longest)), 9);
      }),
      campaign(40),
    );
  });

  it.each([1, 2, 3, 4])('is matched by the search on 12 flowers and %i arms', (arms) => {
    const gaps = [1, 2, 3, 4, 5].map((seed) => {
      const { network } = workspaceFor({ points: scatter(12, seed) }, railOf(arms)).hopTimes;
      const random = seededRandom(seed);
      const starts = [0, 1, 2].map(() => greedyTours(network, random));
      const found = annealFromStarts(starts, { iterations: 3000, hot: 3, cold: 0.2, random, outOfTime: () => false });
      return found.longest / longest(exactTours(network)) - 1;
    });
    expect(Math.min(...gaps)).toBeCloseTo(0, 6);
    expect(Math.max(...gaps)).toBeLessThan(0.005);
  });
});

describe('the lower bound', () => {
  it('of the sum of routes holds for every plan, with idle routes or without', () => {
    fc.assert(
      fc.property(smallPlanes, (network) => {
        const { allBusy, anyIdle } = leastTotals(network);
        const all = allTours(network);
        const least = (some) => Math.min(...some.map(({ lengths }) => lengths.reduce((sum, length) => sum + length)));
        expect(anyIdle).toBeLessThanOrEqual(least(all) + 1e-6);
        expect(allBusy).toBeLessThanOrEqual(least(all.filter(({ lengths }) => lengths.every(Boolean))) + 1e-6);
      }),
      campaign(40),
    );
  });

  it.each([1, 2, 3])(
    'of one tour is within 2% of the shortest, where a spanning tree is far under it (seed %i)',
    (seed) => {
      const network = planeOf(seed, 12, 1);
      expect(leastTotals(network).allBusy / longest(exactTours(network))).toBeGreaterThan(0.98);
    },
  );

  it.each([false, true])(
    'is never above the exact optimum with no waits, where the arms cannot meet (gantry: %s)',
    (isGantry) => {
      fc.assert(
        fc.property(recipes, (recipe) => {
          const small = { ...recipe, armCount: Math.min(4, recipe.armCount), count: recipe.count % 13 };
          const { field, parameters } = worldOf(small, isGantry);
          const apart = { ...parameters, min_separation: 0.0005, carriage_width: 0, tool_body: [0, 0] };
          const workspace = workspaceFor({ points: field.points.filter(([x]) => !Number.isNaN(x)) }, apart);
          expect(lowerBound(workspace)).toBeLessThanOrEqual(longest(exactTours(workspace.hopTimes.network)) + 1e-3);
        }),
        campaign(40),
      );
    },
  );

  it('counts the handovers in a strip of rail that holds one arm at a time', () => {
    const points = Array.from({ length: 12 }, (_, i) => [0.6, 0.1 * i, 0.9]);
    const plan = planField({ points }, railOf(4));
    // Each pick with its strokes, and a second to the next flower, which is sooner than another arm could close up.
    expect(plan.lower_bound).toBeGreaterThan(12 * 3.6 + 11);
    expect(plan.lower_bound).toBeLessThanOrEqual(plan.cycle_time);
  });
});
