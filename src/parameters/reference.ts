import { CONTROL } from './declarations/control.js';
import { PAPER } from './declarations/paper.js';
import { GANTRY, PERCEPTION } from './declarations/perception.js';
import { PLANNING } from './declarations/planning.js';
import { DEFAULT_ARMS, REQUIRED_ARM_KEYS, ROBOT } from './declarations/robot.js';
import { ROS } from './declarations/ros.js';
import { BASE, ROW } from './declarations/row.js';
import type { Declaration, ParameterType } from './declare.js';
import { ARM_DECLARATIONS, DECLARATIONS, declarationsFor } from './index.js';

type Entries = readonly (readonly [name: string, declaration: Declaration])[];

const COMMENT_WIDTH = 116;

/** What a first row needs, in the order that a user meets it: the robot, its tool, its controllers, the camera, the row. */
export const FIRST_ROW = [
  'arms',
  'arm.NAME.home',
  'arm.NAME.reach_min',
  'arm.NAME.reach_max',
  'min_separation',
  'tool_body',
  'tool_on',
  'tool_off',
  'pick_time',
  'clearance_radius',
  'clearance_height',
  'arm.NAME.port',
  'arm.NAME.origin',
  'speed',
  'depth_topics',
  'detections.classes',
  'fusion.frames',
  'depth.required',
  'brush_width',
  'gantry.parts',
  'odom_topic',
  'base.row_direction',
  'harvest.passes',
];

const ARM_ENTRIES: Entries = Object.entries<Declaration>(ARM_DECLARATIONS);

function groups(): [title: string, entries: Entries][] {
  const titled = {
    Robot: { ...ROBOT, ...GANTRY },
    Perception: PERCEPTION,
    Planning: PLANNING,
    "The paper's solvers": PAPER,
    Controllers: CONTROL,
    ROS,
    'Along a row': { ...BASE, ...ROW },
  };
  const other = Object.entries<Declaration>(DECLARATIONS).filter(
    ([name]) => !Object.values(titled).some((group) => name in group),
  );
  const all = Object.entries(titled).map(([title, group]): [string, Entries] => [
    title,
    Object.entries<Declaration>(group),
  ]);
  return other.length ? [...all, ['Other', other]] : all;
}

/** Without an exponent, which the YAML 1.1 parser of launch files would take for text. */
const numberText = (value: number, isDouble: boolean): string =>
  value.toLocaleString('en-US', {
    useGrouping: false,
    minimumFractionDigits: Number(isDouble),
    maximumFractionDigits: 20,
  });

export function yamlValue(value: unknown, type: ParameterType): string {
  if (Array.isArray(value)) return `[${value.map((item) => yamlValue(item, type)).join(', ')}]`;
  if (typeof value === 'number') return numberText(value, type !== 'integer');
  return typeof value === 'string' ? `'${value.replaceAll("'", "''")}'` : String(value);
}

function allowed({ choices, min, max, unit }: Declaration): string {
  if (choices) return choices.join(', ');
  const [low, high] = [min, max].map((bound) => (bound === undefined ? undefined : numberText(bound, false)));
  const range = low && high ? `${low} to ${high}` : low ? `from ${low}` : high && `up to ${high}`;
  return [range, unit].filter(Boolean).join(' ');
}

function comment(text: string, indent: string): string[] {
  const line = new RegExp(`\\S.{0,${COMMENT_WIDTH - indent.length}}(?=\\s|$)|\\S+`, 'g');
  return (text.match(line) ?? []).map((part) => `${indent}# ${part}`);
}

function yamlLines(name: string, declaration: Declaration, indent: string, isExplained = true): string[] {
  const { description, type, shipped: value = declaration.default } = declaration;
  const range = allowed(declaration);
  // ROS cannot parse an empty list, and a value here would overrule the launch file's use_sim_time.
  const isCommentedOut = name === 'use_sim_time' || (Array.isArray(value) && value.length === 0);
  return [
    ...(isExplained ? comment(range ? `${description} (${range})` : description, indent) : []),
    `${indent}${isCommentedOut ? '# ' : ''}${name}: ${yamlValue(value, type)}`,
  ];
}

/** config/picker.yaml: every parameter at its default, with what it means. */
export function parameterFileText(): string {
  const arms = ROBOT.arms.default;
  const defaults = declarationsFor(arms);
  const armLines = arms.flatMap((arm, index) => [
    `      ${arm}:`,
    ...ARM_ENTRIES.flatMap(([key]) =>
      yamlLines(key, defaults.get(`arm.${arm}.${key}`) as Declaration, ' '.repeat(8), index === 0),
    ),
  ]);
  const body = groups().flatMap(([title, entries], index) => [
    ...(index ? [''] : []),
    `    # ---- ${title} ----`,
    ...entries.flatMap(([name, declaration]) => yamlLines(name, declaration, '    ')),
    ...(index ? [] : ['', '    # ---- Each arm: one block for each name in `arms` ----', '    arm:', ...armLines]),
  ]);
  return [
    '# Every parameter, in metres and seconds: all at their defaults, but work_offset is declared.',
    '# One file serves both nodes and the command.',
    '# Copy it and edit the copy: `npm run parameters` writes this one from the declarations.',
    '/**:',
    '  ros__parameters:',
    ...body,
    '',
  ].join('\n');
}

const markdownTable = (rows: readonly (readonly string[])[]): string =>
  rows
    .toSpliced(
      1,
      0,
      rows[0].map(() => '---'),
    )
    .map((cells) => `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`)
    .join('\n');

function parameterTable(entries: Entries): string {
  const rows = entries.map(([name, declaration]) => {
    const { type, description, fixed, default: value } = declaration;
    const isRequired = REQUIRED_ARM_KEYS.some((key) => name === `arm.NAME.${key}`);
    const shown = isRequired ? '[by arm](#each-arm)' : `\`${yamlValue(value, type)}\``;
    return [`\`${name}\``, shown, allowed(declaration), fixed ? `${description} *Fixed.*` : description];
  });
  return markdownTable([['name', 'default', 'range', 'meaning'], ...rows]);
}

/** The tables of docs/parameters.md, in which each parameter stands once. */
function parameterTables(): string {
  const armEntries: Entries = ARM_ENTRIES.map(([key, declaration]) => [`arm.NAME.${key}`, declaration]);
  const first = [...Object.entries<Declaration>(DECLARATIONS), ...armEntries]
    .filter(([name]) => FIRST_ROW.includes(name))
    .sort(([a], [b]) => FIRST_ROW.indexOf(a) - FIRST_ROW.indexOf(b));
  const tableOfOthers = (entries: Entries): string =>
    parameterTable(entries.filter(([name]) => !FIRST_ROW.includes(name)));
  const armSection = [
    '### Each arm',
    tableOfOthers(armEntries),
    'An arm of any other name than these must set its home and its reach:',
    markdownTable([
      ['arm', ...REQUIRED_ARM_KEYS],
      ...[...DEFAULT_ARMS].map(([arm, values]) => [
        arm,
        ...REQUIRED_ARM_KEYS.map((key) => `\`${yamlValue(values[key], 'point')}\``),
      ]),
    ]),
  ];
  return [
    '## For a first row',
    parameterTable(first),
    '## The other parameters',
    ...groups().flatMap(([title, entries], index) => [
      `### ${title}`,
      tableOfOthers(entries),
      ...(index ? [] : armSection),
    ]),
  ].join('\n\n');
}

const TABLES = /(?<=<!-- tables: .* -->\n)[^]*(?=<!-- \/tables -->)/;

/** The reference page with its tables made anew. The text before and after them is kept. */
export function withFreshTables(page: string): string {
  if (!TABLES.test(page)) throw new Error('the page lacks the comments <!-- tables: ... --> and <!-- /tables -->');
  return page.replace(TABLES, () => `\n${parameterTables()}\n\n`);
}
