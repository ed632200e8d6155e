// Times one field in a process of its own, so that its peak memory is that field's alone.
// The settings take turns, so that a change in the computer's pace falls on all alike.
import { readFileSync } from 'node:fs';
import { planField, resolveParameters } from '../../dist/index.js';

const { points, settings, warmUps, seeds } = JSON.parse(readFileSync(0, 'utf8'));
const rounds = [...Array(warmUps).fill(0), ...seeds].map((seed) =>
  settings.map((overrides) => {
    const parameters = resolveParameters(overrides, { seed });
    const start = performance.now();
    planField({ points }, parameters);
    return performance.now() - start;
  }),
);
const medianOf = (_, i) =>
  rounds
    .slice(warmUps)
    .map((times) => times[i])
    .sort((a, b) => a - b)[seeds.length >> 1];
console.log(JSON.stringify({ ms: settings.map(medianOf), mb: process.resourceUsage().maxRSS / 1024 }));
