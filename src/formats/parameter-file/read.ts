import { distance as editDistance } from 'fastest-levenshtein';
import { InputError } from '../../model/errors.js';
import { quoted } from '../../model/text.js';
import { DECLARATIONS, type Overrides } from '../../parameters/index.js';
import { showValue } from '../../parameters/validate.js';
import { decodeText, isInLegacyCodePage } from '../decode-text.js';
import { inFile, MEGABYTE, readInput } from '../input-file.js';
import { parseSections, parseValue, type ParameterSection } from './sections.js';

export interface NodeName {
  readonly namespace: string;
  readonly name: string;
}

const OUR_NODES = ['planner', 'bridge'];
export const MAX_FILE_BYTES = 4 * MEGABYTE;

const partsOf = (name: string): string[] => name.split('/').filter(Boolean);
const fullName = ({ namespace, name }: NodeName): string => `/${[...partsOf(namespace), name].join('/')}`;
const lastPart = ({ key }: ParameterSection): string => partsOf(key).at(-1) ?? '';
const keysOf = (sections: readonly ParameterSection[]): string =>
  [...new Set(sections.map(({ key }) => key))].join(', ');

/** As in rclcpp, `*` stands for one part of a node's full name and `**` for any number of them, or none. */
function appliesTo({ key }: ParameterSection, node: NodeName): boolean {
  const parts = partsOf(fullName(node));
  let matched = [0];
  for (const pattern of partsOf(key))
    matched =
      pattern === '**'
        ? [...Array(parts.length + 1).keys()].filter((count) => count >= matched[0])
        : matched.filter((count) => pattern === '*' || pattern === parts[count]).map((count) => count + 1);
  return matched.includes(parts.length);
}

const ourNodesIn = (namespace: string, section: ParameterSection): string[] =>
  OUR_NODES.filter((name) => appliesTo(section, { namespace, name }));

/** A namespace in which this section reaches one of our nodes, if there is any. */
function namespaceFor(section: ParameterSection): string | undefined {
  const parts = partsOf(section.key).slice(0, -1);
  const namespace = parts.flatMap((part) => (part === '**' ? [] : part === '*' ? 'robot' : part)).join('/');
  return ourNodesIn(namespace, section).length ? namespace : undefined;
}

/** For each planner and bridge that a command stands for, the sections that reach it, in file order. */
export function sectionsByNode<S extends ParameterSection>(sections: readonly S[], node?: NodeName): S[][] {
  const namespaces = node ? [node.namespace] : sections.flatMap((section) => namespaceFor(section) ?? []);
  const names = node && !OUR_NODES.includes(node.name) ? [node.name] : OUR_NODES;
  return [...new Set(namespaces)].flatMap((namespace) =>
    names.map((name) => sections.filter((section) => appliesTo(section, { namespace, name }))),
  );
}

/** Whether a section that names none of our nodes looks meant for one: a misspelt name, or a namespace alone. */
function looksMisnamed(section: ParameterSection): boolean {
  const names = [...section.values.keys()];
  const isNear = OUR_NODES.some((name) => editDistance(name, lastPart(section).toLowerCase()) <= 2);
  const isOurs = (name: string): boolean => name !== 'use_sim_time' && Object.hasOwn(DECLARATIONS, name);
  const isOnlyOurs = (name: string): boolean =>
    /^(min_separation|tool_body|carriage_width|axis_(speed|acceleration)|clearance_\w+|arm\.\w+\.reach_\w+)$/.test(
      name,
    );
  return namespaceFor(section) === undefined && names.some((name) => isOnlyOurs(name) || (isNear && isOurs(name)));
}

/** Sections in file order, so that the last one wins however specific the others are. That is rclcpp's rule. */
function valuesForNode(
  sections: readonly ParameterSection[],
  node: NodeName,
  warn: (message: string) => void,
): Overrides {
  const applied = sections.filter((section) => appliesTo(section, node));
  const isNamed = applied.some(({ key }) => !key.startsWith('/*'));
  const missed = sections.filter(
    (section) =>
      !applied.includes(section) &&
      (looksMisnamed(section) || (!isNamed && [node.name, '*', '**'].includes(lastPart(section)))),
  );
  if (missed.length)
    warn(
      `the parameters under ${keysOf(missed)} do not apply to ${fullName(node)}; ` +
        `if they should, key them /**/${node.name}`,
    );
  return Object.fromEntries(applied.flatMap(({ values }) => [...values]));
}

/** The values for the `safflower` command, which acts as both planner and bridge, in any namespace of the file. */
function valuesForCommand(sections: readonly ParameterSection[]): Overrides {
  const namespaces: string[] = [];
  const wildcardRank = ({ key }: ParameterSection): number =>
    key.replace(/\/[^/]*$/, '').split('*').length + Number(key === '/**');
  for (const section of sections.toSorted((a, b) => wildcardRank(a) - wildcardRank(b))) {
    const namespace = namespaceFor(section);
    if (namespace !== undefined && !namespaces.some((known) => ourNodesIn(known, section).length))
      namespaces.push(namespace);
  }
  const misnamed = sections.filter(looksMisnamed);
  if (namespaces.length === 0 || misnamed.length) {
    const unused = misnamed.length ? misnamed : sections;
    if (unused.length === 0) throw new InputError('it has no parameters; put them under "/**:" and "ros__parameters:"');
    throw new InputError(
      `the parameters under ${keysOf(unused)} apply to neither planner nor bridge; ` +
        `key them /**, or choose a node with --node ${unused[0].key}`,
    );
  }

  const chosen = new Map<string, { value: unknown; node: string }>();
  for (const namespace of namespaces) {
    const settings = new Map<string, { value: unknown; nodes: string[] }[]>();
    for (const section of sections) {
      const nodes = ourNodesIn(namespace, section);
      for (const [name, value] of nodes.length ? section.values : []) {
        const standing = (settings.get(name) ?? []).filter((old) => !old.nodes.some((node) => nodes.includes(node)));
        settings.set(name, [...standing, { value, nodes }]);
      }
    }
    for (const [name, standing] of settings)
      for (const { value, nodes } of standing) {
        const node = fullName({ namespace, name: nodes[0] });
        const other = chosen.get(name);
        if (other && showValue(other.value) !== showValue(value))
          throw new InputError(
            `${name} is ${showValue(other.value)} for ${other.node} but ${showValue(value)} for ${node}; ` +
              `make them agree, or choose one node, as in --node ${other.node}`,
          );
        chosen.set(name, { value, node });
      }
  }
  return Object.fromEntries([...chosen].map(([name, { value }]) => [name, value]));
}

/**
 * The values in a ROS parameter file, by dotted name. Given a node, they are the ones that rclcpp would give it, and
 * `warn` is told of sections that seem meant for that node but do not apply to it.
 *
 * @throws {InputError} For a file that cannot be read or is no parameter file. With no node, for such a section too.
 * @example
 * const parameters = resolveParameters(readParameterFile('config/depth-camera.yaml'), { speed: 0.08 });
 * parameters['fusion.frames']; // => 30
 */
export function readParameterFile(
  path: string,
  node?: NodeName,
  warn: (message: string) => void = console.warn,
): Overrides {
  const bytes = readInput(path, MAX_FILE_BYTES);
  try {
    const sections = parseSections(decodeText(bytes));
    const values = node
      ? valuesForNode(sections, node, (text) => warn(`${path}: ${text}`))
      : valuesForCommand(sections);
    const garbled =
      isInLegacyCodePage(bytes) && Object.keys(values).find((name) => /\P{ASCII}/u.test(`${values[name]}`));
    if (garbled) throw new InputError(`the value of ${garbled} is not in UTF-8; save the file as UTF-8`);
    return values;
  } catch (error) {
    throw inFile(path, error);
  }
}

export function parseAssignment(assignment: string): Overrides {
  const at = assignment.indexOf(':=');
  const name = assignment.slice(0, Math.max(at, 0)).trim();
  if (!name) throw new InputError(`${quoted(assignment)} must have the form name:=value, as in speed:=0.05`);
  return { [name]: parseValue(assignment.slice(at + 2).trim()) };
}
