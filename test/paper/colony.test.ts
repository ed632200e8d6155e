import { describe, expect, it } from 'vitest';
import { distance, type Point } from '../../src/model/geometry.js';
import { seededRandom } from '../../src/model/random.js';
import { Ant } from '../../src/planning/solvers/paper/ant.js';
import { edgesOf } from '../../src/planning/solvers/paper/edges.js';
import { nodesOf, tourInOrder, tourLength, twoOpt } from '../../src/planning/solvers/paper/tour.js';
import { variantOf } from '../../src/planning/solvers/paper/variants.js';
import { Weights } from '../../src/planning/solvers/paper/weights.js';
import { ltsaco, scattered, sorted } from './problems.js';

describe('the heuristic (Eq. 8 to 10)', () => {
  it('has 1 / d(i,j) and the mean of 1 / d(j,k) over the other nodes', () => {
    const { local, global } = edgesOf(nodesOf([0, 10, 30, 60].map((z): Point => [0, 0, z])), 3);
    expect(local[1]).toBeCloseTo(1 / 10, 12);
    expect(global[1]).toBeCloseTo((1 / 20 + 1 / 50) / 2, 12);
  });

  it('turns from the global term to the local one halfway through', () => {
    const shareAt = (iteration: number) => variantOf(ltsaco()).tuning(iteration, 0).localShare;
    expect(shareAt(10)).toBeCloseTo(0.017986, 6);
    expect(shareAt(50)).toBe(0.5);
    expect(shareAt(100)).toBeCloseTo(0.993307, 6);
  });
});

describe('the baselines', () => {
  it('dcaco anneals beta along a cosine', () => {
    const { tuning } = variantOf(ltsaco({ solver: 'dcaco', 'dcaco.final_beta': 5 }));
    expect([1, 26, 51].map((iteration) => +tuning(iteration, 0).beta.toFixed(3))).toEqual([9, 8.414, 7]);
  });

  it('iaco lowers rho as the search stalls, down to a floor', () => {
    const { tuning } = variantOf(ltsaco({ solver: 'iaco', iaco: { rho_decay: 0.5, min_rho: 0.06 } }));
    expect([0, 1, 2, 3].map((stalls) => tuning(10, stalls).rho)).toEqual([0.4, 0.2, 0.1, 0.06]);
  });
});

describe('an ant', () => {
  it.each([
    ['all nodes', 9],
    ['its candidates', 7],
  ])('chooses among %s in proportion to their weights (Eq. 6)', (_, candidates) => {
    const nodes = nodesOf(scattered(10));
    const edges = edgesOf(nodes, candidates);
    const weights = new Weights(edges);
    const random = seededRandom(1);
    weights.others.set(edges.local.map((local) => (local > 0 ? 1 + 3 * random() : 0)));
    const given = weights.others.slice();
    weights.setFavouritesApart();

    const ant = new Ant(nodes, edges, weights, random);
    const seen = new Float64Array(given.length);
    const expected = new Float64Array(given.length);
    for (let walk = 0; walk < 30_000; walk++) {
      ant.walk(walk % 10);
      ant.tour.forEach((at, place) => {
        const row = Array.from({ length: edges.width }, (_, i) => at * edges.width + i);
        const open = row.filter((edge) => ant.tour.indexOf(edges.to[edge]) > place);
        const total = open.reduce((sum, edge) => sum + given[edge], 0);
        for (const edge of open) {
          expected[edge] += given[edge] / total;
          if (edges.to[edge] === ant.tour[place + 1]) seen[edge]++;
        }
      });
    }
    const deviations = [...seen].map(
      (count, edge) => Math.abs(count - expected[edge]) / Math.sqrt(expected[edge] || 1),
    );
    expect(Math.max(...deviations)).toBeLessThan(4);
  });

  it('has the nearest nodes as its candidates, each edge linked to its way back', () => {
    const points = scattered(30);
    const { to, reverse } = edgesOf(nodesOf(points), 4);
    points.forEach((from, node) => {
      const byDistance = [...points.keys()].sort((a, b) => distance(from, points[a]) - distance(from, points[b]));
      expect([...to.subarray(4 * node, 4 * node + 4)]).toEqual(byDistance.slice(1, 5));
    });
    const linked = [...to.keys()].filter((edge) => reverse[edge] >= 0);
    expect(linked.length).toBeGreaterThan(60);
    expect(linked.map((edge) => reverse[reverse[edge]])).toEqual(linked);
  });
});

describe('2-opt', () => {
  it('leaves no reversal that would shorten the tour', () => {
    const nodes = nodesOf(scattered(40));
    const tour = tourInOrder(40);
    twoOpt(nodes, tour, () => false);
    expect(sorted(tour)).toEqual([...tour.keys()]);
    for (let first = 0; first < 40; first++)
      for (let end = first + 2; end <= 40; end++) {
        const other = tour.slice();
        other.subarray(first, end).reverse();
        expect(tourLength(nodes, other)).toBeGreaterThan(tourLength(nodes, tour) - 1e-6);
      }
  });

  it('gives up a large tour when time is out', () => {
    const nodes = nodesOf(scattered(1000));
    const [cut, finished] = [true, false].map((isOut) => {
      const tour = tourInOrder(1000);
      twoOpt(nodes, tour, () => isOut);
      return tourLength(nodes, tour);
    });
    expect(cut).toBeGreaterThan(2 * finished);
  });
});
