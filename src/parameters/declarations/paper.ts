import { flag } from '../declare.js';

export const PAPER = {
  'ltsaco.rebalance': flag(true, "Share out the collision-prone zone by load; false keeps K-means' clusters."),
};
