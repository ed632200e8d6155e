import type { Random } from '../model/random.js';

export const uniform = (random: Random, low: number, high: number): number => low + (high - low) * random();

export const normal = (random: Random): number =>
  Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
