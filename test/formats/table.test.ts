import { describe, expect, it } from 'vitest';
import { fieldReader } from './field-cases.js';
import { FLOWERS } from './scratch.js';

const { read, expectRefusal } = fieldReader();
const rows = (format: (point: number[], index: number) => string) => `${FLOWERS.map(format).join('\n')}\n`;
const mm = (point: number[]) => point.map((value) => +(value * 1000).toFixed(1));
const commas = (point: number[]) => point.map((value) => String(value).replace('.', ','));
const BARE = rows((p) => p.join(','));
const CLEAN = `x,y,z\n${BARE}`;
const MILLIMETRES = rows((p) => mm(p).join(','));
const exponent = (value: number) => value.toExponential(7).replace(/\d$/, '0$&');

describe('tables', () => {
  it.each(
    Object.entries({
      clean: CLEAN,
      'no header': BARE,
      tabs: CLEAN.replaceAll(',', '\t'),
      bars: CLEAN.replaceAll(',', ' | '),
      'spaces after commas': CLEAN.replaceAll(',', ', '),
      'spaces after commas, no header': BARE.replaceAll(',', ', '),
      'BOM and CRLF': `\uFEFF${CLEAN.replaceAll('\n', '\r\n')}`,
      'CR alone, no last line end': CLEAN.replaceAll('\n', '\r').trim(),
      'UTF-16': Buffer.from(`\uFEFF${CLEAN}`, 'utf16le'),
      'UTF-16 big-endian without a mark': Buffer.from(CLEAN, 'utf16le').swap16(),
      'a legacy code page': Buffer.from(`Färberdistel\n${CLEAN}`, 'latin1'),
      'other order, case and columns': `Id,Z,note,X,Y\n${rows(([x, y, z], k) => `${k},${z},"tall, ""red""\nhead",${x},${y}`)}`,
      'all quoted': CLEAN.replace(/[^,\n]+/g, '"$&"'),
      'semicolons and decimal commas': `x;y;z\n${rows((p) => commas(p).join(';'))}`,
      'the same with no header': rows((p) => commas(p).join(';')),
      'quoted decimal commas': `x,y,z\n${rows((p) => `"${commas(p).join('","')}"`)}`,
      "Excel's sep line": `sep=;\n${CLEAN.replaceAll(',', ';')}`,
      'titles and blank rows': `Row 3, 12" pots\n,,\nRecorded 2024 05 17\n\n${CLEAN.replaceAll('\n', '\n\n')},,\n,,\n`,
      'a title and no header': `Flowers of row 3\n\n${BARE}`,
      'a title that names the axes': `x y z of each flower\n${CLEAN}`,
      comments: `# by camera 1\n${CLEAN}# 1,2,3\n% done\n`,
      "numpy's header": `# z y x\n${rows((p) => p.toReversed().join(' '))}`,
      "numpy's header over commas": `# x y z\n${BARE}`,
      'labels that start with #': `#,x,y,z\n${rows((p, k) => `#${k},${p}`)}`,
      'row numbers and no header': rows((p, k) => `${k + 1},${p}`),
      'labels, extra columns and no header': rows((p, k) => `head${k},${p},0.9`),
      'an unnamed index, as pandas writes': `,x,y,z\n${rows((p, k) => `${k},${p}`)}`,
      'a repeated header': CLEAN.replace('\n0.235', '\nx,y,z\n0.235'),
      x_mm: `x_mm,y_mm,z_mm\n${MILLIMETRES}`,
      'x (mm)': `X (mm),Y (mm),Z (mm)\n${MILLIMETRES}`,
      'x [mm] between spaces': `x [mm]  y [mm]  z [mm]\n${MILLIMETRES.replaceAll(',', '  ')}`,
      'x in millimetres': `posX in millimetres,posY in millimetres,posZ in millimetres\n${MILLIMETRES}`,
      'a row of units': `x,y,z\n(mm),(mm),(mm)\n${MILLIMETRES}`,
      'a unit for each axis': `x_m,y_cm,z_mm\n${rows(([x, y, z]) => `${x},${y * 100},${z * 1000}`)}`,
      'grouped thousands': `x_mm;y_mm;z_mm\n1.076,8;978,6;553,6\n235;954,3;792,2\n1 125;250;750\n`,
      'a pose with its orientation': `orientation.x,position.x,position.y,position.z\n${rows((p) => `0,${p}`)}`,
      "MATLAB's save -ascii": rows((p) => p.map((value) => `   ${exponent(value)}`).join('')),
      'spaces inside exponents': rows((p) => p.map((value) => exponent(value).replace('e', ' e ')).join('  ')),
      'a Markdown fence': `\`\`\`csv\n${CLEAN}\`\`\`\n`,
    }),
  )('reads %s', async (_, contents) => {
    expect(await read(contents)).toEqual(FLOWERS);
  });

  it.each(['', '\n\n', 'x,y,z\n', '# nothing seen\n'])('reads %j as an empty field', async (contents) => {
    expect(await read(contents)).toEqual([]);
  });

  it('keeps the place of a point that is not finite', async () => {
    const points = await read('x,y,z\nNaN,1,1\n1,-inf,1\n#N/A,1,1\n1,1,1e999\n−0.5,1,1\n');
    expect(points).toEqual([null, null, null, null, [-0.5, 1, 1]]);
  });

  it('says which columns it took when nothing names them', async () => {
    const notes: string[] = [];
    await read(
      rows((p, k) => `${k},${p}`),
      { note: (note) => notes.push(note) },
    );
    expect(notes).toEqual([expect.stringContaining('columns 2 to 4')]);
  });

  it.each([
    [`Title\n\n${CLEAN}0.5,O.5,0.5\n`, /line 7: y is "O.5", which is not a number/],
    [`${CLEAN}0x10,0.5,0.5\n`, /line 5: x is "0x10"/],
    [`${CLEAN}0.5,,0.5\n`, /line 5: y is missing/],
    [`${CLEAN}0.5,0.5`, /line 5: z is missing/],
    [`${CLEAN}#DIV/0!,0.5,0.5`, /line 5: x is "#DIV/],
    [`n,x,y,z\n"a\nb",1,1,1\n\nc,1,?,1\n`, /line 5: y is "\?"/],
    [`${CLEAN}"0.5,0.5,0.5\n${BARE}`, /line 5: a quote opens/],
    [`0.5,0.5,o.5\n${BARE}`, /line 1: "0.5,0.5,o.5" does not hold/],
    [`x,y,z\n0,5,0,6,0,7\n`, /line 2: 6 cells, but the header has 3.*decimal comma/],
    [`0,5,0,6,0,7\n`, /line 1: cannot tell which/],
    [`17,0.5,0.6,0.7\n4,0.5,0.6,0.8\n`, /line 1: cannot tell which/],
    [`id,x,y\n${BARE}`, /line 1: the header needs columns named x, y and z.*"id", "x", "y"/],
    [`x,y\n0.5,0.5\n`, /line 1: the header needs columns/],
    [`x (in),y (in),z (in)\n${BARE}`, /line 1: the header needs columns/],
    [`x_px y_px z\n1 1 1\n`, /line 1: the header needs columns/],
    [`x,y,z,X\n1,1,1,1\n`, /line 1: both "x" and "X" could be x/],
    [`x_mm,y,z\n${MILLIMETRES}`, /only some of x, y and z have a unit/],
    [`x_mm\ty_mm\tz_mm\n1,076\t978\t553\n`, /line 2: "1,076" could be 1076 or 1.076/],
    [`x_mm;y_mm;z_mm\n1.076;978;553\n`, /line 2: "1.076" could be 1076 or 1.076/],
    [`n,x,y,z\na,1,1,0.5\nMean,1,1,0.5\n`, /line 3: the row "Mean" is no point/],
    ['  1.0e+03 *\n\n 1.07 0.97 0.55\n', /line 1: .*MATLAB's display scale/],
    ['Dear colleague,\nthe field is attached.\n', /line 1: expected a header/],
  ])('refuses %j', (contents, cause) => expectRefusal(contents, cause));
});
