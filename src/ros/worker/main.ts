import { parentPort } from 'node:worker_threads';
import { InputError, messageOf } from '../../model/errors.js';
import { prepareCodec as prepare } from '../rcl/codec.js';
import { drawPlan, encodePlan, outlinePlan, planSightings, readPlan, replan, warmUp } from './plans.js';
import { readPoints } from './points.js';

/** None of these touches rclnodejs, which crashes outside the main thread. */
const JOBS = { drawPlan, encodePlan, outlinePlan, planSightings, prepare, readPlan, readPoints, replan, warmUp };

export type Jobs = typeof JOBS;
export type Reply = { result: unknown } | { error: string; isInput: boolean };

function buffersIn(value: unknown): ArrayBuffer[] {
  if (ArrayBuffer.isView(value)) return [value.buffer as ArrayBuffer];
  return typeof value === 'object' && value !== null ? Object.values(value).flatMap(buffersIn) : [];
}

parentPort?.on('message', ({ name, input }: { name: keyof Jobs; input: never }) => {
  try {
    const result = JOBS[name](input);
    parentPort?.postMessage({ result } satisfies Reply, buffersIn(result));
  } catch (error) {
    parentPort?.postMessage({ error: messageOf(error), isInput: error instanceof InputError } satisfies Reply);
  }
});
