import { InputError } from '../../model/errors.js';
import { counted, quoted } from '../../model/text.js';
import { atLine, lineError, linesOf } from '../readers/lines.js';
import { DecimalMarks, numberIn } from '../readers/numbers.js';
import { DELIMITERS, filledCells, isComment, isEmptyRow, isNumber } from '../readers/table/cells.js';
import { namedLayout, topOf, type Layout } from '../readers/table/layout.js';
import { eachDataRow, valueIn } from '../readers/table/rows.js';
import { checkedBox, fromCorner, type BoxLabel, type LabelledPicture, type BoxLabels } from './boxes.js';

const [LEFT, TOP] = [/^(left|xmin|minx|x1|xtl)$/, /^(top|ymin|miny|y1|ytl)$/];
const SIZE = [/^(width|w)$/, /^(height|h)$/];

/** The ways to give a box. Corners are tried first, as a table of corners may have the picture's width and height. */
const FORMS: readonly { names: RegExp[]; toBox(values: number[]): number[] }[] = [
  {
    names: [LEFT, TOP, /^(right|xmax|maxx|x2|xbr)$/, /^(bottom|ymax|maxy|y2|ybr)$/],
    toBox: ([left, top, right, bottom]) => fromCorner([left, top, right - left, bottom - top]),
  },
  { names: [LEFT, TOP, ...SIZE], toBox: fromCorner },
  {
    names: [/^(xcent(er|re)|cent(er|re)x|xc|cx)$/, /^(ycent(er|re)|cent(er|re)y|yc|cy)$/, ...SIZE],
    toBox: (box) => box,
  },
  {
    names: [/^x$/, /^y$/, ...SIZE],
    toBox() {
      throw new InputError("x and y could be a box's corner or its centre; name them left,top or x_center,y_center");
    },
  },
];
const CLASS = /^((class|label|category)(id|name)?|cls|name)$/;
const SCORE = /^(score|conf|confidence|prob|probability)$/;
const PICTURE = /^(image|img|file)(name|id|path)?$/;
const FRAME = /^frame(no|number|index|id)?$/;

const plain = (name: string): string =>
  name
    .toLowerCase()
    .replace(/[^a-z\d]/g, '')
    .replace(/^(bbox|box|bb)|(px|pixels?)$/g, '');

function formIn(header: readonly string[]): ((typeof FORMS)[number] & { indices: number[] }) | undefined {
  const names = header.map(plain);
  return FORMS.map((form) => ({
    ...form,
    indices: form.names.map((pattern) => names.findIndex((name) => pattern.test(name))),
  })).find(({ indices }) => !indices.includes(-1));
}

/** No real box is a pixel or less across, so such sizes must be shares of the picture. */
const areShares = (labels: readonly Pick<BoxLabel, 'box'>[]): boolean =>
  labels.some(({ box }) => box[2] > 0) && !labels.some(({ box }) => box.some((value) => value > 1));

/** A tool may write the class 0 as 0.0. */
const classIn = (cell: string): string => cell.replace(/^(\d+)[.,]0+$/, '$1');

function readNamed(text: string, layout: Layout): BoxLabels {
  const { names = [], indices } = layout;
  const { toBox } = formIn(names) as (typeof FORMS)[number];
  const columns = (pattern: RegExp): number[] => [...names.keys()].filter((at) => pattern.test(plain(names[at])));
  const [classes, [score], [picture], [frame]] = [CLASS, SCORE, PICTURE, FRAME].map(columns);
  const [[width], [height]] = SIZE.map(columns);
  const pictures = new Map<string, LabelledPicture>();
  const [labels, marks]: [BoxLabel[], DecimalMarks] = [[], new DecimalMarks()];
  const row = (cells: string[], line: number): void => {
    const value = (at: number): number => valueIn(cells[at], names[at], line, marks);
    const values = indices.map(value);
    const [box, name] = [atLine(line, () => checkedBox(toBox(values))), cells[picture] ?? ''];
    const size = { width: numberIn(cells[width] ?? ''), height: numberIn(cells[height] ?? '') };
    // A width column that is larger than the box gives the picture's width.
    pictures.set(name, { name, ...((size.width ?? 0) > box[2] + 2 && !areShares([{ box }]) && size) });
    labels.push({
      box,
      classes: classes.flatMap((at) => (cells[at] ? classIn(cells[at]) : [])),
      score: score === undefined ? undefined : value(score),
      picture: name,
      frame: frame === undefined ? undefined : value(frame) || 0,
    });
  };
  eachDataRow(text, layout, { row });
  marks.check(layout.delimiter === ';' ? '' : '.');
  const used = [...indices, ...classes, score, picture, frame].flatMap((at) => names[at] ?? []);
  return {
    format: `columns ${used.join(', ')}`,
    labels,
    isNormalised: areShares(labels),
    pictures: [...pictures.values()],
  };
}

/** The class, the box, and then what Ultralytics adds on request: the score, a tracker's id, or both. */
function yoloLabel([kind, ...values]: number[], classNames: readonly string[]): BoxLabel {
  const [box, extras] = [values.slice(0, 4), values.slice(4)];
  if (extras.length > 2 || (extras.length === 2 && !Number.isInteger(extras[1])))
    throw new InputError(
      `${values.length + 1} numbers are no box; if they are a polygon, keypoints or an oriented box, export plain boxes`,
    );
  // Rounding may take a box a little over the edge.
  if (!Number.isInteger(kind) || kind < 0 || !box.every((share) => share >= -0.01 && share <= 1.01))
    throw new InputError(
      'it is no YOLO label, which is a class and four shares from 0 to 1; boxes in pixels need a header such as left,top,width,height,score',
    );
  const score = extras[0] > 1 && Number.isInteger(extras[0]) ? undefined : extras[0];
  return { box: checkedBox(box), classes: [String(kind), ...classNames.slice(kind, kind + 1)], score };
}

/** Without a header, four numbers are left, top, width and height, and more are a YOLO label. */
function readBare(text: string, classNames: () => readonly string[]): BoxLabels {
  const labels: BoxLabel[] = [];
  let first: { isYolo: boolean; names: readonly string[] } | undefined;
  for (const { text: line, number } of linesOf(text)) {
    if (isComment(line) || isEmptyRow(line)) continue;
    const cells = DELIMITERS.map((mark) => filledCells(line, mark)).find(
      (each) => each.length >= 4 && each.every((cell) => isNumber(cell) && !cell.endsWith(',')),
    );
    if (!cells)
      throw lineError(
        number,
        `${quoted(line)} is no box; with --depth, give a table of left,top,width,height in pixels, YOLO labels or COCO`,
      );
    const [values, isYolo] = [cells.map((cell) => numberIn(cell) as number), cells.length > 4];
    const { names } = (first ??= { isYolo, names: isYolo ? classNames() : [] });
    if (isYolo !== first.isYolo) throw lineError(number, `${counted(cells.length, 'number')}, unlike the first row`);
    labels.push(
      atLine(number, () => (isYolo ? yoloLabel(values, names) : { box: checkedBox(fromCorner(values)), classes: [] })),
    );
  }
  if (first?.isYolo) return { format: 'YOLO labels', labels, isNormalised: true, pictures: [] };
  if (areShares(labels))
    throw new InputError('its four columns are not in pixels; add a header such as x_center,y_center,width,height');
  return { format: 'columns taken as left, top, width, height', labels, isNormalised: false, pictures: [] };
}

/** `classNames` gives the names of YOLO's classes, in order. */
export function readBoxTable(text: string, classNames: () => readonly string[]): BoxLabels {
  const layout = namedLayout(topOf(text), (names) => {
    const form = formIn(names);
    return form && { indices: form.indices, units: [] };
  });
  return layout ? readNamed(text, layout) : readBare(text, classNames);
}
