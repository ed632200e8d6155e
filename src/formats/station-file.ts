import { statSync } from 'node:fs';
import { InputError } from '../model/errors.js';
import type { Field, Plan } from '../model/plan.js';
import { flattenParameters, resolveParameters, type Overrides, type Parameters } from '../parameters/index.js';
import { decodeText } from './decode-text.js';
import { inFile, MEGABYTE, piecesOf, reading, readInput } from './input-file.js';
import { parseJson } from './json.js';
import { checkedPlan } from './plan-file.js';

const FORMAT = 1;
const MAX_BYTES = 256 * MEGABYTE;
const MARK = /"safflower_station"\s*:/;

/** One look as the robot planned it. What was seen is the plan's field. */
export interface SavedStation {
  readonly parameters: Overrides;
  readonly plan: Plan & { readonly field: Field };
}

/** `status` is for whoever studies the file; a replay does not read it. */
export const stationText = (plan: Plan, parameters: Parameters, status: unknown): string =>
  `${JSON.stringify({ safflower_station: FORMAT, saved: new Date(), status, parameters: flattenParameters(parameters), plan })}\n`;

/** False for a pipe: checking its first bytes would consume them, and the readers of points need them. */
function isStationFile(path: string): boolean {
  if (!reading(path, () => statSync(path)).isFile()) return false;
  const [start] = piecesOf(path, () => Buffer.alloc(64));
  return MARK.test(String(start));
}

/** Gives nothing for a file of another kind. */
export function readStationFile(path: string): SavedStation | undefined {
  if (!isStationFile(path)) return undefined;
  const bytes = readInput(path, MAX_BYTES);
  try {
    const { safflower_station: format, parameters, plan: given } = parseJson(decodeText(bytes)) as Overrides;
    if (format !== FORMAT)
      throw new InputError(`the station has format ${JSON.stringify(format)}, and this version reads ${FORMAT}`);
    if (typeof parameters !== 'object' || !parameters) throw new InputError('the station has no "parameters"');
    resolveParameters(parameters as Overrides);
    const plan = checkedPlan(given);
    if (!plan.field) throw new InputError('the plan of the station has no "field"');
    return { parameters: parameters as Overrides, plan: { ...plan, field: plan.field } };
  } catch (error) {
    throw inFile(path, error);
  }
}
