import { choice, double, flag, integer, text, type ValuesOf } from '../declare.js';

const TOPIC = /^(~?\/)?[A-Za-z_]\w*(\/[A-Za-z_]\w*)*$/;

export const isTopicName = (name: string): boolean => TOPIC.test(name);

/** Read by both nodes. */
export const BASE = {
  odom_topic: text('', "The base's nav_msgs/Odometry. Empty: the base is not watched.", {
    fixed: true,
    problem: (topic) => (!topic || isTopicName(topic) ? undefined : 'must be a topic name such as odom'),
  }),
  'base.odom_timeout': double(0.5, 'Odometry that is silent this long, or stamped this far off, stops the arms.', {
    unit: 's',
    min: 0.02,
    max: 60,
  }),
  'base.still_speed': double(
    0.01,
    'A twist below this, plus its measured noise, is no motion. A turn counts by its speed 1 m out.',
    {
      unit: 'm/s',
      min: 0,
      max: 1,
    },
  ),
  'base.max_shift': double(
    0.005,
    'A base is moving once its pose or its twist has taken it this far from where it stood.',
    {
      unit: 'm',
      min: 0.0001,
      max: 1,
    },
  ),
  'base.settle_time': double(0.5, 'How long the base must have stood before points count.', {
    unit: 's',
    min: 0.02,
    max: 600,
  }),
  'camera.max_blind_drift': double(
    0,
    'While no tip has been seen, plan nothing once the gantry shows that depths have drifted this far. 0: do not check.',
    { unit: 'm', min: 0, max: 0.2, fixed: true },
  ),
};

/** Read by the bridge node alone. */
export const ROW = {
  'base.drift': double(0.02, 'How far the odometry may be off, as a share of the way driven.', { min: 0, max: 1 }),
  'base.row_direction': choice(['+y', '-y', '+x', '-x'], '+y', 'The way that the base drives, in frame_id.'),
  'base.overlap': double(0.05, 'How much of one station the suggested next one covers again.', {
    unit: 'm',
    min: 0,
    max: 100,
  }),
  'base.stop_time': double(10, 'How long it takes to drive on, stand and look.', { unit: 's', min: 0, max: 3600 }),
  'harvest.passes': integer(1, 'How many times a goal looks at its station, and picks what stands.', {
    min: 1,
    max: 100,
  }),
  'harvest.max_attempts': integer(2, 'How often one flower is tried at most.', { min: 1, max: 100 }),
  'harvest.retry': flag(
    false,
    'Try a pick that the tool reports as failed again at once, and look again only if a flower is left in doubt.',
  ),
  'harvest.stop_on_failures': flag(false, "Stop when picks fail far more often than they did, or one arm's do."),
  'camera.max_drift': double(
    0,
    "Follow the camera's drift from its sightings on NAME/tip, and stop once it is off by more than this. 0: do not.",
    { unit: 'm', min: 0, max: 0.2, fixed: true },
  ),
  'harvest.min_rate': double(20, 'A further pass that promises fewer flowers an hour is not made.', {
    min: 0,
    max: 100000,
  }),
  'harvest.regrow_after': double(86400, 'How long after its last attempt a flower counts as a new one.', {
    unit: 's',
    min: 0,
    max: 100000000,
  }),
  'tool.service': text(
    '',
    "A std_srvs/Trigger under each arm's name that makes the pick: pick calls left/pick. Empty: tool_on does.",
    {
      fixed: true,
      problem: (name) =>
        !name || (isTopicName(name) && /^\w/.test(name)) ? undefined : 'must be a relative name such as pick',
    },
  ),
  'tool.timeout': double(10, 'A tool service that takes longer has a fault.', { unit: 's', min: 0.01, max: 3600 }),
  'tool.input': text(
    '',
    "The letter in Grbl's Pn: of an input that comes on during a pick that works, such as P for the probe.",
    {
      fixed: true,
      problem: (letter) =>
        /^(?![XYZEFRDHS])[A-Z]?$/.test(letter)
          ? undefined
          : 'must be one capital letter, and no limit or control input',
    },
  ),
};

type RowValues = ValuesOf<typeof BASE & typeof ROW>;

/** Whether anything but the end of its dwell tells how a pick went. */
export const checksPicks = (values: RowValues): boolean =>
  values['harvest.passes'] > 1 || values.odom_topic + values['tool.service'] + values['tool.input'] !== '';
