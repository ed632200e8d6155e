import { InputError } from '../../../model/errors.js';
import { areDefaultNames, areNotXyz, findAxes } from '../axis-names.js';
import type { Intake } from '../intake.js';
import { heedRemark, isFrameKey, isUnitKey, namesAFrame } from '../statements.js';
import { requiredUnit } from '../units.js';

export type Members = Record<string, unknown>;

/** Members that describe the object that holds them. */
export const DESCRIPTION = /^(header|meta(_?data)?|info|properties|attrs|attributes|schema)$/i;
const REMARK = /^(comments?|description|notes?|title)$/i;
const COLUMNS = /^(col(umn)?s|col(umn)?_?(names|order)|fields|field_?names)$/i;
/** These keys may hold other things than column names, so they count only if they name x, y and z. */
const PERHAPS_COLUMNS = /^(headers?|names|labels|keys|ax[ei]s|((ax[ei]s|coord(inate)?)_?)?order|format|layout)$/i;

export const isObject = (value: unknown): value is Members =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** The first of `names` that is among the keys, in whatever case. */
export function keyAmong(keys: readonly string[], names: readonly string[]): string | undefined {
  for (const name of names) for (const key of keys) if (key.trim().toLowerCase() === name) return key;
  return undefined;
}

function columnNamesIn(key: string, value: unknown): string[] | undefined {
  if (!COLUMNS.test(key) && !PERHAPS_COLUMNS.test(key)) return undefined;
  const list =
    typeof value === 'string' ? value.trim().split(/^[xyz]{3}$/i.test(value) ? '' : /\s*[,;]\s*|\s+/) : value;
  if (!Array.isArray(list) || list.length < 3 || list.length > 1000) return undefined;
  const names = list.map((entry) => String(isObject(entry) ? entry.name : entry));
  return COLUMNS.test(key) || findAxes(names) ? names : undefined;
}

/** One unit, one for each axis, or one for each kind of quantity. */
function heedUnits(value: unknown, intake: Intake, names?: readonly string[]): void {
  const byName = isObject(value) ? value : undefined;
  const keys = byName ? Object.keys(byName) : (names ?? ['x', 'y', 'z']);
  const list = byName ? Object.values(byName) : Array.isArray(value) ? value : undefined;
  if (!list) return intake.scale.state(String(value));
  const axes = list.length === keys.length ? findAxes(keys) : undefined;
  if (axes) return intake.scale.name(axes.indices.map((index) => requiredUnit(String(list[index]))));
  const ofLength = keys.findIndex((key) => isUnitKey(`${key} unit`));
  if (!byName || ofLength < 0) throw new InputError('its units do not say which is that of x, y and z; state one unit');
  intake.scale.state(String(list[ofLength]));
}

/** Whether a member has a value for each point, as the lists x, y and z beside it have. */
function isColumn(value: unknown, object: Members): boolean {
  const labelsOf = (column: unknown): unknown =>
    Array.isArray(column) ? column.length : isObject(column) && Object.keys(column)[0];
  const axes = labelsOf(value) ? findAxes(Object.keys(object)) : undefined;
  return Boolean(axes && labelsOf(Object.values(object)[axes.indices[0]]) === labelsOf(value));
}

/** Heeds the unit and the frame that an object states for all points in it. Gives the names of their columns, if stated. */
export function heedMembers(object: Members, intake: Intake, depth = 0): string[] | undefined {
  const members = Object.entries(object).filter(([, value]) => value !== null);
  let names = members.map(([key, value]) => columnNamesIn(key, value)).find(Boolean);
  // In metadata, a unit beside a number may belong to that number and not to the points.
  const mayBeOfOther = depth > 0 && members.some(([, value]) => typeof value === 'number');
  for (const [key, value] of members) {
    if (isUnitKey(key) && typeof value === 'string' && mayBeOfOther) intake.scale.hint(value);
    else if (isUnitKey(key) && !isColumn(value, object)) heedUnits(value, intake, names);
    else if (typeof value === 'string' && isFrameKey(key) && namesAFrame(value, depth > 0 ? key : undefined))
      intake.requireFrame(value);
    else if (typeof value === 'string' && REMARK.test(key)) heedRemark(value, intake);
    else if (isObject(value) && DESCRIPTION.test(key) && depth < 3)
      names = heedMembers(value, intake, depth + 1) ?? names;
  }
  if (!names || intake.columns.chosen) return names;
  return areDefaultNames(names) || (names.length === 3 && !findAxes(names) && !areNotXyz(names)) ? undefined : names;
}
