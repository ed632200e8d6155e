import { CAMERA } from '../../dist/simulation/camera.js';
import { perceive, resolveParameters, type Point } from '../../dist/index.js';
import { cloudsOf, crop, flowersOf, framesOf, ripe } from '../../test/perception/stop.js';
import { atMost } from '../print.js';

/** The best of several runs, in milliseconds, which other work on the computer disturbs least. */
function timeOf(work: () => unknown, runs: number) {
  const times = Array.from({ length: 2 * runs }, () => {
    const start = performance.now();
    work();
    return performance.now() - start;
  });
  return Math.min(...times);
}

/** 115 flowers to each stretch of 1.2 m give about 100 detections a frame. */
function fusing(stretches: number, frames: number) {
  const heads = Array.from({ length: 115 }, (_, k) =>
    ripe([(k * 0.7548777) % 1.2, (k * 0.5698403) % 1.2, 0.5 + ((k * 0.4142136) % 0.4)]),
  );
  const parts = Array.from({ length: stretches }, (_, k) => framesOf(heads, frames, CAMERA, k));
  const shifted = (frame: number) =>
    parts.flatMap((part, k) => part[frame].points.map(([x, y, z]): Point => [x, y + 1.2 * k, z]));
  const observation = { frames: Array.from({ length: frames }, (_, frame) => ({ points: shifted(frame) })) };
  const parameters = resolveParameters({ 'fusion.frames': frames });
  return timeOf(() => perceive(observation, parameters), stretches * frames > 30 ? 5 : 25);
}

/** With `leaves`, every pixel over the work area is high enough to count, as in a closed canopy. */
function cleaning(scale: number, leaves: boolean) {
  const [width, height, focal] = [CAMERA.width, CAMERA.height, CAMERA.focal].map((pixels) =>
    Math.round(pixels * Math.sqrt(scale)),
  );
  const [heads, parameters] = [crop(1), resolveParameters()];
  const boxes = leaves ? [{ min: [-9, -9, 0] as Point, max: [9, 9, 0.4] as Point }] : [];
  const observation = {
    frames: [{ points: flowersOf(heads) }],
    clouds: cloudsOf(heads, { boxes, camera: { ...CAMERA, width, height, focal } }),
  };
  return timeOf(() => perceive(observation, parameters), scale > 1 ? 3 : 12);
}

export function speed() {
  const fused = fusing(1, 30);
  atMost('fusing 30 frames of 100 detections, ms', fused, 20);
  atMost('ten times the detections, times as long', fusing(10, 30) / fused, 15);
  atMost('ten times the frames, times as long', fusing(1, 300) / fused, 15);
  for (const leaves of [false, true]) {
    const cleaned = cleaning(1, leaves);
    atMost(`cleaning and folding 640 x 480, ${leaves ? 'closed canopy' : 'bare ground'}, ms`, cleaned, 66);
    atMost('ten times the pixels, times as long', cleaning(10, leaves) / cleaned, 15);
  }
}
