import { counted } from '../../../model/text.js';
import { findAxes, type Axes } from '../axis-names.js';
import type { PointFormat } from '../format.js';
import type { Intake } from '../intake.js';
import { atLine, lineError, type Line } from '../lines.js';
import { DecimalMarks } from '../numbers.js';
import { RowContext } from '../row-context.js';
import { heedRemark } from '../statements.js';
import { isUnitWord } from '../units.js';
import { watchRows } from '../watch-rows.js';
import { cellsOf, delimiterOfRow, isEmptyRow, isNumber, withoutCommentMark } from './cells.js';
import { headerIn, namedLayout, topOf, type Layout } from './layout.js';
import { eachDataRow, valueIn } from './rows.js';
import { unnamedLayout } from './unnamed.js';

/** How `ros2 topic echo --csv` starts a message: the seconds and nanoseconds of its stamp, and its frame. */
const ECHOED_HEADER = /^(\d+),\d+,([A-Za-z_/][\w/]*),/;
const FRAME_NAME = /_(link|frame|footprint)$|^\/?(map|odom|world|camera)$/;

const isEchoed = (text: string): boolean => {
  const [, seconds, frame = ''] = ECHOED_HEADER.exec(text) ?? [];
  return Number(seconds) >= 1e9 || FRAME_NAME.test(frame);
};

/** A point or a pose makes a row, but a list of them is run together with nothing to mark its parts. */
function checkEcho([first]: readonly Line[], intake: Intake): void {
  if (!first || !isEchoed(first.text) || intake.columns.chosen) return;
  if (first.text.replace(ECHOED_HEADER, '').split(',').length > 7)
    throw lineError(
      first.number,
      'it is a whole message as `ros2 topic echo --csv` prints it; echo with --full-length and without --csv, or record a bag',
    );
}

/** Names for the columns of a table without a header whose first row shows a unit or a frame. */
function impliedNames({ first, delimiter }: Layout): string[] {
  const text = first?.text ?? '';
  return cellsOf(text, delimiter).map((cell, at) => {
    if (FRAME_NAME.test(cell) || (at === 2 && isEchoed(text))) return 'frame_id';
    return at > 0 && cell !== 'in' && isUnitWord(cell) ? 'unit' : '';
  });
}

function heed(text: string, line: number, intake: Intake): void {
  atLine(line, () => heedRemark(text, intake));
  const bare = withoutCommentMark(text);
  if (delimiterOfRow(bare) || delimiterOfRow(text)) intake.expectPoints();
}

/** numpy writes a header as a comment, so one further down may be that of a file that was joined on. */
function checkLaterHeader(text: string, line: number, layout: Layout): void {
  const other = atLine(line, () => headerIn(text, findAxes));
  const keyOf = ({ indices, units }: Axes): string => indices.map((index, axis) => `${index} ${units[axis]}`).join();
  if (other?.names.length === layout.width && keyOf(other) !== keyOf(layout))
    throw lineError(line, 'this header differs from the columns above it; give the whole table one layout');
}

function checkCount({ countLine, names }: Layout, found: number, intake: Intake): void {
  if (!countLine || parseInt(countLine.text) === found) return;
  const doubt = `it announces ${counted(parseInt(countLine.text), 'row')}, but there are ${found}`;
  // Above bare rows, a lone number may also be a title.
  if (names) throw lineError(countLine.number, `${doubt}; correct or remove that line`);
  intake.note(`line ${countLine.number}: if this is a count, ${doubt}`);
}

function readRows(text: string, layout: Layout, intake: Intake): void {
  const { delimiter, indices, names } = layout;
  const scoreIndex = intake.scoreIndex(names ?? []);
  const context = new RowContext(names ?? impliedNames(layout), intake);
  const marks = new DecimalMarks();
  let [count, leftOut] = [0, 0];
  const addMissing = (): void => {
    count++;
    intake.add(NaN, NaN, NaN);
  };
  eachDataRow(text, layout, {
    emptyRow: addMissing,
    comment(remark, line, holdsPoint) {
      if (!holdsPoint) {
        heed(remark, line, intake);
        if (!intake.columns.chosen) checkLaterHeader(remark, line, layout);
      } else if (leftOut++ === 0) intake.expectPoints();
    },
    row(cells, line) {
      const isMissing = indices.every((index) => cells[index] === '');
      if (context.isNeeded)
        atLine(line, () => {
          const unit = context.take(cells);
          if (!isMissing) intake.scale.stateForRow(unit);
        });
      if (isMissing) return addMissing();
      count++;
      intake.addScored(
        valueIn(cells[indices[0]], 'x', line, marks),
        valueIn(cells[indices[1]], 'y', line, marks),
        valueIn(cells[indices[2]], 'z', line, marks),
        scoreIndex < 0 ? NaN : valueIn(cells[scoreIndex], names?.[scoreIndex] ?? '', line, marks),
      );
    },
  });
  // No robot reaches a kilometre, so in metres the mark is decimal. Semicolons come with points for thousands.
  marks.check(intake.scale.units.every((unit) => unit === 'm') ? '.,' : delimiter === ';' ? '' : '.');
  checkCount(layout, count, intake);
  if (leftOut > 0) intake.note(`it has ${counted(leftOut, 'row')} commented out`);
}

function readTable(text: string, intake: Intake): void {
  const lines = topOf(text);
  checkEcho(lines, intake);
  const { columns } = intake;
  const named = columns.positions ? undefined : namedLayout(lines, (names) => columns.find(names));
  const layout = named ?? unnamedLayout(lines, intake);
  if (layout) intake.useAxes(layout, layout.names);
  for (const line of layout?.remarks ?? lines) heed(line.text, line.number, intake);
  // Only a header alone says for certain that there are no obstacles, and one with numbers in it may be data.
  const isDoubtful = layout
    ? (layout.names ?? []).filter(isNumber).length >= 3
    : !intake.options.takesFrames && !lines.every((line) => isEmptyRow(line.text));
  if (isDoubtful) intake.expectPoints();
  if (!layout) return;
  if (!layout.names && layout.width > 3 && !columns.chosen)
    intake.note(
      `it has no header, so columns ${layout.indices[0] + 1} to ${layout.indices[2] + 1} are read as x, y and z`,
    );
  readRows(text, layout, intake);
}

/** CSV, TSV and columns set apart by blanks. */
export const TABLE: PointFormat = {
  recognises: () => true,
  read: (file, intake) => readTable(file.text(), intake),
  // Every way to write a missing value has an n, and these marks start comments.
  watch: watchRows(/[nN#%/]/),
};
