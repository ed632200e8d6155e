import { InputError } from '../model/errors.js';
import { checkedPlan } from '../model/plan-shape.js';
import type { Plan } from '../model/plan.js';
import { decodeText, isInLegacyCodePage } from './decode-text.js';
import { inFile, MEGABYTE, readInput } from './input-file.js';
import { parseJson } from './json.js';

export { checkedPlan };

const MAX_PLAN_BYTES = 256 * MEGABYTE;

export function readPlanFile(path: string): Plan {
  const bytes = readInput(path, MAX_PLAN_BYTES);
  try {
    if (isInLegacyCodePage(bytes)) throw new InputError('it is not in UTF-8');
    return checkedPlan(parseJson(decodeText(bytes)));
  } catch (error) {
    throw inFile(path, error);
  }
}

/** Indented JSON with each list of numbers on one line, which keeps a large field short. */
export const planText = (value: Plan): string =>
  `${JSON.stringify(value, null, 1).replace(/\[\n[\d\s.,e+-]+\]/g, (list) => list.replace(/\s/g, ''))}\n`;
