import { choice, double, integer, text, type ValuesOf } from '../declare.js';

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
  'base.still_speed': double(0.01, 'A base that is faster than this is moving. A turn counts by its speed 1 m out.', {
    unit: 'm/s',
    min: 0,
    max: 1,
  }),
  'base.max_shift': double(0.005, 'So is a base that has crept this far from where it came to stand.', {
    unit: 'm',
    min: 0.0001,
    max: 1,
  }),
  'base.settle_time': double(0.5, 'How long the base must have stood before points count.', {
    unit: 's',
    min: 0.02,
    max: 600,
  }),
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

/** Whether flowers are known again from one look to the next. */
export const remembersFlowers = (values: RowValues): boolean =>
  values.odom_topic !== '' || values['harvest.passes'] > 1;

/** Whether anything but the end of its dwell tells how a pick went. */
export const checksPicks = (values: RowValues): boolean =>
  remembersFlowers(values) || values['tool.service'] + values['tool.input'] !== '';
