// Times one field in a process of its own, so that its peak memory is that field's alone.
import { readFileSync } from 'node:fs';
import { planField, resolveParameters } from '../../dist/index.js';

const { points, overrides, warmUps, runs } = JSON.parse(readFileSync(0, 'utf8'));
const parameters = resolveParameters(overrides);
const times = Array.from({ length: warmUps + runs }, () => {
  const start = performance.now();
  planField({ points }, parameters);
  return performance.now() - start;
}).slice(warmUps);
console.log(JSON.stringify({ ms: times.sort((a, b) => a - b)[runs >> 1], mb: process.resourceUsage().maxRSS / 1024 }));
