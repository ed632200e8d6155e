import { InputError } from '../../model/errors.js';
import { quoted } from '../../model/text.js';
import { isUnitWord, requiredUnit, unitNamed, type Unit } from './units.js';

export interface Axes {
  /** Where x, y and z stand among the names. */
  readonly indices: readonly number[];
  readonly units: readonly (Unit | undefined)[];
}

/** The two frames that a name such as base_x or cam_x can point to. */
export type Side = 'robot' | 'camera';

interface AxisName {
  readonly axis: number;
  readonly unit?: Unit;
  /** The words beside the axis and the unit. */
  readonly stem: string;
  /** `terse` is a name such as px or Points:0, which counts only if all three axes are named that way. */
  readonly kind: 'neutral' | 'terse' | Side;
}

type AxisColumn = AxisName & { readonly index: number };

export const AXES = ['x', 'y', 'z'];
// Words that may stand beside x, y or z. Any other may be a unit or another quantity (x_in, x_px, normal_x), which must
// not pass for metres.
const HARMLESS =
  /^(pos|position|pose|point|pt|coord|coordinate|axis|loc|location|cent(er|re|roid)|flower|head|fruit|target|field)s?$/;
const SIDE_WORDS: Record<Side, RegExp> = {
  robot: /^(robot|base|world|global|link|frame)$/,
  camera: /^(cam|camera|optical|sensor|link|frame)$/,
};

export const isHarmless = (word: string): boolean => HARMLESS.test(word);

function wordsOfName(name: string): string[] {
  return (
    name
      .normalize('NFKC')
      .replace(/([a-z]{2})([XYZ])\b/g, '$1 $2')
      .replace(/\b([xyzXYZ])([A-Z][a-z])/g, '$1 $2')
      .toLowerCase()
      .replace(/\bin (?=\w)/, '')
      .replace(/^([xyz])([cm]m|pos|world|base|cam)$/, '$1 $2')
      .replace(/^(p|pos|world|base|cam)([xyz])(?![a-z])/, '$1 $2')
      .match(/[\p{L}\p{N}"]+/gu) ?? []
  );
}

function axisOf(name: string): AxisName | undefined {
  const words = name.length < 100 ? wordsOfName(name) : [];
  const units = words.flatMap((word) => unitNamed(word) ?? []);
  const letters = words.filter((word) => AXES.includes(word));
  const [mark, ...otherMarks] = letters.length ? letters : words.filter((word) => /^[012]$/.test(word));
  if (!mark || otherMarks.length || units.length > 1) return undefined;
  const stem = words.filter((word) => word !== mark && !unitNamed(word));
  const telling = stem.filter((word) => !isHarmless(word));
  const common = { axis: letters.length ? AXES.indexOf(mark) : Number(mark), unit: units[0], stem: stem.join(' ') };
  if (!letters.length)
    return /^(point|pos|position|coord|xyz)s?$/.test(common.stem) ? { ...common, kind: 'terse' } : undefined;
  if (telling.length === 0) return { ...common, kind: 'neutral' };
  if (common.stem === 'p') return { ...common, kind: 'terse' };
  const sides = (['robot', 'camera'] as const).filter((side) => telling.every((word) => SIDE_WORDS[side].test(word)));
  return sides.length === 1 ? { ...common, kind: sides[0] } : undefined;
}

export const namesAnAxis = (name: string): boolean => axisOf(name)?.kind === 'neutral';

/** The frame that a name such as cam_x points to. */
export function sideOf(name: string): Side | undefined {
  const kind = axisOf(name)?.kind;
  return kind === 'robot' || kind === 'camera' ? kind : undefined;
}

/**
 * Finds x, y and z among column or member names such as X, x_mm, "x (mm)", position.x and world_x. The plainest set
 * wins, and one of the `wanted` side comes before one of the other.
 */
export function findAxes(names: readonly string[], wanted: Side = 'robot', wayOut = 'rename one'): Axes | undefined {
  const found = names.flatMap((name, index): AxisColumn[] => {
    const axis = axisOf(name);
    return axis ? [{ ...axis, index }] : [];
  });
  const ofKind = (kind: AxisName['kind']): AxisColumn[] => found.filter((column) => column.kind === kind);
  const terse = ofKind('terse');
  const choices = [
    found.filter(({ stem }) => !stem),
    ofKind('neutral'),
    ofKind(wanted),
    ofKind(wanted === 'robot' ? 'camera' : 'robot'),
    terse.filter(({ stem }) => terse.filter((other) => other.stem === stem).length >= 3),
  ]
    .map((pool) => AXES.map((_, axis) => pool.filter((column) => column.axis === axis)))
    .find((byAxis) => byAxis.every((columns) => columns.length > 0));
  if (!choices) return undefined;
  for (const [first, second] of choices)
    if (second)
      throw new InputError(
        `both ${quoted(names[first.index])} and ${quoted(names[second.index])} could be ${AXES[first.axis]}; ${wayOut}`,
      );
  return { indices: choices.map(([{ index }]) => index), units: choices.map(([{ unit }]) => unit) };
}

/** The unit at the end of any name, such as "height (cm)". */
export function unitInName(name: string): Unit | undefined {
  const last = wordsOfName(name).slice(1).at(-1);
  return last && isUnitWord(last) && !AXES.includes(last) ? requiredUnit(last) : undefined;
}

/** Whether names other than x, y and z clearly mean other quantities, or the axes in another order. */
export function areNotXyz(names: readonly string[]): boolean {
  const text = names.map((name) => wordsOfName(name).join(' ')).join();
  const isUpEarly = /^([^,]*,)?[^,]*\b(z|height|up|elev\w*|alt\w*|h(ö|oe)he)\b/.test(text);
  const hasDirection = /\b([a-z]|(east|north)(ing)?|along|across|forward|left|right|width|depth|length)\b/.test(text);
  return (isUpEarly && hasDirection) || /^(north(ing)?,east|([yuv]|lat|lon|nx|\d),)|\b[xyz] (px|in|ft)\b/.test(text);
}

/** What tools call columns that have no name: 0, 1, 2 in pandas, V1 in R, Var1 in MATLAB, Column1 in Excel. */
export function areDefaultNames(names: readonly string[]): boolean {
  const [, prefix, first] = /^(v|x|var|col|column|field|_c|c|)[ _]?([01])$/i.exec(names[0] ?? '') ?? [];
  if (names.length < 3 || first === undefined || (!prefix && first !== '0')) return false;
  return names.every((name, k) => name.replace(/[ _](?=\d)/, '') === `${prefix}${Number(first) + k}`);
}
