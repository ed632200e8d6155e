// Spindle, coolant, digital output, fan and servo codes: none of them moves an axis or changes a mode.
const TOOL_LINE = /^M0?(3|4|5|7|8|9|42|64|65|106|107|280)( ?[PS]\d{1,6}(\.\d{1,4})?){0,2}$/;

export function toolLineProblem(line: string): string | undefined {
  if (TOOL_LINE.test(line)) return undefined;
  return /^M6[23](?!\d)/.test(line)
    ? 'must not hold M62 or M63, which act only as the next move starts, when the pick is over; use M64 and M65'
    : 'must hold only tool lines: one of M3-M5, M7-M9, M42, M64, M65, M106, M107 or M280, with P and S words at most';
}

/** Whether the firmware finishes queued motion before it acts on this line. */
export const waitsForMotion = (line: string): boolean => /^M0?[345789](?!\d)/.test(line);

/** The spindle, the coolant and the outputs: Grbl takes one code of each in a block, and no word twice. */
const ONCE_A_BLOCK = [/^M0?[345](?!\d)/, /^M0?[789](?!\d)/, /^M6[45]/, /P/, /S/];

/** Tool lines as one block of Grbl's, if they can be one. */
export const asOneBlock = (lines: readonly string[]): string | undefined =>
  ONCE_A_BLOCK.every((form) => lines.filter((line) => form.test(line)).length <= 1) ? lines.join(' ') : undefined;
