import { InvalidArgumentError, type Command } from 'commander';
import { parseAssignment, readParameterFile, type NodeName } from '../formats/parameter-file/read.js';
import type { Columns } from '../formats/readers/column-choice.js';
import { PER_METRE, unitNamed } from '../formats/readers/units.js';
import { InputError } from '../model/errors.js';
import { resolveParameters, type Overrides, type Parameters } from '../parameters/index.js';
import { warn } from './terminal.js';

export interface ParameterOptions {
  readonly config?: readonly string[];
  readonly node?: string;
  readonly param?: readonly string[];
}

export const repeatable = (value: string, earlier: readonly string[] = []): string[] => [...earlier, value];

export function wholeNumber(text: string): number {
  if (!/^\d+$/.test(text)) throw new InvalidArgumentError('It must be a whole number, counted from 0.');
  return Number(text);
}

/** In metres. */
export function lengthUnit(text: string): number {
  const unit = unitNamed(text);
  const metres = unit ? 1 / PER_METRE[unit] : Number(text);
  if (!(metres > 0 && metres <= 1))
    throw new InvalidArgumentError('It must be m, cm, mm, or metres up to 1, such as 0.0001.');
  return metres;
}

export function columnList(text: string): Columns {
  const words = text.split(',').map((word) => word.trim());
  const columns = words.map((word) => (/^\d+$/.test(word) ? Number(word) : word));
  if (columns.length !== 3 || !columns.every(Boolean) || new Set(columns).size < 3)
    throw new InvalidArgumentError(
      'It must be three different names or numbers from 1, such as east,north,up or 2,3,4.',
    );
  return columns;
}

export const addParameterOptions = (command: Command): Command =>
  command
    .option('--config <yaml>', 'a ROS parameter file; repeat it to lay one over another', repeatable)
    .option('--node <name>', 'read the parameter file as this node would, such as /robot1/planner')
    .option('-p, --param <name:=value>', 'set one parameter, over the file; repeat it for more', repeatable);

export function nodeNameOf(fullName: string): NodeName {
  const at = fullName.lastIndexOf('/');
  return { namespace: fullName.slice(0, at + 1), name: fullName.slice(at + 1) };
}

function fileValues(paths: readonly string[], fullName: string | undefined): Overrides[] {
  if (fullName === undefined) return paths.map((path) => readParameterFile(path));
  const layers = paths.map((path) => readParameterFile(path, nodeNameOf(fullName), warn));
  if (layers.every((layer) => Object.keys(layer).length === 0))
    throw new InputError(`no --config file has a parameter for --node ${fullName}`);
  return layers;
}

export const parametersFrom = ({ config = [], node, param = [] }: ParameterOptions, base: Overrides = {}): Parameters =>
  resolveParameters(base, ...fileValues(config, node), ...param.map(parseAssignment));
