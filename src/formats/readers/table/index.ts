import { counted, quoted } from '../../../model/text.js';
import { findAxes, type Axes } from '../axis-names.js';
import type { PointFormat } from '../format.js';
import type { Intake } from '../intake.js';
import { atLine, lineError } from '../lines.js';
import { DecimalMarks } from '../numbers.js';
import { RowContext } from '../row-context.js';
import { heedRemark } from '../statements.js';
import { isUnitWord } from '../units.js';
import { watchRows } from '../watch.js';
import { cellsOf, delimiterOfRow, isComment, isNumber, withoutCommentMark } from './cells.js';
import { fits, headerIn, namedLayout, topOf, type Layout } from './layout.js';
import { eachDataRow, usualMarks, valueIn } from './rows.js';
import { unnamedLayout } from './unnamed.js';

const FRAME_NAME = /_(link|frame|footprint)$|^\/(map|odom|world|camera)$/;
/** These words may be frames or labels. After the stamp that `ros2 topic echo --csv` starts with, they are frames. */
const [FRAME_OR_LABEL, STAMP] = [/^(map|odom|world|camera)$/, /^\d+,\d+,[a-z]/];

/** Names for the columns of a table without a header, by what its first row shows. */
function impliedNames({ first, delimiter, indices }: Layout, intake: Intake): string[] {
  const text = first?.text ?? '';
  return cellsOf(text, delimiter).map((cell, at) => {
    const mayBeFrame = FRAME_OR_LABEL.test(cell);
    const isFrame = mayBeFrame ? cell === intake.expectedFrame || STAMP.test(text) : FRAME_NAME.test(cell);
    if (isFrame) return 'frame_id';
    if (mayBeFrame) intake.note(`${quoted(cell)} is taken for a label, and the points as in "${intake.expectedFrame}"`);
    return at > 0 && cell !== 'in' && isUnitWord(cell) ? 'unit' : ('xyz'[indices.indexOf(at)] ?? '');
  });
}

/** Refuses a later comment that is a different header. numpy writes headers as comments, and files get joined. */
function checkLaterHeader(text: string, line: number, layout: Layout): void {
  const other = atLine(line, () => headerIn(text, findAxes));
  const keyOf = ({ indices, units }: Axes): string =>
    indices.map((index, axis) => `${index} ${units[axis] ?? 'm'}`).join();
  if (other?.width === layout.width && keyOf(other) !== keyOf(layout))
    throw lineError(line, 'this header differs from the columns above it; give the whole table one layout');
}

function readRows(text: string, layout: Layout, intake: Intake, remark: (text: string, line: number) => void): number {
  const { indices, names } = layout;
  const scoreIndex = intake.scoreIndex(names ?? []);
  const context = new RowContext(names ?? impliedNames(layout, intake), intake);
  const marks = new DecimalMarks();
  let count = 0;
  const emptyRow = (): void => (count++, intake.add(NaN, NaN, NaN));
  eachDataRow(text, layout, {
    emptyRow,
    comment(comment, line) {
      remark(comment, line);
      if (!intake.columns.chosen) checkLaterHeader(comment, line, layout);
    },
    row(cells, line) {
      const isMissing = indices.every((index) => cells[index] === '');
      if (context.isNeeded)
        atLine(line, () => {
          const unit = context.take(cells);
          if (!isMissing) intake.scale.stateForRow(unit);
        });
      if (isMissing) return emptyRow();
      count++;
      intake.addScored(
        valueIn(cells[indices[0]], 'x', line, marks),
        valueIn(cells[indices[1]], 'y', line, marks),
        valueIn(cells[indices[2]], 'z', line, marks),
        scoreIndex < 0 ? NaN : valueIn(cells[scoreIndex], names?.[scoreIndex] ?? '', line, marks),
      );
    },
  });
  marks.check(usualMarks(intake.scale.units, layout));
  return count;
}

function readTable(text: string, intake: Intake): void {
  const lines = topOf(text);
  const { columns } = intake;
  const named = columns.positions ? undefined : namedLayout(lines, (names) => columns.find(names));
  const layout = named ?? unnamedLayout(lines, intake);
  if (layout) intake.useAxes(layout, layout.names);

  let leftOut = 0;
  const remark = (comment: string, line: number): void => {
    const bare = withoutCommentMark(comment);
    const isRow = layout ? fits(bare, layout) : delimiterOfRow(bare);
    if (!isRow) atLine(line, () => heedRemark(comment, intake));
    else if (isComment(comment)) leftOut++;
    else if (named) intake.note(`line ${line}: ${quoted(comment)} stands above the header, so it is no point`);
  };
  for (const line of layout?.remarks ?? lines) remark(line.text, line.number);
  // A header with numbers in it may be data.
  if ((layout?.names ?? []).filter(isNumber).length >= 3) intake.expectPoints();
  const count = layout ? readRows(text, layout, intake, remark) : 0;
  if (leftOut > 0) intake.note(`it has ${counted(leftOut, 'row')} commented out`);
  else if (!layout && lines.length > 0) intake.note('it has only comments, and so no points');

  const { countLine } = layout ?? {};
  if (!countLine || parseInt(countLine.text) === count) return;
  const doubt = `it announces ${counted(parseInt(countLine.text), 'row')}, but there are ${count}`;
  // Above bare rows, a lone number may also be a title.
  if (named) throw lineError(countLine.number, `${doubt}; correct or remove that line`);
  intake.note(`line ${countLine.number}: if this is a count, ${doubt}`);
}

/** CSV, TSV and columns set apart by blanks. */
export const TABLE: PointFormat = {
  recognises: () => true,
  read: (file, intake) => readTable(file.text(), intake),
  // Do not count rows that may be holes or comments: every spelling of a missing value has an n.
  watch: watchRows(/[nN#%/]/),
};
