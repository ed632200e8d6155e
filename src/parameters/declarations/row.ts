import { choice, double, flag, integer, text, type ValuesOf } from '../declare.js';

const TOPIC = /^(~?\/)?[A-Za-z_]\w*(\/[A-Za-z_]\w*)*$/;

export const isTopicName = (name: string): boolean => TOPIC.test(name);

/** Read by both nodes. */
export const BASE = {
  odom_topic: text('', "The base's nav_msgs/Odometry topic. If set, the arms stop when the base moves.", {
    fixed: true,
    problem: (topic) => (!topic || isTopicName(topic) ? undefined : 'must be a topic name such as odom'),
  }),
  'base.odom_timeout': double(
    0.5,
    'The arms stop if the odometry is silent for this long, or its stamps are this far off.',
    {
      unit: 's',
      min: 0.02,
      max: 60,
    },
  ),
  'base.still_speed': double(
    0.01,
    'A twist under this, plus its measured noise, counts as standing still. A turn counts by the speed of a point 1 m from its centre.',
    {
      unit: 'm/s',
      min: 0,
      max: 1,
    },
  ),
  'base.max_shift': double(
    0.005,
    'The base counts as moving once its pose, or its twist added up, puts it this far from where it stood.',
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
    "Refuse to plan if the gantry in the depth images shows that depths have drifted this far. It applies until a tool's tip is seen. 0 turns this off.",
    { unit: 'm', min: 0, max: 0.2, fixed: true },
  ),
};

/** Read by the bridge node alone. */
export const ROW = {
  'base.drift': double(0.02, 'How far the odometry may be off, as a share of the distance driven.', { min: 0, max: 1 }),
  'base.row_direction': choice(
    ['+y', '-y', '+x', '-x'],
    '+y',
    'The axis of the robot frame along which the base drives.',
  ),
  'base.overlap': double(0.05, 'How far the next station should overlap this one, in the advised next_drive.', {
    unit: 'm',
    min: 0,
    max: 100,
  }),
  'base.stop_time': double(10, 'How long it takes to drive on, stand and look.', { unit: 's', min: 0, max: 3600 }),
  'harvest.passes': integer(1, 'The most times that a goal looks at its station and picks the flowers that are left.', {
    min: 1,
    max: 100,
  }),
  'harvest.max_attempts': integer(2, 'The most times that one flower is tried.', { min: 1, max: 100 }),
  'harvest.retry': flag(
    false,
    'If the tool reports a failed pick, try again at once. A further pass is then made only for flowers in doubt.',
  ),
  'harvest.stop_on_failures': flag(false, 'Stop when picks fail far more often than before, on all arms or on one.'),
  'camera.max_drift': double(
    0,
    "Correct the camera's drift from where it sees the tools' tips (NAME/tip), and stop if the correction grows beyond this. 0 turns this off.",
    { unit: 'm', min: 0, max: 0.2, fixed: true },
  ),
  'harvest.min_rate': double(20, 'A further pass is made only if it promises at least this many flowers an hour.', {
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
    'A std_srvs/Trigger service that makes each pick, in place of tool_on and tool_off. With pick, the arm left calls left/pick.',
    {
      fixed: true,
      problem: (name) =>
        !name || (isTopicName(name) && /^\w/.test(name)) ? undefined : 'must be a relative name such as pick',
    },
  ),
  'tool.timeout': double(10, 'A tool service that takes longer has a fault.', { unit: 's', min: 0.01, max: 3600 }),
  'tool.input': text(
    '',
    'A Grbl input that comes on when a pick works, by its letter in Pn:, such as P for the probe.',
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
