import { z } from 'zod';
import { InputError } from '../../../model/errors.js';
import { quoted } from '../../../model/text.js';
import { rowWidthOf } from '../../point-cloud.js';
import { areDefaultNames, findAxes, type Axes } from '../axis-names.js';
import { addCloud, addLegacyCloud } from '../clouds.js';
import { listed } from '../column-choice.js';
import type { Intake } from '../intake.js';
import { numberIn } from '../numbers.js';
import { EntryReader, POSITION_NAMES } from './entries.js';
import { heedMembers, isObject, keyAmong, type Members } from './members.js';

const LIST_NAMES = ['points', 'poses', 'data'];
const MAX_DEPTH = 4;

const size = z.int().nonnegative();
const CLOUD = z.object({
  height: size,
  width: size,
  fields: z.array(z.object({ name: z.string(), offset: size, datatype: size, count: size })),
  is_bigendian: z.boolean(),
  point_step: size,
  row_step: size,
  data: z.array(size.max(255)).transform((bytes) => Uint8Array.from(bytes)),
});
const real = z.custom<number>((value) => typeof value === 'number');
const LEGACY_CLOUD = z.object({
  channels: z.array(z.object({ name: z.string(), values: z.array(real) })),
  points: z.array(z.strictObject({ x: real, y: real, z: real })),
});

const isNested = (value: unknown): value is object => typeof value === 'object' && value !== null;
const isName = (value: unknown): boolean => typeof value === 'string' && numberIn(value.trim()) === undefined;

/** Whether a document is a single point, such as a PointStamped, and no list. */
export function isOnePoint(document: unknown): boolean {
  if (!isObject(document)) return false;
  const keys = Object.keys(document);
  if (keyAmong(keys, LIST_NAMES) !== undefined) return false;
  return (
    keyAmong(keys, POSITION_NAMES) !== undefined || !!findAxes(keys)?.indices.every((k) => !isNested(document[keys[k]]))
  );
}

function readList(list: readonly unknown[], intake: Intake, names?: readonly string[]): void {
  const [first] = list;
  if (typeof first === 'number' && list.length === 3) return readList([list], intake, names);
  const header =
    Array.isArray(first) && first.length >= 3 && first.every((cell) => isName(cell) && cell) ? first : undefined;
  const skipped = header ? 1 : 0;
  new EntryReader(intake, header ?? names).read(list.length - skipped, (index) => list[index + skipped]);
}

/** A list for each of x, y and z, or as pandas writes, an object of each row's value under its label. */
function readColumns(object: Members, { indices }: Axes, intake: Intake): void {
  const keys = Object.keys(object);
  const axes = indices.map((index) => object[keys[index]] as Members);
  const labels = isObject(axes[0]) ? Object.keys(axes[0]) : undefined;
  const lengthOf = (column: object): number => (Array.isArray(column) ? column : Object.keys(column)).length;
  const lengths = axes.map(lengthOf);
  if (new Set(lengths).size > 1) throw new InputError(`the lists x, y and z have ${lengths.join(', ')} numbers`);
  const isColumn = (key: string): boolean => (labels ? isObject(object[key]) : Array.isArray(object[key]));
  const columns = keys.map((key) => (isColumn(key) ? (object[key] as Members) : {}));
  const names = keys.map((key) => (isColumn(key) ? key : ''));
  new EntryReader(intake, names).read(lengths[0], (row) => columns.map((column) => column[labels?.[row] ?? row]));
}

/** The axes of pandas' three unnamed columns. Throws for three rows too, as the members could then be points. */
function defaultAxes(object: Members, intake: Intake): Axes | undefined {
  const [keys, [first]] = [Object.keys(object).map((key) => key.trim()), Object.values(object)];
  if (keys.length !== 3 || !areDefaultNames(keys) || !isNested(first)) return undefined;
  const inner = Object.keys(first);
  if (findAxes(inner) || keyAmong(inner, POSITION_NAMES) || !Object.values(first).every((value) => !isNested(value)))
    return undefined;
  if (inner.length !== 3) return { indices: [0, 1, 2], units: [] };
  throw new InputError(
    `its three members could be points or columns; save a list of points, or ${intake.columns.wayOut}`,
  );
}

function readCloudMessage(object: Members, intake: Intake, order: number): void {
  heedMembers(object, intake);
  const { data: cloud, error } = CLOUD.safeParse(object);
  if (!cloud) throw new InputError(`it is no whole PointCloud2: ${quoted(error.issues[0].path.join('.'))} is wrong`);
  intake.columns.requireNone('a PointCloud2');
  intake.begin({ order, width: rowWidthOf(cloud) });
  addCloud(cloud, intake);
}

function readObject(object: Members, intake: Intake, stated: readonly string[] | undefined, depth: number): void {
  const names = heedMembers(object, intake) ?? stated;
  const keys = Object.keys(object);
  const listKey = keyAmong(keys, [...intake.options.role.listNames, ...LIST_NAMES]);
  const list = listKey === undefined ? undefined : object[listKey];
  const obstaclesKey = keyAmong(keys, ['obstacles']);
  if (obstaclesKey && obstaclesKey !== listKey)
    intake.note('its "obstacles" count only if --obstacles names this file too');

  if (Array.isArray(list)) {
    const holdsMore = (key: string): boolean =>
      !/obstacles|fields|channels|columns/.test(key) && Array.isArray(object[key]) && isNested(object[key][0]);
    if (LIST_NAMES.includes(listKey as string) && keys.some(holdsMore)) intake.expectPoints();
    const legacy = 'channels' in object && !intake.columns.chosen ? LEGACY_CLOUD.safeParse(object).data : undefined;
    return legacy ? addLegacyCloud(legacy, intake) : readList(list, intake, names);
  }
  const axes = intake.columns.find(keys) ?? defaultAxes(object, intake);
  if (axes?.indices.every((index) => isNested(object[keys[index]]))) return readColumns(object, axes, intake);
  if (axes || isOnePoint(object)) return readList([object], intake, names);
  if (isObject(list) && depth < MAX_DEPTH) return readObject(list, intake, names, depth + 1);
  // Points under their ids, such as "7" or "flower_7".
  if (keys.length > 0 && keys.every((key) => /\d\s*$/.test(key) && typeof object[key] === 'object'))
    return readList(Object.values(object), intake, names);
  const has = listed(keys) || 'no members';
  const cure = keys.length >= 3 ? `; if three of them are lists of coordinates, ${intake.columns.wayOut}` : '';
  throw new InputError(`expected a list of points, or an object with a "points" list, but it has ${has}${cure}`);
}

/** Reads the points of parsed JSON or YAML. `order` numbers it among several messages. */
export function readDocument(document: unknown, intake: Intake, order?: number): void {
  if (isObject(document) && 'point_step' in document) return readCloudMessage(document, intake, order ?? 0);
  if (order !== undefined) intake.begin({ order });
  if (Array.isArray(document)) readList(document, intake);
  else if (isObject(document)) readObject(document, intake, undefined, 0);
  else throw new InputError('it holds no list of points');
}
