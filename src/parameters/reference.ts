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
const TYPE_NAMES: Record<ParameterType, string> = {
  bool: 'bool',
  integer: 'integer',
  double: 'double',
  string: 'string',
  string_array: 'string list',
  double_array: 'double list',
  point: '[x, y, z]',
  quaternion: '[x, y, z, w]',
};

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

function markdownTable(entries: Entries, prefix = ''): string[] {
  const rows = entries.map(([name, declaration]) => {
    const { type, description, fixed, default: value } = declaration;
    const shown = prefix && REQUIRED_ARM_KEYS.includes(name) ? 'see below' : `\`${yamlValue(value, type)}\``;
    const meaning = fixed ? `${description} *Fixed.*` : description;
    return [`\`${prefix}${name}\``, TYPE_NAMES[type], shown, allowed(declaration), meaning];
  });
  return [['name', 'type', 'default', 'range', 'meaning'], Array(5).fill('---'), ...rows].map(
    (cells) => `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`,
  );
}

/** The tables of docs/parameters.md. */
function parameterTables(): string {
  const armSection = [
    '## Each arm',
    '',
    ...markdownTable(ARM_ENTRIES, 'arm.NAME.'),
    '',
    'Arms of other names than these must set all three:',
    '',
    `| arm | ${REQUIRED_ARM_KEYS.join(' | ')} |`,
    '| --- | --- | --- | --- |',
    ...[...DEFAULT_ARMS].map(
      ([arm, values]) =>
        `| ${[arm, ...REQUIRED_ARM_KEYS.map((key) => `\`${yamlValue(values[key], 'point')}\``)].join(' | ')} |`,
    ),
    '',
  ];
  return groups()
    .flatMap(([title, entries], index) => [
      `## ${title}`,
      '',
      ...markdownTable(entries),
      '',
      ...(index ? [] : armSection),
    ])
    .join('\n');
}

const TABLES_MARK = '<!-- `npm run parameters` writes everything below this line from the declarations. -->';

/** The reference page with its tables made anew. The text above them is kept. */
export const withFreshTables = (page: string): string =>
  `${page.split(TABLES_MARK)[0].trimEnd()}\n\n${TABLES_MARK}\n\n${parameterTables()}`;
