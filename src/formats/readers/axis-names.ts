import { InputError } from '../../model/errors.js';
import { quoted } from '../../model/text.js';
import { unitNamed, type Unit } from './intake.js';

export interface Axes {
  /** Where x, y and z stand among the names. */
  readonly indices: readonly number[];
  readonly units: readonly (Unit | undefined)[];
}

const AXES = ['x', 'y', 'z'];
// Any other word may be a unit or another quantity (x_in, x_px, normal_x), which must not pass for metres.
const HARMLESS =
  /^(pos|position|pose|point|pt|coord|coordinate|axis|loc|location|cent(er|re|roid)|flower|head|fruit|target|field)s?$/;

function axisOf(name: string): { axis: number; unit?: Unit; stem: string } | undefined {
  const spaced = name
    .normalize('NFKC')
    .replace(/([a-z]{2})([XYZ])\b/g, '$1 $2')
    .replace(/\b([xyzXYZ])([A-Z][a-z])/g, '$1 $2');
  const words =
    spaced
      .toLowerCase()
      .replace(/\bin (?=\w)/, '')
      .replace(/^([xyz])([cm]m)$/, '$1 $2')
      .match(/[\p{L}\p{N}"]+/gu) ?? [];
  const [axis, ...otherAxes] = words.filter((word) => AXES.includes(word));
  const units = words.flatMap((word) => unitNamed(word) ?? []);
  const stem = words.filter((word) => word !== axis && !unitNamed(word));
  if (!axis || otherAxes.length || units.length > 1 || !stem.every((word) => HARMLESS.test(word))) return undefined;
  return { axis: AXES.indexOf(axis), unit: units[0], stem: stem.join(' ') };
}

export const namesAnAxis = (name: string): boolean => axisOf(name) !== undefined;

/** Finds x, y and z among column or member names such as X, x_mm, "x (mm)" and position.x. */
export function findAxes(names: readonly string[]): Axes | undefined {
  const found = names.flatMap((name, index) => {
    const axis = name.length < 100 && axisOf(name);
    return axis ? { ...axis, index } : [];
  });
  const plain = found.filter(({ stem }) => !stem);
  const choices = [plain, found]
    .map((pool) => AXES.map((_, axis) => pool.filter((column) => column.axis === axis)))
    .find((byAxis) => byAxis.every((columns) => columns.length > 0));
  if (!choices) return undefined;
  for (const [first, second] of choices)
    if (second)
      throw new InputError(
        `both ${quoted(names[first.index])} and ${quoted(names[second.index])} could be ${AXES[first.axis]}; rename one`,
      );
  return { indices: choices.map(([{ index }]) => index), units: choices.map(([{ unit }]) => unit) };
}

export function missingAxes(names: readonly string[], kind: string): string {
  const listed = names.slice(0, 12).map(quoted).join(', ') || 'none';
  return `needs ${kind} named x, y and z (in m, cm or mm, as in x_mm), but has ${listed}`;
}

export function requiredAxes(names: readonly string[], kind: string): Axes {
  const axes = findAxes(names);
  if (!axes) throw new InputError(missingAxes(names, kind));
  return axes;
}
