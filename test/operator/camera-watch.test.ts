import { expect, test } from 'vitest';
import { CameraWatch } from '../../src/operator/camera-watch.js';
import { resolveParameters } from '../../src/parameters/index.js';

/** The detector's health, so many seconds after the last of some frames at 10 Hz. */
function healthAfter(seconds: number, frames: number, hasPublisher: boolean, overrides = {}) {
  const watch = new CameraWatch(() => hasPublisher);
  for (let frame = 1 - frames; frame <= 0; frame++) watch.hear('Detector', 'detections', frame / 10);
  return watch.checklist(resolveParameters(overrides), seconds)[0].health;
}

test('a stream that has ended is a fault within four seconds, even while ROS still lists its publisher', () => {
  expect([1, 4].map((seconds) => healthAfter(seconds, 100, true))).toEqual(['ok', 'fault']);
});

test('a detector that may rest is a fault only once its publisher has gone', () => {
  for (const [frames, overrides] of [
    [30, { 'fusion.frames': 30 }],
    [100, { 'detections.bare_after': 3 }],
  ] as const)
    expect([true, false].map((isThere) => healthAfter(4, frames, isThere, overrides))).toEqual(['unknown', 'fault']);
  expect(healthAfter(4, 0, true)).toBe('unknown');
});
