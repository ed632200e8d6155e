import { serve } from '../../runtime/thread/serve.js';
import { prepareCodec as prepare } from '../rcl/codec.js';
import { drawPlan, encodePlan, outlinePlan, planSightings, readPlan, replan, warmUp } from './plans.js';
import { readPoints } from './points.js';

/** None of these touches rclnodejs, which crashes outside the main thread. */
const JOBS = { drawPlan, encodePlan, outlinePlan, planSightings, prepare, readPlan, readPoints, replan, warmUp };

export type Jobs = typeof JOBS;

serve(JOBS);
