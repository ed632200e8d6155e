import { double, flag, text, texts } from '../declare.js';
import { isTopicName } from './row.js';

const SCORE = { min: -1e12, max: 1e12 };

function topicsProblem(topics: readonly string[]): string | undefined {
  if (topics.length < 1 || topics.length > 16) return 'must list 1 to 16 topics';
  if (new Set(topics).size < topics.length) return 'must not repeat a topic';
  return topics.every(isTopicName) ? undefined : 'must hold topic names such as camera_1/flowers';
}

/** Read by the planner node alone. */
export const PLANNER_NODE = {
  point_topics: texts(['picking_points'], 'PointCloud2 topics of picking points. A plan needs a cloud from each.', {
    fixed: true,
    problem: topicsProblem,
  }),
  obstacle_topics: texts(['obstacles'], 'PointCloud2 topics of obstacles. The latest cloud of each counts.', {
    fixed: true,
    problem: topicsProblem,
  }),
  detection_topics: texts(
    ['detections'],
    'Detection3DArray topics. If there are several, a plan waits for all of them.',
    {
      fixed: true,
      problem: topicsProblem,
    },
  ),
  detection_2d_topics: texts(
    ['detections_2d'],
    'Detection2DArray topics. The first takes its depths from the first of depth_topics, and so on.',
    { fixed: true, problem: topicsProblem },
  ),
  depth_topics: texts(
    ['depth/image'],
    'Depth Image topics, each with its camera_info beside it. They give the obstacles, and the depths of 2-D detections.',
    { fixed: true, problem: topicsProblem },
  ),
  'detections.max_lag': double(0.5, 'How far apart the stamps of a Detection2DArray and its depth image may be.', {
    unit: 's',
    min: 0,
    max: 3600,
  }),
  'detections.bare_after': double(
    0,
    'For a detector that is silent when it sees no flower. After this much silence in a goal, while depth images arrive, the station counts as empty. 0 turns this off.',
    { unit: 's', min: 0, max: 3600 },
  ),
  'depth.required': flag(
    false,
    'Plan only with a depth image that was taken at this station, and is neither frozen nor nearly empty.',
  ),
  'fusion.patience': double(
    0,
    'If a detector falls silent for this long, plan with the frames so far. 0 waits for all of fusion.frames.',
    {
      unit: 's',
      min: 0,
      max: 3600,
    },
  ),
  merge_window: double(
    0.3,
    'Points on different topics are planned together if they arrive within this time, or within 1.5 periods of their stream.',
    {
      unit: 's',
      min: 0,
      max: 60,
    },
  ),
  ripe_field: text(
    '',
    'The PointCloud2 field, such as a score or a class, that marks ripe flowers. Empty takes all points.',
  ),
  ripe_min: double(0.5, 'A point whose ripe_field is below this is an obstacle.', SCORE),
  ripe_max: double(SCORE.max, 'A point whose ripe_field is above this is an obstacle.', SCORE),
  transform_timeout: double(1, 'How long a cloud waits for its transform.', { unit: 's', min: 0, max: 60 }),
  max_obstacle_age: double(
    0,
    'Plan only if the latest cloud of every obstacle topic is this recent, by its arrival and its stamp. Maps used beside a depth camera are exempt. 0 turns this off.',
    {
      unit: 's',
      min: 0,
      max: 3600,
    },
  ),
};

/** Read by the bridge node alone. */
export const BRIDGE_NODE = {
  harvest_timeout: double(30, 'How long a harvest goal waits for fresh points and their plan.', {
    unit: 's',
    min: 0.1,
    max: 3600,
  }),
};

export const ROS = {
  use_sim_time: flag(false, 'Take the time from /clock.', { fixed: true }),
  max_plan_age: double(60, 'The bridge starts no plan whose points were seen longer ago than this.', {
    unit: 's',
    min: 0.1,
    max: 86400,
  }),
  ...PLANNER_NODE,
  ...BRIDGE_NODE,
};
