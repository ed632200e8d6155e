import { InputError } from '../model/errors.js';
import { ARM_DECLARATIONS, DECLARATIONS, type Parameters } from './declarations/index.js';
import { ARM_GEOMETRY, DEFAULT_ARMS, RECORDED_WHERE_SET, REQUIRED_ARM_KEYS, ROBOT } from './declarations/robot.js';
import type { Declaration } from './declare.js';
import { checkCameras, checkRobot, checkTool } from './robot-check.js';
import { checkedValue, showValue, unknownParameter } from './validate.js';

export { ARM_DECLARATIONS, DECLARATIONS, type ArmParameters, type Parameters } from './declarations/index.js';

/** Unchecked values by name. Names may be dotted, nested, or both. */
export type Overrides = Readonly<Record<string, unknown>>;

/** Turns nested names into dotted ones. Later entries win. */
export function flattenParameters(nested: Overrides | Parameters, prefix = ''): Record<string, unknown> {
  return Object.fromEntries(
    Object.entries(nested).flatMap(([key, value]) =>
      typeof value === 'object' && value !== null && !Array.isArray(value)
        ? Object.entries(flattenParameters(value as Overrides, `${prefix}${key}.`))
        : [[prefix + key, value]],
    ),
  );
}

/** Every parameter of a robot with these arms, by dotted name. */
export function declarationsFor(arms: readonly string[]): Map<string, Declaration> {
  const all = new Map<string, Declaration>(Object.entries(DECLARATIONS));
  for (const arm of arms)
    for (const [key, declaration] of Object.entries<Declaration>(ARM_DECLARATIONS)) {
      const value = REQUIRED_ARM_KEYS.includes(key) ? DEFAULT_ARMS.get(arm)?.[key] : declaration.default;
      all.set(`arm.${arm}.${key}`, { ...declaration, default: value });
    }
  return all;
}

/**
 * Lays each layer over the defaults in turn.
 *
 * @throws {InputError} For an unknown name, a bad value or a robot that cannot work. It names the parameter.
 * @example
 * const parameters = resolveParameters({ speed: 0.08, seed: 2 }, { speed: 0.05, 'arm.left.port': '/dev/ttyACM0' });
 * [parameters.speed, parameters.seed, parameters.arm.left.port]; // => [0.05, 2, '/dev/ttyACM0']
 */
export function resolveParameters(...layers: readonly (Overrides | Parameters)[]): Parameters {
  const given = new Map(layers.flatMap((layer) => Object.entries(flattenParameters(layer))));
  const arms = given.has('arms') ? checkedValue('arms', ROBOT.arms, given.get('arms')) : ROBOT.arms.default;
  const declarations = declarationsFor(arms);
  for (const [name, value] of given)
    if (!declarations.has(name)) throw unknownParameter(name, value, [...declarations.keys()], arms);

  const valuesOf = (keys: readonly string[], prefix = ''): Record<string, unknown> =>
    Object.fromEntries(
      keys.map((key) => {
        const name = prefix + key;
        const declaration = declarations.get(name) as Declaration;
        if (given.has(name)) return [key, checkedValue(name, declaration, given.get(name))];
        if (declaration.default === undefined)
          throw new InputError(`parameter ${name} is missing: set it to [x, y, z]`);
        return [key, declaration.default];
      }),
    );
  const arm = Object.fromEntries(arms.map((name) => [name, valuesOf(Object.keys(ARM_DECLARATIONS), `arm.${name}.`)]));
  const parameters = { ...valuesOf(Object.keys(DECLARATIONS)), arm } as Parameters;
  checkRobot(parameters);
  checkCameras(parameters);
  checkTool(parameters);
  return parameters;
}

const UNSET_ROBOT: Overrides = Object.fromEntries(RECORDED_WHERE_SET.map((name) => [name, ROBOT[name].default]));

function robotValues(parameters: Parameters): [name: string, value: unknown][] {
  const flat = flattenParameters(parameters);
  const armNames = parameters.arms.flatMap((arm) => Object.keys(ARM_GEOMETRY).map((key) => `arm.${arm}.${key}`));
  return [...Object.keys(ROBOT), ...armNames].map((name) => [name, flat[name]]);
}

/** The values that a plan is tied to, by dotted name. */
export const robotSignature = (parameters: Parameters): Record<string, unknown> =>
  Object.fromEntries(
    robotValues(parameters).filter(([name, value]) => showValue(value) !== showValue(UNSET_ROBOT[name])),
  );

/**
 * The parameters in which a plan's signature differs from ours, with both values as text. An empty signature matches
 * any robot.
 */
export function robotDifferences(
  signature: Overrides,
  parameters: Parameters,
): { name: string; theirs: string; ours: string }[] {
  const stated = Object.keys(signature).length > 0 ? { ...UNSET_ROBOT, ...signature } : {};
  return robotValues(parameters)
    .filter(([name]) => name in stated)
    .map(([name, value]) => ({ name, theirs: showValue(stated[name]), ours: showValue(value) }))
    .filter(({ theirs, ours }) => theirs !== ours);
}
