import { distance as editDistance } from 'fastest-levenshtein';
import { InputError } from '../model/errors.js';
import type { Declaration, ParameterType } from './declare.js';

const TYPES: Record<ParameterType, { wanted: string; accepts: (value: unknown) => boolean }> = {
  bool: { wanted: 'true or false', accepts: (value) => typeof value === 'boolean' },
  integer: { wanted: 'a whole number', accepts: Number.isInteger },
  double: { wanted: 'a finite number', accepts: Number.isFinite },
  string: { wanted: 'text', accepts: (value) => typeof value === 'string' },
  string_array: {
    wanted: 'a list of texts',
    accepts: (value) => Array.isArray(value) && value.every((item) => typeof item === 'string'),
  },
  double_array: {
    wanted: 'a list of finite numbers',
    accepts: (value) => Array.isArray(value) && value.every(Number.isFinite),
  },
  point: {
    wanted: 'three finite numbers, [x, y, z]',
    accepts: (value) => Array.isArray(value) && value.length === 3 && value.every(Number.isFinite),
  },
  quaternion: {
    wanted: 'a unit quaternion, [x, y, z, w]',
    accepts: (value) =>
      Array.isArray(value) &&
      value.length === 4 &&
      value.every(Number.isFinite) &&
      Math.abs(Math.hypot(...value) - 1) < 0.005,
  },
};

export function showValue(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(showValue).join(', ')}]`;
  return typeof value === 'string' || typeof value === 'object' ? JSON.stringify(value) : String(value);
}

export const badParameter = (name: string, value: unknown, problem: string): InputError =>
  new InputError(`parameter ${name} = ${showValue(value)} ${problem}`);

function problemWith<T>(declaration: Declaration<T>, value: unknown): string | undefined {
  const { type, min = -Infinity, max = Infinity, choices, unit } = declaration;
  if (!TYPES[type].accepts(value)) return `must be ${TYPES[type].wanted}`;
  if ([value].flat().some((item) => typeof item === 'number' && (item < min || item > max)))
    return `must be between ${min} and ${max}${unit ? ` ${unit}` : ''}`;
  if (choices && !choices.includes(value as string)) return `must be one of ${choices.join(', ')}`;
  return declaration.problem?.(value as T);
}

export function checkedValue<T>(name: string, declaration: Declaration<T>, given: unknown): T {
  const value = declaration.type === 'string_array' && typeof given === 'string' ? [given] : given;
  const problem = problemWith(declaration, value);
  if (problem) throw badParameter(name, given, problem);
  return structuredClone(value) as T;
}

export function unknownParameter(name: string, value: unknown, known: string[], arms: readonly string[]): InputError {
  const [group, arm] = name.split('.');
  const nearest = known.reduce((a, b) => (editDistance(name, b) < editDistance(name, a) ? b : a));
  let hint = editDistance(name, nearest) <= 2 + name.length / 5 ? `; did you mean ${nearest}?` : '';
  if (group === 'arm' && arm && !arms.includes(arm)) hint = `: arms lists only ${arms.join(', ')}`;
  return badParameter(JSON.stringify(name).slice(1, -1), value, `is not known${hint}`);
}
