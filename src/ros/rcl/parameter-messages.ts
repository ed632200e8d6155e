import type { Declaration, ParameterType } from '../../parameters/declare.js';

/** The members of rcl_interfaces/ParameterValue, in the order of their type codes. 0 is "not set". */
const MEMBERS = [
  undefined,
  'bool_value',
  'integer_value',
  'double_value',
  'string_value',
  'byte_array_value',
  'bool_array_value',
  'integer_array_value',
  'double_array_value',
  'string_array_value',
] as const;

const TYPE_CODES: Record<ParameterType, number> = {
  bool: 1,
  integer: 2,
  double: 3,
  string: 4,
  double_array: 8,
  point: 8,
  quaternion: 8,
  string_array: 9,
};

export type ValueMessage = { readonly type: number } & Readonly<Record<string, unknown>>;

export function valueMessage({ type }: Declaration, value: unknown): ValueMessage {
  const code = TYPE_CODES[type];
  return { type: code, [MEMBERS[code] as string]: type === 'integer' ? BigInt(value as number) : value };
}

/** Integers become plain numbers, so that `speed 1` and `[0, 1, 1]` serve for doubles. */
export function valueIn(message: ValueMessage, wanted?: ParameterType): unknown {
  const member = MEMBERS[message.type];
  if (!member) return undefined;
  const plain = (item: unknown): unknown => (member.startsWith('integer') ? Number(item) : item);
  const value = message[member];
  // ros2 param sends 1e-05 as text.
  if (wanted === 'double' && typeof value === 'string' && /^-?[\d.]+e[+-]?\d+$/i.test(value)) return Number(value);
  return member.includes('array') ? Array.from(value as Iterable<unknown>, plain) : plain(value);
}

/** An rcl_interfaces/ParameterDescriptor. `refusal` says why this node lets nobody set it, if that is so. */
export function descriptorOf(name: string, declaration: Declaration, refusal: string | undefined): object {
  const { type, description, unit, choices, min, max } = declaration;
  const isBounded = min !== undefined && max !== undefined;
  const constraints = [
    choices && `One of ${choices.join(', ')}.`,
    type === 'point' && `[x, y, z]${isBounded ? `, each from ${min} to ${max}` : ''}.`,
    refusal && `It ${refusal}.`,
  ];
  return {
    name,
    type: TYPE_CODES[type],
    description: unit ? `${description} Unit: ${unit}.` : description,
    additional_constraints: constraints.filter(Boolean).join(' '),
    read_only: refusal !== undefined,
    floating_point_range: isBounded && type === 'double' ? [{ from_value: min, to_value: max, step: 0 }] : [],
    integer_range:
      isBounded && type === 'integer' ? [{ from_value: BigInt(min), to_value: BigInt(max), step: 1n }] : [],
  };
}

/** An rcl_interfaces/ListParametersResult. A depth of 0 is any depth. */
export function listing(all: readonly string[], prefixes: readonly string[], depth: number): object {
  const isShallow = (rest: string): boolean => depth === 0 || rest.split('.').length <= depth;
  const isUnder = (name: string, prefix: string): boolean =>
    name === prefix || (name.startsWith(`${prefix}.`) && isShallow(name.slice(prefix.length + 1)));
  const names = all.filter((name) => (prefixes.length ? prefixes.some((p) => isUnder(name, p)) : isShallow(name)));
  const groups = names.filter((name) => name.includes('.')).map((name) => name.replace(/\.[^.]*$/, ''));
  return { names, prefixes: [...new Set(groups)] };
}
