import { InputError } from '../../model/errors.js';
import { quoted } from '../../model/text.js';
import { parseJson } from '../json.js';
import { findAxes, requiredAxes, type Axes } from './axis-names.js';
import { unitNamed, type Intake } from './intake.js';
import { lineError, linesOf } from './lines.js';
import { numberIn } from './numbers.js';

type JsonObject = Record<string, unknown>;

const LIST_NAMES = ['points', 'poses', 'data'];
const POSITION_NAMES = ['position', 'point', 'pose', 'xyz'];

const isObject = (value: unknown): value is JsonObject =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

function memberOf(object: JsonObject, names: readonly string[]): unknown {
  const keys = Object.keys(object);
  for (const name of names) for (const key of keys) if (key.trim().toLowerCase() === name) return object[key];
  return undefined;
}

/** One document, or JSON Lines with a point on each line. */
function parseDocument(given: string): unknown {
  // Python writes NaN and Infinity bare. A string is matched too, only so that it is left as it is.
  const text = /NaN|Infinity/.test(given)
    ? given.replace(/"(?:[^"\\\n]|\\.)*"|-?Infinity|NaN/g, (token) => (token.startsWith('"') ? token : 'null'))
    : given;
  if (!/^\s*[[{].*[\]}][^\S\n]*\n\s*[[{]/.test(text.slice(0, 10_000))) return parseJson(text);
  return Array.from(linesOf(text), (line) => {
    try {
      return JSON.parse(line.text);
    } catch {
      throw lineError(line.number, `${quoted(line.text)} is not valid JSON`);
    }
  });
}

/** The list of points in a document, after noting the unit and the frame that it states. */
function listIn(document: unknown, intake: Intake, ownNames: readonly string[]): unknown[] {
  if (Array.isArray(document)) return typeof document[0] === 'number' && document.length === 3 ? [document] : document;
  const object = document as JsonObject;
  const units = memberOf(object, ['units', 'unit']);
  if (units !== undefined) {
    const unit = unitNamed(String(units));
    if (!unit) throw new InputError(`the unit ${quoted(String(units))} is not m, cm or mm`);
    intake.useUnits([unit, unit, unit]);
  }
  const frame = memberOf(isObject(object.header) ? object.header : object, ['frame_id', 'frame']);
  if (typeof frame === 'string') intake.requireFrame(frame);

  const list = memberOf(object, [...ownNames, ...LIST_NAMES]);
  const obstacles = memberOf(object, ['obstacles']);
  if (obstacles && obstacles !== list) intake.note('its "obstacles" count only if --obstacles names this file too');
  if (Array.isArray(list)) return list;
  const keys = Object.keys(object);
  const axes = findAxes(keys);
  if (!axes) {
    const has = keys.slice(0, 12).map(quoted).join(', ') || 'no members';
    throw new InputError(`expected a list of points, or an object with a "points" list, but it has ${has}`);
  }
  const columns = axes.indices.map((index) => object[keys[index]]);
  if (!columns.every(Array.isArray)) return [object];
  if (columns.some((column) => column.length !== columns[0].length))
    throw new InputError(`the lists x, y and z have ${columns.map((column) => column.length).join(', ')} numbers`);
  const lists = keys.filter((key) => Array.isArray(object[key]));
  return columns[0].map((_, row) => Object.fromEntries(lists.map((key) => [key, (object[key] as unknown[])[row]])));
}

function numberOf(value: unknown, name: string): number {
  if (typeof value === 'number') return value;
  // A comma could be a decimal mark or set thousands apart.
  const number = value === null ? NaN : typeof value === 'string' && !value.includes(',') && numberIn(value.trim());
  if (typeof number === 'number') return number;
  throw new InputError(`${name} is ${JSON.stringify(value)?.slice(0, 40) ?? 'missing'}, which is not a number`);
}

/** Reads points as [x, y, z] or {"x": ...}, alone in a list or under "points"; or as three lists x, y and z. */
export function readJsonPoints(text: string, intake: Intake, listNames: readonly string[]): void {
  const list = listIn(parseDocument(text), intake, listNames);
  const firstKeys = Object.keys(list.find(isObject) ?? {});
  const scoreKey = firstKeys[intake.scoreIndex(firstKeys)];
  let known: { keys: string; axes: Axes } | undefined;

  function coordinatesOf(item: unknown): readonly unknown[] {
    if (item === null) return [null, null, null];
    if (Array.isArray(item) && item.length === 3) return item;
    if (!isObject(item)) throw new InputError(`${JSON.stringify(item).slice(0, 40)} is not [x, y, z] or {"x": ...}`);
    const keys = Object.keys(item);
    if (known?.keys !== keys.join()) {
      const inner = findAxes(keys) ? undefined : memberOf(item, POSITION_NAMES);
      if (inner !== undefined) return coordinatesOf(inner);
      const axes = requiredAxes(keys, 'members');
      if (known && String(known.axes.units) !== String(axes.units))
        throw new InputError('its units differ from those of the points before it');
      intake.useUnits(axes.units);
      known = { keys: keys.join(), axes };
    }
    return known.axes.indices.map((index) => item[keys[index]]);
  }

  list.forEach((item, index) => {
    let values: [number, number, number, number];
    try {
      const [x, y, z] = coordinatesOf(item);
      const score = scoreKey && isObject(item) ? numberOf(item[scoreKey], scoreKey) : NaN;
      values = [numberOf(x, 'x'), numberOf(y, 'y'), numberOf(z, 'z'), score];
    } catch (error) {
      throw error instanceof InputError ? new InputError(`point ${index}: ${error.message}`) : error;
    }
    intake.addScored(...values);
  });
}
