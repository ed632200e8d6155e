import { quoted } from '../../model/text.js';
import type { Intake } from './intake.js';
import { lineError } from './lines.js';
import { numberIn } from './numbers.js';

/** The first of these that a header has numbers the frames. */
const FRAME_NAMES = [
  /^frame([ _.-]?(no|nr|num|number|index|idx))?\.?$/i,
  /^(header\.)?(time[ _]?)?stamp([ _]?[([]?[nmu]?s(ec)?[)\]]?)?$/i,
];
const CAMERA_NAME = /^camera([ _]?(id|name))?$/i;

/** Gives a function to show each row of a table to, which tells the intake where a new frame begins. */
export function frameReader(
  names: readonly string[],
  intake: Intake,
): ((cells: readonly string[], line: number) => void) | undefined {
  const column = FRAME_NAMES.map((pattern) => names.findIndex((name) => pattern.test(name))).find(
    (index) => index >= 0,
  );
  const cameraColumn = names.findIndex((name) => CAMERA_NAME.test(name));
  if (column === undefined || !intake.options.takesFrames) return undefined;
  let last: { cell: string; camera?: string } | undefined;
  let hasWarned = false;
  return (cells, line) => {
    const [cell = '', camera] = [cells[column], cells[cameraColumn]];
    if (hasWarned || (cell === last?.cell && camera === last.camera)) return;
    last = { cell, camera };
    const order = numberIn(cell) ?? NaN;
    if (Number.isFinite(order)) return intake.begin({ order, camera });
    const problem = `${names[column]} is ${quoted(cell)}, which is not a number`;
    if (intake.options.parameters['fusion.frames'] > 1)
      throw lineError(line, `${problem}; fusion.frames needs numbered frames`);
    intake.note(`line ${line}: ${problem}, so that column is ignored`);
    hasWarned = true;
  };
}
