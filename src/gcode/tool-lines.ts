// Spindle, coolant, digital output, fan and servo codes: none of them moves an axis or changes a mode.
const TOOL_LINE = /^M0?(3|4|5|7|8|9|42|62|63|64|65|106|107|280)( ?[PS]\d{1,6}(\.\d{1,4})?){0,2}$/;

export const toolLineProblem = (line: string): string | undefined =>
  TOOL_LINE.test(line)
    ? undefined
    : 'must hold only tool lines: one of M3-M5, M7-M9, M42, M62-M65, M106, M107 or M280, with P and S words at most';

/** Whether the firmware finishes queued motion before it acts on this line. */
export const waitsForMotion = (line: string): boolean => /^M0?[345789](?!\d)/.test(line);
