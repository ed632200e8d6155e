import { parseArgs, type ParseArgsConfig } from 'node:util';
import { parseAssignment, readParameterFile, type NodeName } from '../../formats/parameter-file/read.js';
import { InputError, messageOf } from '../../model/errors.js';
import { ARM_DECLARATIONS, DECLARATIONS, flattenParameters, type Overrides } from '../../parameters/index.js';

/** A launch file puts this flag after its own parameters. Any that follow are launch_ros's, set for every node. */
const INHERITED = '--inherited';
/** ROS's built-in parameters, which any node may be given. They are ignored. */
const OF_ROS = /^(qos_overrides\.|start_type_description_service$)/;

export type ParameterSource = ({ readonly file: string } | { readonly assignment: string }) & {
  readonly isInherited?: true;
};

export interface Arguments {
  /** Remaps, log levels and so on. */
  readonly forRcl: string[];
  /** In the order given, in which later ones win. */
  readonly parameters: ParameterSource[];
  /** What stands outside --ros-args. */
  readonly own: string[];
}

/** Keeps parameters from rclnodejs, which ignores most node names in a file and throws on a list of integers. */
export function splitArguments(argv: readonly string[]): Arguments {
  const split: Arguments = { forRcl: ['--ros-args'], parameters: [], own: [] };
  let isRos = false;
  let origin: { isInherited?: true } = {};
  for (let at = 0; at < argv.length; at++) {
    const word = argv[at];
    if (word === '--ros-args') isRos = true;
    else if (!isRos && word === INHERITED) origin = { isInherited: true };
    else if (!isRos) split.own.push(word);
    else if (word === '--') isRos = false;
    else if (['-p', '--param', '--params-file'].includes(word)) {
      const value = argv[++at];
      if (value === undefined) throw new InputError(`${word} needs a value`);
      split.parameters.push({ ...(word === '--params-file' ? { file: value } : { assignment: value }), ...origin });
    } else split.forRcl.push(word);
  }
  return split;
}

export type Options = NonNullable<ParseArgsConfig['options']>;
export type OptionValues = Readonly<Record<string, unknown>>;

/** A stray word is refused: it is most likely a parameter that would otherwise be ignored. */
export function optionValues(args: string[], options: Options): OptionValues {
  try {
    return parseArgs({ args, options }).values;
  } catch (error) {
    throw new InputError(`${messageOf(error)}; parameters and remaps go after --ros-args`);
  }
}

const isArmParameter = (name: string): boolean =>
  Object.hasOwn(ARM_DECLARATIONS, /^arm\.\w+\.(.+)$/.exec(name)?.[1] ?? '');

/** One layer for each source, with the values meant for this node. Inherited layers have the lowest priority. */
export function overridesFor(
  sources: readonly ParameterSource[],
  node: NodeName,
  warn: (message: string) => void,
): Overrides[] {
  const valuesIn = (source: ParameterSource): Overrides => {
    if ('file' in source) {
      const values = readParameterFile(source.file, node, source.isInherited ? () => {} : warn);
      if (!source.isInherited && Object.keys(values).length === 0)
        warn(`${source.file}: no section of it applies to ${node.name}, which runs without it`);
      return values;
    }
    const [, nodeName, assignment] = /^(?:(\w+):(?!=))?([^]*)$/.exec(source.assignment) as RegExpExecArray;
    return nodeName === undefined || nodeName === node.name ? parseAssignment(assignment) : {};
  };
  const layerOf = (source: ParameterSource): Overrides => {
    const entries = Object.entries(flattenParameters(valuesIn(source))).filter(([name]) => !OF_ROS.test(name));
    const isOurs = (name: string): boolean =>
      !source.isInherited || Object.hasOwn(DECLARATIONS, name) || isArmParameter(name);
    const foreign = entries.map(([name]) => name).filter((name) => !isOurs(name));
    if (foreign.length > 0)
      warn(
        `ignored what the launch sets for every node, and this one does not know: ${foreign.slice(0, 10).join(', ')}`,
      );
    return Object.fromEntries(entries.filter(([name]) => isOurs(name)));
  };
  return sources.toSorted((a, b) => Number(!a.isInherited) - Number(!b.isInherited)).map(layerOf);
}
