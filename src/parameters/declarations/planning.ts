import { choice, double, integer } from '../declare.js';

export const PLANNING = {
  solver: choice(
    ['fastest', 'ltsaco', 'aco', 'dcaco', 'iaco'],
    'fastest',
    "The method that shares out and orders the flowers. aco, dcaco and iaco are reconstructions of the paper's baselines.",
  ),
  trajectory: choice(['bezier', 'parallelogram', 'gate'], 'bezier', 'The shape of a hop between two flowers.'),
  seed: integer(1, 'The same input, parameters and seed give the same plan.', { min: 0, max: 2 ** 32 - 1 }),
  effort: double(1, 'Scales the number of search iterations of the fastest solver.', { min: 0, max: 1000 }),
  time_limit: double(0, 'Ends the search early with its best plan so far; 0 is no limit.', {
    unit: 's',
    min: 0,
    max: 3600,
  }),
  threads: integer(0, 'The most threads used for planning; 0 allows one for each core. It does not change the plan.', {
    min: 0,
    max: 64,
  }),
  merge_distance: double(0.01, 'A point this close to an earlier one is skipped as a duplicate.', {
    unit: 'm',
    min: 0,
    max: 1,
  }),
  crowded: choice(
    ['pick', 'skip'],
    'pick',
    'Whether to pick a flower that has a taller neighbour within clearance_radius.',
  ),
  obstacle_cell: double(0.01, 'The cell size of the height map that holds the obstacles.', {
    unit: 'm',
    min: 0.005,
    max: 0.2,
  }),
  stroke_radius: double(0.01, 'A flower with an obstacle overhead within this x-y distance is skipped.', {
    unit: 'm',
    min: 0,
    max: 1,
  }),
  junction_deviation: double(0.00001, "The controllers' junction deviation (Grbl's $11), which sets corner speeds.", {
    unit: 'm',
    min: 0.000001,
    max: 0.001,
  }),
  chord_tolerance: double(0.00005, 'How far a G1 chord may stray from its Bézier curve.', {
    unit: 'm',
    min: 0.000005,
    max: 0.001,
  }),
  corner_load: double(4, 'Sideways acceleration allowed in a curve, as a multiple of `acceleration`.', {
    min: 0.1,
    max: 10,
  }),
};
