import { gcodeFile } from '../../gcode/write.js';
import { chooseFlowers, type Briefing } from '../../harvest/briefing.js';
import { seenPart } from '../../harvest/scene/seen-part.js';
import { InputError } from '../../model/errors.js';
import { between, toMetres, type Box, type Point } from '../../model/geometry.js';
import { picksOf, type Field, type Plan } from '../../model/plan.js';
import { pointsIn } from '../../model/sensing.js';
import { counted } from '../../model/text.js';
import { showSeconds } from '../../model/time.js';
import type { Parameters } from '../../parameters/index.js';
import { robotOf } from '../../parameters/robot.js';
import { perceiveViews, type Perceived } from '../../perception/perceive.js';
import { planInTime, planWithTimeline } from '../../runtime/planner.js';
import { pathOf, timelineOf, type Timeline } from '../../safety/timeline.js';
import {
  columnsIn,
  messageOfPlan,
  PLAN_TYPE,
  planOfMessage,
  pointMessage,
  pointOrNull,
  type PlanLabel,
  type PlanMessage,
} from '../plan-message.js';
import { decode, encode } from '../rcl/codec.js';
import { stampOf, type Header } from '../../harvest/scene/stamp.js';
import { markersFor } from '../view/markers.js';
import { perceptionMarkers } from '../view/perception-markers.js';
import { emptyMap, readPoints, type Points } from './points.js';

// Plans cross between threads as JSON text, which is several times quicker to read than a cloned object.

/** A nav_msgs/Path and a std_msgs/String of G-code for each arm. */
export type Outline = readonly { readonly path: Uint8Array; readonly gcode: Uint8Array }[];

export interface Planned {
  readonly id: string;
  readonly bytes: Uint8Array;
  readonly outline: Outline;
  /** A visualization_msgs/MarkerArray of what the cameras saw. */
  readonly perception: Uint8Array;
  readonly summary: string;
  /** The part of the reach that the cameras had in view. */
  readonly coverage?: Box;
}

const UPRIGHT = { x: 0, y: 0, z: 0, w: 1 };

function outlineOf(plan: Plan, parameters: Parameters, header: Header, read?: Timeline): Outline {
  const robot = robotOf(parameters);
  return (read ?? timelineOf(plan, robot)).arms.map((timeline, index) => {
    const poseAt = (point: Point): object => ({
      header,
      pose: { position: pointMessage(toMetres(point)), orientation: UPRIGHT },
    });
    return {
      path: encode('nav_msgs/Path', { header, poses: pathOf(timeline).map(poseAt) }),
      gcode: encode('std_msgs/String', { data: gcodeFile(plan, robot.arms[index].name, robot) }),
    };
  });
}

function summaryOf({ arms, skipped, cycle_time }: Plan): string {
  const reasons = [...new Set(skipped.map(({ reason }) => reason))].map(
    (reason) => `${skipped.filter((point) => point.reason === reason).length} ${reason}`,
  );
  const picks = counted(arms.flatMap(picksOf).length, 'pick');
  return `${picks} in ${showSeconds(cycle_time)}${reasons.length ? `; skipped ${reasons.join(', ')}` : ''}`;
}

function perceived(given: PlanJob['sightings'], parameters: Parameters): Perceived {
  const sightings: typeof given = given.map((sighting) => (sighting.again ? readPoints(sighting.again) : sighting));
  const frames = sightings.flatMap(({ topic: camera, points, unripe = [] }) =>
    points ? [{ camera, points: pointsIn(points).map((at) => pointOrNull(...at)), unripe: pointsIn(unripe) }] : [],
  );
  const views = sightings.flatMap(({ view }) => view ?? []);
  const { field, evidence } = perceiveViews(frames, views, parameters, emptyMap(parameters));
  const exact = sightings.flatMap(({ columns }) => columnsIn(columns));
  return { field: { ...field, obstacles: exact.concat(field.obstacles ?? []) }, evidence };
}

export interface PlanJob {
  readonly sightings: readonly (Points & { readonly topic?: string })[];
  readonly parameters: Parameters;
  readonly label: PlanLabel;
  readonly briefing?: Briefing;
  /** Shared memory, set to 1 when nobody wants this plan any more. */
  readonly abandoned: Int32Array;
}

export function planSightings({ sightings, parameters, label, briefing, abandoned }: PlanJob): Planned {
  function outOfTime(): boolean {
    if (Atomics.load(abandoned, 0)) throw new Error('newer points came');
    return false;
  }
  outOfTime();
  const { field, evidence } = perceived(sightings, parameters);
  const chosen = chooseFlowers(field, briefing?.flowers ?? [], parameters);
  const { plan, timeline } = planWithTimeline(chosen, parameters, { outOfTime });
  return {
    id: label.id,
    bytes: encode(PLAN_TYPE, messageOfPlan(plan, label)),
    outline: outlineOf(plan, parameters, label.header, timeline),
    perception: encode('visualization_msgs/MarkerArray', perceptionMarkers(plan, evidence, parameters, stampOf(0))),
    summary: summaryOf(plan),
    coverage: seenPart(
      sightings.flatMap(({ image }) => image ?? []),
      field.points,
      parameters,
    ),
  };
}

/** Plans a made-up field and drops the result, so that the first real one finds the code compiled. */
export function warmUp(parameters: Parameters): void {
  const points = Array.from({ length: 24 }, (_, i) => {
    const { reach_min: min, reach_max: max } = parameters.arm[parameters.arms[i % parameters.arms.length]];
    return [0.618, 0.414, 0.236].map((step, axis) => between(min, max, 0.1 + ((i * step) % 1) * 0.7)[axis]);
  });
  try {
    planSightings({
      sightings: [{ points: Float64Array.from(points.flat()), columns: new Float64Array() }],
      parameters: { ...parameters, time_limit: 0.2 },
      label: { header: { stamp: stampOf(0), frame_id: parameters.frame_id }, id: '' },
      abandoned: new Int32Array(new SharedArrayBuffer(4)),
    });
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
}

export function readPlan(bytes: Uint8Array): { id: string; json: string } {
  const message = decode<PlanMessage>(PLAN_TYPE, bytes);
  return { id: message.id, json: JSON.stringify(planOfMessage(message)) };
}

export const encodePlan = ({ plan, label }: { plan: Plan; label: PlanLabel }): Uint8Array =>
  encode(PLAN_TYPE, messageOfPlan(plan, label));

export function replan(job: { field: Field; alreadyPicked: readonly number[]; parameters: Parameters }): string {
  return JSON.stringify(planInTime(job.field, job.parameters, { alreadyPicked: job.alreadyPicked }));
}

/** Gives nothing for a plan whose id is among the `known`. */
export function outlinePlan(job: { bytes: Uint8Array; known: string[]; parameters: Parameters }): Outline | undefined {
  const message = decode<PlanMessage>(PLAN_TYPE, job.bytes);
  return job.known.includes(message.id) ? undefined : outlineOf(planOfMessage(message), job.parameters, message.header);
}

export interface PlanProgress {
  readonly plan_id: string;
  readonly picked: readonly number[];
}

/** A visualization_msgs/MarkerArray. The progress counts only if it is this plan's. A stamp of zero never expires. */
export function drawPlan(job: { bytes: Uint8Array; progress: PlanProgress; parameters: Parameters }): Uint8Array {
  const message = decode<PlanMessage>(PLAN_TYPE, job.bytes);
  const picked = new Set(message.id === job.progress.plan_id ? job.progress.picked : []);
  return encode(
    'visualization_msgs/MarkerArray',
    markersFor(planOfMessage(message), job.parameters, picked, stampOf(0)),
  );
}
