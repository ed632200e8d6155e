import type { Point, Quaternion } from '../model/geometry.js';

export type ParameterType =
  'bool' | 'integer' | 'double' | 'string' | 'string_array' | 'double_array' | 'point' | 'quaternion';

/** Everything known about one parameter. Validation, ROS descriptors and the reference page derive from it. */
export interface Declaration<T = unknown> {
  readonly type: ParameterType;
  readonly default: T;
  readonly description: string;
  readonly unit?: string;
  /** Inclusive bounds on a number, or on each number of a list. */
  readonly min?: number;
  readonly max?: number;
  readonly choices?: readonly string[];
  /** The value in config/picker.yaml, where new users are better off with another than the released default. */
  readonly shipped?: T;
  /** Read once at start, so a running node refuses to change it. */
  readonly fixed?: boolean;
  /** Says what is wrong with a value of the right type, if anything is. */
  problem?(value: T): string | undefined;
}

type Details<T> = Omit<Declaration<T>, 'type' | 'default' | 'description'>;
type Declare<T> = (value: T, description: string, details?: Details<T>) => Declaration<T>;

const declarer =
  <T>(type: ParameterType): Declare<T> =>
  (value, description, details) => ({ type, default: value, description, ...details });

export const flag = declarer<boolean>('bool');
export const integer = declarer<number>('integer');
export const double = declarer<number>('double');
export const text = declarer<string>('string');
export const texts = declarer<readonly string[]>('string_array');
export const doubles = declarer<readonly number[]>('double_array');
export const point = declarer<Point>('point');
export const quaternion = declarer<Quaternion>('quaternion');

export const choice = <const T extends string>(
  choices: readonly T[],
  value: NoInfer<T>,
  description: string,
  details?: Details<T>,
): Declaration<T> => ({ ...declarer<T>('string')(value, description, details), choices });

export type ValuesOf<D> = { readonly [K in keyof D]: D[K] extends Declaration<infer T> ? T : never };
