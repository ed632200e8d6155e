import { double, flag, integer } from '../declare.js';

/** The `ltsaco.*` values serve all four colony solvers, except where a description names one. */
export const PAPER = {
  'ltsaco.rebalance': flag(true, "Share out the collision-prone zone by load; false keeps K-means' clusters."),
  'ltsaco.kmeans': flag(true, 'Split the field by K-means; false gives each flower to the nearest home.'),
  'ltsaco.dynamic_heuristic': flag(true, 'Use the dynamic-weight heuristic (ltsaco only); false uses 1 / distance.'),
  'ltsaco.two_opt': flag(true, "Finish each arm's best tour with 2-opt (ltsaco only)."),
  'ltsaco.ants': integer(0, 'Ants in each colony (m); 0 is one for each of its flowers.', { min: 0, max: 10000 }),
  'ltsaco.iterations': integer(100, 'Iterations of each colony (G).', { min: 1, max: 100000 }),
  'ltsaco.alpha': double(1, "Exponent of the pheromone in an ant's choice.", { min: 0, max: 10 }),
  'ltsaco.beta': double(9, "Exponent of the heuristic in an ant's choice.", { min: 0, max: 20 }),
  'ltsaco.rho': double(0.4, 'Share of the pheromone that evaporates in each iteration.', { min: 0, max: 1 }),
  'ltsaco.lambda': double(0.1, 'Steepness of the switch from the global to the local heuristic.', { min: 0, max: 100 }),
  'ltsaco.switch_at': double(0.5, 'Midpoint of that switch (t0), as a share of the iterations.', { min: 0, max: 1 }),
  'ltsaco.initial_pheromone': double(1, 'Pheromone on every edge at the start.', { min: 0.000001, max: 1000000 }),
  'ltsaco.deposit': double(1, "An ant lays this, divided by its tour's length, on each edge that it took.", {
    unit: 'm',
    min: 0,
    max: 1000,
  }),
  'ltsaco.kmeans_runs': integer(10, 'Runs of K-means; the one with the tightest clusters is kept.', {
    min: 1,
    max: 100,
  }),
  'ltsaco.kmeans_iterations': integer(100, 'Most iterations of K-means.', { min: 1, max: 10000 }),
  'ltsaco.large_above': integer(100, 'An arm with more flowers than this gets a smaller colony, to save time.', {
    min: 2,
    max: 1000,
  }),
  'ltsaco.large_ants': integer(25, 'Ants in that smaller colony, if `ltsaco.ants` is 0.', { min: 1, max: 10000 }),
  'ltsaco.large_candidates': integer(16, 'How many of the nearest flowers an ant of that colony chooses from.', {
    min: 1,
    max: 200,
  }),
  'dcaco.final_beta': double(2, 'In dcaco, beta falls to this along half a cosine.', { min: 0, max: 20 }),
  'iaco.rho_decay': double(0.95, 'In iaco, an iteration with no better tour multiplies rho by this.', {
    min: 0,
    max: 1,
  }),
  'iaco.min_rho': double(0.1, 'In iaco, rho falls no lower than this.', { min: 0, max: 1 }),
};
