import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { readFieldFile } from '../../src/formats/field-file.js';
import { InputError, messageOf } from '../../src/model/errors.js';
import { distance, toMetres, type Point } from '../../src/model/geometry.js';
import { seededRandom } from '../../src/model/random.js';
import { seedsUpTo } from '../print.js';
import { asInPaper, problemOf } from './model.js';

/** The least, mean and greatest number of flowers at a stop in the paper's survey. */
export const SIZES = [20, 47, 73] as const;
export type Size = (typeof SIZES)[number];

/** Fields, in metres, for each of the paper's sizes. */
export type Fields = Readonly<Record<Size, readonly (readonly Point[])[]>>;

const HEAD_SPACING = 0.035;
const LEAST_FLOWERS = 10;

const bySize = (fieldsOf: (size: Size) => Point[][]): Fields => ({
  20: fieldsOf(20),
  47: fieldsOf(47),
  73: fieldsOf(73),
});

/** Heads scattered evenly over the paper's 1.2 x 1.2 m, at its heights of 0.40 to 0.95 m. */
function scatteredField(size: number, seed: number): Point[] {
  const random = seededRandom(seed);
  const heads: Point[] = [];
  while (heads.length < size) {
    const head: Point = [1.2 * random(), 1.2 * random(), 0.4 + 0.55 * random()];
    if (heads.every((other) => distance(other, head) >= HEAD_SPACING)) heads.push(head);
  }
  return heads;
}

export const seededFields = (count: number): Fields =>
  bySize((size) => seedsUpTo(count).map((seed) => scatteredField(size, 1000 * size + seed)));

/** For each size, the folder's fields that come nearest to it in pickable flowers. */
export async function fieldsIn(folder: string, note: (message: string) => void): Promise<Fields> {
  let names: string[];
  try {
    names = readdirSync(folder).sort();
  } catch (error) {
    throw new InputError(`cannot list ${folder}: ${messageOf(error)}`);
  }
  const fields: Point[][] = [];
  for (const name of names)
    try {
      const { flowers } = problemOf((await readFieldFile(join(folder, name))).points, asInPaper());
      if (flowers.length >= LEAST_FLOWERS) fields.push(flowers.map(toMetres));
      else note(`left out ${name}: the default robot can pick only ${flowers.length} of its points`);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      note(`left out ${error.message}`);
    }
  if (fields.length === 0) throw new InputError(`${folder} holds no field of ${LEAST_FLOWERS} flowers or more`);
  return bySize((size) => {
    const nearest = fields.map(({ length }) => length).sort((a, b) => Math.abs(a - size) - Math.abs(b - size))[0];
    return fields.filter(({ length }) => length === nearest);
  });
}
