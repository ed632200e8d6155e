import { InputError } from '../../model/errors.js';
import { quoted } from '../../model/text.js';

export const PER_METRE = { m: 1, cm: 100, mm: 1000 } as const;
export type Unit = keyof typeof PER_METRE;
export const UNITS = Object.keys(PER_METRE) as Unit[];
export const UNIT_NAMES: Record<Unit, string> = { m: 'metres', cm: 'centimetres', mm: 'millimetres' };

const SPELLINGS = new Map(
  UNITS.flatMap((unit) => {
    const prefix = UNIT_NAMES[unit].replace('metres', '');
    return [unit, ...['meter', 'meters', 'metre', 'metres'].map((end) => prefix + end)].map((word) => [word, unit]);
  }),
);
const OTHER_UNIT =
  /^(in|inch(es)?|ft|f(oo|ee)t|yd|yards?|px|pix(els?)?|[uµμndk]m|microns?|\w+met(er|re)s?|deg(rees)?)$/i;

export const unitNamed = (word: string): Unit | undefined => SPELLINGS.get(word.trim().toLowerCase());

/** Whether the word is a unit at all, be it one that is not read. */
export const isUnitWord = (word: string): boolean => unitNamed(word) !== undefined || OTHER_UNIT.test(word);

export function requiredUnit(word: string): Unit {
  const unit = unitNamed(word.normalize('NFKC').replace(/[()[\].]/g, ''));
  if (!unit) throw new InputError(`the unit ${quoted(word)} is not m, cm or mm; convert the points to one of them`);
  return unit;
}
