import { summaryOf } from '../../src/harvest/scene/image-summary.js';
import { Scene } from '../../src/harvest/scene/scene.js';
import { stampOf } from '../../src/harvest/scene/stamp.js';
import { seededRandom } from '../../src/model/random.js';
import { flatPoints } from '../../src/model/sensing.js';
import { resolveParameters } from '../../src/parameters/index.js';

export const VIEWPOINT = [0.6, 0.6, 2];
export const DEPTH_CAMERA = { 'fusion.frames': 30, max_obstacle_age: 5, 'depth.required': true };

/** A small picture of uneven leaves from above. `view` is the metres that it spans in x and y, 1 m from the camera. */
export function picture(seed, { view = [1.6, 1.3], holes = 0.05, scale = 1, flat = false } = {}) {
  const [width, height, random] = [64, 48, seededRandom(seed)];
  const xyz = Float32Array.from({ length: 3 * width * height }, () => NaN);
  for (let pixel = 0; pixel < width * height; pixel++) {
    const depth = scale * (flat ? 1.5 : 1.3 + 0.5 * random());
    const ray = [
      ((pixel % width) / (width - 1) - 0.5) * view[0],
      (Math.floor(pixel / width) / (height - 1) - 0.5) * view[1],
      -1,
    ];
    if (random() >= holes)
      xyz.set(
        VIEWPOINT.map((from, axis) => from + depth * ray[axis]),
        3 * pixel,
      );
  }
  return { xyz, width, viewpoint: VIEWPOINT };
}

/** A Scene in virtual time, which starts at 100 s. */
export function sceneWith(overrides = {}) {
  const parameters = resolveParameters(overrides);
  const world = { time: 100, coming: [], published: [], seesTips: false };
  const clock = { now: () => world.time, steady: () => world.time };
  const scene = new Scene({
    clock,
    isComing: (topic) => world.coming.includes(topic),
    hasPublisher: (topic) => world.published.includes(topic),
    isGantryWatched: () => !world.seesTips,
  });
  const sighting = (topic, { lag = 0, ...more }) => ({
    topic,
    arrived: world.time,
    seen: stampOf(world.time - lag),
    lag,
    columns: new Float64Array(),
    ...more,
  });
  const rig = {
    scene,
    world,
    parameters,
    frame: (points = [], { topic = 'detections', ...more } = {}) =>
      scene.putPoints(sighting(topic, { points: flatPoints(points), ...more }), parameters),
    image: (cloud, { topic = 'depth/image', ...more } = {}) =>
      scene.putObstacles(sighting(topic, { view: {}, image: summaryOf(cloud, parameters), ...more }), parameters),
    list: (numbers = [0.5, 0.5, 0.9, 0], { topic = 'obstacles', ...more } = {}) =>
      scene.putObstacles(sighting(topic, { columns: Float64Array.from(numbers), ...more }), parameters),
    goal: () => scene.expect(world.time),
    /** Lets time pass in 15 ticks a second, and calls `each` after every one. */
    run(seconds, each = () => {}) {
      for (let tick = 0; tick < Math.round(15 * seconds); tick++) {
        world.time += 1 / 15;
        each(tick);
      }
    },
    /** A detector at 15 Hz, and a camera at 5 Hz unless it is null. */
    stream(seconds, points, camera = () => picture(Math.round(100 * world.time))) {
      rig.run(seconds, (tick) => {
        if (points) rig.frame(points);
        if (camera && tick % 3 === 0) rig.image(camera());
      });
    },
    snapshot: (stillSince?) => scene.snapshot(parameters, stillSince),
    topics: () => [...new Set(rig.snapshot()?.sightings?.map(({ topic }) => topic))],
  };
  return rig;
}

/** A lack that somebody must mend. */
export const fault = (snapshot) => (snapshot?.isGathering ? undefined : snapshot?.lack);
