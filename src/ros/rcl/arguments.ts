import { parseArgs, type ParseArgsConfig } from 'node:util';
import { InputError, messageOf } from '../../errors.js';
import { parseAssignment, readParameterFile, type NodeName } from '../../parameters/file.js';
import type { Overrides } from '../../parameters/index.js';

export type ParameterSource = { readonly file: string } | { readonly assignment: string };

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
  for (let at = 0; at < argv.length; at++) {
    const word = argv[at];
    if (word === '--ros-args') isRos = true;
    else if (!isRos) split.own.push(word);
    else if (word === '--') isRos = false;
    else if (['-p', '--param', '--params-file'].includes(word)) {
      const value = argv[++at];
      if (value === undefined) throw new InputError(`${word} needs a value`);
      split.parameters.push(word === '--params-file' ? { file: value } : { assignment: value });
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

/** One layer for each source, with the values that are meant for this node. */
export function overridesFor(
  sources: readonly ParameterSource[],
  node: NodeName,
  warn: (message: string) => void,
): Overrides[] {
  return sources.map((source) => {
    if ('file' in source) return readParameterFile(source.file, node, warn);
    const [, nodeName, assignment] = /^(?:(\w+):(?!=))?([^]*)$/.exec(source.assignment) as RegExpExecArray;
    return nodeName === undefined || nodeName === node.name ? parseAssignment(assignment) : {};
  });
}
