import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { readCloudFile, readFrameFile } from '../../src/formats/field-file.js';
import { PAIRS_HEADER, readPairsFile } from '../../src/formats/pairs-file.js';
import { InputError } from '../../src/model/errors.js';
import { pointsIn } from '../../src/model/sensing.js';
import { resolveParameters } from '../../src/parameters/index.js';
import { fieldReader } from './field-cases.js';

const { read, save, expectRefusal } = fieldReader();
const POINTS = [
  [0.35, 0.42, 0.66],
  [0.81, 0.27, 0.59],
  [0.47, 0.93, 0.74],
  [1.02, 0.64, 0.48],
  [0.58, 0.55, 0.87],
];
const rows = (format: (point: number[], index: number) => unknown) => `${POINTS.map(format).join('\n')}\n`;
const times = (factor: number, point: number[]) => point.map((value) => Math.round(value * factor));
const column = (axis: number) => POINTS.map((point) => point[axis]);
const json = JSON.stringify;
const objects = POINTS.map(([x, y, z]) => ({ x, y, z }));
const keyed = (values: unknown[], labels = [4, 0, 3, 1, 2]) =>
  `{${values.map((value, k) => `"${labels[k]}":${json(value)}`)}}`;
const [BARE, BLANKS, CENTIMETRES] = [rows(String), rows((p) => p.join(' ')), rows((p) => times(100, p))];
const PLY = (lines: string) =>
  `ply\nformat ascii 1.0\n${lines}element vertex 5\n${[...'xyz'].map((axis) => `property float ${axis}\n`).join('')}`;
const ECHO_HEADER = (frame = 'base_link') => `header:\n  stamp:\n    sec: 17\n    nanosec: 0\n  frame_id: ${frame}\n`;
const echoed = (points: number[][], frame?: string) =>
  `${ECHO_HEADER(frame)}poses:\n${points.map(([x, y, z]) => `- position:\n    x: ${x}\n    y: ${y}\n    z: ${z}\n  orientation:\n    x: 0.0\n    y: 0.0\n    z: 0.0\n    w: 1.0\n`).join('')}---\n`;

const reads = (cases: Record<string, string>) =>
  it.each(Object.entries(cases))('reads %s', async (_, contents) => expect(await read(contents)).toEqual(POINTS));
const refuses = (cause: RegExp, cases: Record<string, string>) =>
  it.each(Object.entries(cases))('refuses %s', (_, contents) => expectRefusal(contents, cause));

describe('a stated frame', () => {
  refuses(/frame "camera_link".*--camera-frame/, {
    'a column': `frame_id,x,y,z\n${rows((p) => `camera_link,${p}`)}`,
    'a column named frame': `x,y,z,frame\n${rows((p) => `${p},camera_link`)}`,
    'the last row alone': `x,y,z,header.frame_id\n${rows((p, k) => `${p},${k < 4 ? 'base_link' : 'camera_link'}`)}`,
    "rostopic's column": `%time,field.header.frame_id,field.point.x,field.point.y,field.point.z\n${rows((p) => `1,camera_link,${p}`)}`,
    'a column with no header': rows((p) => `camera_link,${p}`),
    'echoed points': rows((p) => `1700000000,5,camera_link,${p}`),
    'a comment': `# frame_id: camera_link\nx,y,z\n${BARE}`,
    'a comment at the end': `${BARE}# frame: camera_link\n`,
    'a title': `frame_id,camera_link\nx,y,z\n${BARE}`,
    "a PLY's comment": `${PLY('comment frame_id camera_link\n')}end_header\n${BLANKS}`,
    "a PCD's comment": `# frame: camera_link\nFIELDS x y z\nPOINTS 5\nDATA ascii\n${BLANKS}`,
    'a member of each point': json(objects.map((p) => ({ ...p, frame: 'camera_link' }))),
    'a header of each line': rows((_, k) => json({ header: { frame_id: 'camera_link' }, point: objects[k] })),
    'a header within a Path': json({
      header: { frame_id: 'base_link' },
      poses: objects.map((position) => ({ header: { frame_id: 'camera_link' }, pose: { position } })),
    }),
    'a member beside a header': json({ header: { seq: 1 }, frame_id: 'camera_link', points: POINTS }),
    metadata: json({ metadata: { coordinateFrame: 'camera_link' }, points: POINTS }),
    'a list beside x, y and z': json({
      x: column(0),
      y: column(1),
      z: column(2),
      frame_id: Array(5).fill('camera_link'),
    }),
    'a name beside x, y and z': json({ x: column(0), y: column(1), z: column(2), frame_id: 'camera_link' }),
    'an echoed message': echoed(POINTS, 'camera_link'),
  });
  refuses(/frame "map"/, { 'echoed points in a map': rows((p) => `1700000000,5,map,${p}`) });
  refuses(/"cam_x" is in the camera's frame/, { "the columns' names": `cam_x,cam_y,cam_z\n${BARE}` });
  reads({
    "the robot's own": `frame,x,y,z\n${rows((p) => `/base_link,${p}`)}`,
    'a comment on the axes': `# coordinate system: right-handed\n${BARE}`,
    "a video's frames": `frame,x,y,z\n${rows((p, k) => `img_${k}.png,${p}`)}`,
    "echoed points in the robot's frame": rows((p) => `1700000000,5,base_link,${p}`),
    "the robot's columns beside the camera's": `cam_x,cam_y,cam_z,base_x,base_y,base_z\n${rows((p) => `0.1,0.1,0.5,${p}`)}`,
  });
});

describe('a stated unit', () => {
  reads({
    'a column': `Units;x;y;z\n${rows((p) => `MM;${times(1000, p).join(';')}`)}`,
    'a column that changes': `x,y,z,unit\n${rows((p, k) => (k % 2 ? `${p},m` : `${times(100, p)},cm`))}`,
    'a column with no header': rows((p) => `${times(100, p)},cm`),
    'a column of machines': `x,y,z,unit\n${rows((p) => `${p},left`)}`,
    'a comment': `# units: cm\n${CENTIMETRES}`,
    'a title': `Coordinates in cm\nx,y,z\n${CENTIMETRES}`,
    'a commented row of units': `# x,y,z\n# cm,cm,cm\n${CENTIMETRES}`,
    "a PLY's comment": `${PLY('comment unit cm\n')}end_header\n${CENTIMETRES.replaceAll(',', ' ')}`,
    'a member of each point': json(POINTS.map((p) => ({ position: times(100, p), unit: 'cm' }))),
    metadata: json({ meta: { length_unit: 'centimeters' }, points: POINTS.map((p) => times(100, p)) }),
    'one for each quantity': json({ units: { angle: 'deg', length: 'cm' }, points: POINTS.map((p) => times(100, p)) }),
    'one for each axis beside x, y and z': json({
      units: { x: 'cm', y: 'cm', z: 'm' },
      ...{ x: times(100, column(0)), y: times(100, column(1)), z: column(2) },
    }),
    "pandas' column": `{"x":${keyed(times(100, column(0)))},"y":${keyed(times(100, column(1)))},"z":${keyed(times(100, column(2)))},"unit":${keyed(Array(5).fill('cm'))}}`,
  });
  refuses(/not m, cm or mm/, {
    'a column of inches': `x,y,z,unit\n${rows((p) => `${p},in`)}`,
    'a comment of feet': `# units: feet\n${BARE}`,
    'a member of pixels': json(objects.map((p) => ({ ...p, units: 'px' }))),
  });
  refuses(/both mm and cm/, { 'two units': `# units: mm\nx,y,z,unit\n${rows((p) => `${times(100, p)},cm`)}` });
  refuses(/use --units cm$/, { 'centimetres that are not stated': CENTIMETRES });
  it('takes --units cm', async () => expect(await read(CENTIMETRES, { units: 'cm' })).toEqual(POINTS));
});

describe('prose', () => {
  const places = (text: string, body: string) => [
    `# ${text}\n${body}`,
    `${text}\nx,y,z\n${body}`,
    `x,y,z\n# ${text}\n${body}# ${text}\n`,
    `${PLY(`comment ${text}\n`)}end_header\n${body.replaceAll(',', ' ')}`,
  ];
  it.each([
    'converted from points in mm',
    'original units: mm',
    'transformed from frame: camera_link to base_link',
    'source frame_id: camera_link',
    'x y z of each flower',
    'height above ground',
  ])('states nothing: %s', async (text) => {
    for (const contents of places(text, BARE)) expect(await read(contents)).toEqual(POINTS);
  });

  it.each(['all values in cm', 'Row 3, units: cm', 'points in cm, diameters in mm'])(
    'names the unit of numbers that are too large for metres: %s',
    async (text) => {
      for (const contents of places(text, CENTIMETRES)) expect(await read(contents)).toEqual(POINTS);
    },
  );

  it('gives way to --units', async () => {
    expect(await read(`# from points in mm\n${CENTIMETRES}`, { units: 'cm' })).toEqual(POINTS);
  });
});

describe("another quantity's unit", () => {
  reads({
    'beside x_m': `x_m,y_m,z_m,unit\n${rows((p) => `${p},mm`)}`,
    'after its number': `x,y,z,diameter,unit\n${rows((p) => `${p},26,mm`)}`,
    'before its number': `x,y,z,unit,diameter\n${rows((p) => `${p},px,26`)}`,
    'with no header': rows((p) => `${p},26,mm`),
    'in each point': json(objects.map((p) => ({ ...p, diameter: 26, unit: 'mm' }))),
    'in metadata': json({ meta: { diameter: 26, unit: 'mm' }, points: POINTS }),
    "unless it is plainly the points'": `x,y,z,score,unit\n${rows((p) => `${times(100, p)},0.9,cm`)}`,
  });
});

describe("a camera's points", () => {
  const camera = { translation: [0.6, 0.6, 1.8], rotation: [1, 0, 0, 0] };
  const seen = POINTS.map(([x, y, z]) => [x - 0.6, 0.6 - y, 1.8 - z]);

  it.each([
    ['x,-y,-z', ([x, y, z]) => [x, -y, -z]],
    ['-y,-z,x', ([x, y, z]) => [z, -x, -y]],
  ])('are refused until --columns %s turns them', async (columns, turned) => {
    const contents = `x,y,z\n${seen.map(turned).join('\n')}`;
    await expect(readCloudFile(save(contents), { camera })).rejects.toThrow(`--obstacle-columns ${columns}`);
    expect(await read(contents, { camera, columns: columns.split(',') })).toEqual(POINTS);
  });

  it('have no depth at 0, 0, 0', async () => {
    const contents = `${seen.join('\n')}\n0,-0,0`;
    expect(await read(contents, { camera })).toEqual([...POINTS, null]);
    expect(pointsIn((await readCloudFile(save(contents), { camera }))[0].xyz)).toEqual(POINTS);
    await expect(readCloudFile(save('0,0,0'), { camera })).rejects.toThrow('no point with a finite');
  });
});

describe('frames that are stamped with a time', () => {
  it.each([
    ['2026-07-01 23:59:59.900', '2026-07-02 00:00:00.000'],
    ['2026-07-01T06:12:09.000001+02:00', '2026-07-01T06:12:09.000002+02:00'],
    ['"01.07.2026 06:12:09,5"', '"01.07.2026 06:12:10"'],
    ['7/1/2026 11:59:59 AM', '7/1/2026 12:00:00 PM'],
    ['9:59:59.9', '10:00:00'],
  ])('come in order: %s, %s', async (early, late) => {
    const path = save(`timestamp,x,y,z\n${late},${POINTS[1]}\n${early},${POINTS[0]}\n${late},${POINTS[2]}`);
    const frames = await readFrameFile(path, { parameters: resolveParameters({ 'fusion.frames': 2 }) });
    expect(frames.map(({ points }) => points)).toEqual([[POINTS[0]], POINTS.slice(1, 3)]);
  });
});

describe('calibration pairs', () => {
  const pairs = (factor: number, end = '') => rows((p) => `${times(factor, p)},${times(factor, p)}${end}`);
  const pairsIn = (contents: string, units?) =>
    readPairsFile(save(contents), units).map(({ camera, robot }) => [camera, robot]);

  it.each([
    [`# units: cm\n${PAIRS_HEADER}\n${pairs(100)}`],
    [`Positions in cm\n${PAIRS_HEADER}\n${pairs(100)}`],
    [`${PAIRS_HEADER}\ncm,cm,cm,cm,cm,cm\n${pairs(100)}`],
    [`${PAIRS_HEADER},unit\n${pairs(100, ',cm')}`],
    [`${PAIRS_HEADER}\n${pairs(100)}`, 'cm'],
    [`${PAIRS_HEADER}\n${pairs(1000)}`],
    [`# converted from points in mm\n${PAIRS_HEADER}\n${rows((p) => `${p},${p}`)}`],
  ])('take their unit as a field does: %j', (contents, units) => {
    expect(pairsIn(contents, units)).toEqual(POINTS.map((p) => [p, p]));
  });

  it('are refused in centimetres that are not stated, and where the file and --units differ', () => {
    expect(() => pairsIn(`${PAIRS_HEADER}\n${pairs(100)}`)).toThrow('--units cm');
    expect(() => pairsIn(`# units: cm\n${PAIRS_HEADER}\n${pairs(100)}`, 'mm')).toThrow('says cm, but --units says mm');
  });
});

describe('a stated order', () => {
  const reversed = POINTS.map((p) => p.toReversed());
  reads({
    "pandas' split": json({
      columns: ['id', 'z', 'y', 'x'],
      index: [0, 1, 2, 3, 4],
      data: reversed.map((p, k) => [k, ...p]),
    }),
    "pandas' split with no names": json({ columns: [0, 1, 2], data: POINTS }),
    "pandas' columns, sorted": `{"z":${keyed(column(2))},"x":${keyed(column(0))},"y":${keyed(column(1))}}`,
    "pandas' columns with no names": keyed(
      [0, 1, 2].map((axis) => ({ ...column(axis) })),
      [0, 1, 2],
    ),
    "pandas' index": keyed(objects),
    "pandas' records with no names": json(POINTS.map((p) => ({ ...p }))),
    "pandas' table": json({ schema: { fields: ['index', ...'xyz'].map((name) => ({ name })) }, data: objects }),
    'fields after the points': json({ points: reversed, fields: ['z', 'y', 'x'] }),
    'a word': json({ order: 'zyx', points: reversed }),
    'a first row': json([['z', 'y', 'x'], ...reversed]),
    'names in metadata': json({ meta: { axes: ['z', 'y', 'x'] }, data: { points: reversed } }),
    ...Object.fromEntries(
      ['world_?', '?_base', 'p?', 'robot.?', 'World ? (m)'].map((name) => [
        name,
        `${[...'zyx'].map((axis) => name.replace('?', axis))}\n${reversed.join('\n')}`,
      ]),
    ),
    ParaView: `"Normals:0","Points:0","Points:1","Points:2"\n${rows((p) => `0.5,${p}`)}`,
    'nested members': json(objects.map((world) => ({ world, size: { x: 1, y: 1, z: 1 } }))),
  });
  refuses(/--columns/, {
    'columns of other names': json({ columns: ['up', 'east', 'north'], data: POINTS }),
    'unnamed columns out of order': json({ columns: [1, 0, 2], data: POINTS }),
    'a normal alone': `nx,ny,nz\n${BARE}`,
  });
  refuses(/header differs/, { 'joined files': `# x y z\n${BLANKS}# y x z\n${BLANKS}` });
});

describe('rows that could vanish', () => {
  reads({
    'labels with #': `id,x,y,z\n${rows((p, k) => `#f${k},${p}`)}`,
    'labels with %': `id\tx\ty\tz\n${rows((p, k) => `%${k}\t${p.join('\t')}`)}`,
    'labels with # and no header': rows((p, k) => `#B${k} ${p.join(' ')}`),
    'labels with # below a commented header': `# id,x,y,z\n${rows((p, k) => `#B${k},${p}`)}`,
    'colours as labels': `colour,x,y,z\n${rows((p) => `#ffaa00,${p}`)}`,
    'a row that is commented out': `x,y,z\n#0.5,0.5,0.5\n${BARE}# 0.6,0.6,0.6\n`,
    'the same with no header': `#0.5,0.5,0.5\n${BARE}`,
    'the same with labels': `id,x,y,z\n# a,0.5,0.5,0.5\n${rows((p) => `b,${p}`)}`,
    'the same with numbers': `id,x,y,z\n${rows((p, k) => `${k},${p}`)}#5,0.5,0.5,0.5\n`,
    "pandas' header and index": `,0,1,2\n${rows((p, k) => `${7 * k + 3},${p}`)}`,
    "pandas' header between tabs": `0\t1\t2\n${BARE.replaceAll(',', '\t')}`,
    "R's header": `"V1" "V2" "V3"\n${rows((p, k) => `"${k + 1}" ${p.join(' ')}`)}`,
    "R's row names": `"x","y","z"\n${rows((p, k) => `"head ${k}",${p}`)}`,
    "pandas' printed table": `      x     y     z\n${rows((p, k) => `${k}  ${p.join('  ')}`)}`,
    'a count below the header': `//X,Y,Z\n5\n${BARE}`,
    'a count alone': `5\n${BLANKS}`,
    'a Markdown table': `| x | y | z |\n|---|---|---|\n${rows((p) => `| ${p.join(' | ')} |`)}`,
    'labels with a colon': rows((p, k) => `head${k}: ${p.join(' ')}`),
  });
  it.each([
    [`id,x,y,z\n${rows((p, k) => `A${k},${p}`)}#A9,0.5,0.5,0.5\n`, POINTS, /1 row commented out/],
    [`#A9,0.5,0.5,0.5\n${rows((p, k) => `A${k},${p}`)}`, POINTS, /1 row commented out/],
    [`x,y,z\n${rows((p) => `#${p}`)}`, [], /5 rows commented out/],
    [rows((p) => `# ${p.join(' ')}`), [], /5 rows commented out/],
    ['# nothing seen\n', [], /only comments/],
    [`${BARE}0.5,n/a,0.5\n`, POINTS, /lack a coordinate/],
    [`# points in the camera frame\n${BARE}`, POINTS, /still in that frame, add --obstacle-frame camera/],
    [`origin,0,0,0\nid,x,y,z\n${rows((p) => `a,${p}`)}`, POINTS, /line 1: .* above the header/],
  ])('warns of what it passes over in %j', async (contents, points, warning) => {
    const notes: string[] = [];
    const [{ xyz }] = await readCloudFile(save(contents), { note: (note) => notes.push(note) });
    expect([pointsIn(xyz), notes]).toEqual([points, expect.arrayContaining([expect.stringMatching(warning)])]);
  });
  refuses(/line [12]: (x is|.* does not hold)/, {
    'a fault in a row labelled with #': `id,x,y,z\n#A,,0.5,0.5\n${rows((p) => `#B,${p}`)}`,
    'the same with no header': `#A,?,0.5,0.5\n${rows((p) => `#B,${p}`)}`,
  });
  refuses(/announces 6 rows, but there are 5/, { 'a wrong count': `//X Y Z\n6\n${BLANKS}` });
  refuses(/row above the header/, { 'a header that was sorted to the end': `${rows((p) => `a,${p}`)}id,x,y,z\n` });
  refuses(/line 1: .* does not hold/, {
    'a first row with a fault': `a,b,c,0.5,?,0.5\n${rows((p) => `a,b,c,${p}`)}`,
    'a first row with one number': `0.5,,\n${BARE}`,
  });

  it.each([
    ['x,y,z\n,,\n1,1,1\n,,\n1,1,1\n,,\n', [0, 2]],
    [',,\n1,1,1\n', [0]],
    ['x\ty\tz\n1\t1\t1\n\t\t\n1\t1\t1\n', [1]],
    ['x;y;z\n1;1;1\n"";"";""\n1;1;1\n', [1]],
    [',x,y,z\n0,1,1,1\n1,,,\n', [1]],
    ['0,1,2\n,,\n1,1,1\n', [0]],
    ['Row 3\n,,\n1,1,1\n', []],
  ])('keeps the number of an empty row in %j', async (contents, missing) => {
    expect((await read(contents)).flatMap((point, index) => (point ? [] : index))).toEqual(missing);
  });
});

describe('columns with no names', () => {
  const scores = [0.9, 0.7, 0.8, 0.6, 0.95];
  reads({
    colours: rows((p, k) => `${p.join(' ')} 200 ${k} 0`),
    normals: rows((p, k) => `${p} ${k % 2 ? '0.48,0.6,0.64' : '0.64,0.48,0.6'}`.replace(' ', ',')),
    poses: rows((p) => `${p},0.5,0.5,0.5,0.5`),
    'a class': rows((p, k) => `${p},${k % 2}`),
    'a score': rows((p, k) => `${p},${scores[k]}`),
    'a row number and a score': rows((p, k) => `${k} ${p.join(' ')} ${scores[k]}`),
    "Open3D's colours": rows((p, k) => `${p.join(' ')} 0.8 ${scores[k]} 0.4`),
    'other names in order, in a comment': `# east north up\n${BLANKS}`,
    'a size that is no height': rows((p, k) => `${p},0.02${k}`),
    'a label between an id and the point': rows((p, k) => `${k + 40},rose,${p}`),
    'a title with numbers': `Temp 21.5 C, wind 3.2 m/s\nField 3 rows\n${BLANKS}`,
    'a comment of three words': `# seen by Anna\n${BLANKS}`,
  });
  const twoReadings = {
    'a time first': [rows((p, k) => `${1.7e9 + k / 4 + 0.1} ${p.join(' ')}`), [2, 3, 4]],
    'a first column with a fault in its first row': [rows((p, k) => `${k ? scores[k] : '?'},${p}`), [2, 3, 4]],
    'an id first': [rows((p, k) => `${17 + 3 * k},${p}`), [2, 3, 4]],
    'a pixel first': [rows((p, k) => `${300 + 7 * k},${200 - k},${p}`), [3, 4, 5]],
    'other names between blanks': [`hoehe a b\n${rows(([x, y, z]) => `${z} ${x} ${y}`)}`, ['A', 'b', 'hoehe']],
    'other names in a comment': [`# height east north\n${rows(([x, y, z]) => `${z} ${x} ${y}`)}`, [2, 3, 1]],
    'other names in a comment with commas': [
      `# north,east,up\n${rows(([x, y, z]) => [y, x, z])}`,
      ['east', 'north', 'up'],
    ],
    'other names above units': [`h,e,n\ncm,cm,cm\n${CENTIMETRES}`, [1, 2, 3]],
    'other names with units': [`Along (cm)\tAcross (cm)\tUp (cm)\n${CENTIMETRES.replaceAll(',', '\t')}`, [1, 2, 3]],
    'other names and row names': [`"a" "b" "c"\n${rows((p, k) => `"${k}" ${p.join(' ')}`)}`, ['a', 'b', 'c']],
    'two sets of names': [`head_x,head_y,head_z,target_x,target_y,target_z\n${rows((p) => `1,1,1,${p}`)}`, [4, 5, 6]],
    'lists of four': [json(POINTS.map((p, k) => [k, ...p])), [2, 3, 4]],
    'members of other names': [json(POINTS.map(([e, n, h]) => ({ h, e, n }))), ['e', 'n', 'h']],
    'lists of other names': [json({ h: column(2), e: column(0), n: column(1) }), ['e', 'n', 'h']],
    "a PCD's fields": [`FIELDS u v w\nPOINTS 5\nDATA ascii\n${BLANKS}`, ['u', 'v', 3]],
  } as const;
  it.each(Object.entries(twoReadings))('needs --columns for %s', async (_, [contents, columns]) => {
    await expectRefusal(contents, /--columns/);
    expect(await read(contents, { columns })).toEqual(POINTS);
  });

  it.each([
    ['a row number', (p, k) => `${k},${p}`],
    ['a score', (p, k) => `${p},${scores[k]}`],
    ['a colour', (p, k) => `${p},0.8,${scores[k]},0.4`],
    ['two scores', (p, k) => `${p},0.8,${scores[k]}`],
  ])('reads three rows with %s', async (_, row) => {
    expect(await read(POINTS.slice(0, 3).map(row).join('\n'))).toEqual(POINTS.slice(0, 3));
  });

  it('reads whole millimetres before an intensity', async () => {
    expect(
      await read(
        rows((p, k) => `${times(1000, p)},${400 + 90 * k}`),
        { units: 'mm' },
      ),
    ).toEqual(POINTS);
  });

  it('reads one such row, unless it starts like a row number', async () => {
    expect(await read('350,420,660,400', { units: 'mm' })).toEqual([POINTS[0]]);
    await expectRefusal('0,350,420,660', /--columns/, { units: 'mm' });
  });

  it('refuses flowers with a score first, whose heights no crop has', async () => {
    const points = [0.1, 0.2, 0.5, 0.8, 1.1, 1.15].map((y) => [0.5, y, 0.6]);
    const contents = points.map((p) => `0.9,${p}`).join('\n');
    await expectRefusal(contents, /cannot tell which .* --columns/);
    expect(await read(contents, { columns: [2, 3, 4] })).toEqual(points);
    expect((await readCloudFile(save(contents)))[0].xyz).toHaveLength(18);
  });

  it.each([
    [rows((p) => `camera,${p}`), 5, /"camera" is taken for a label/],
    [rows((p) => `${p},map`), 5, /"map" is taken for a label/],
    [[0, 1, 2].map(column).join('\n'), 3, /if each column is one, transpose/],
    ['0.5,0.5,0.6,0.9\n0.5,0.8,0.1,0.9\n0.8,0.5,1.1,0.9', 3, /in reach with --columns 2,3,4/],
  ])('reads %j, and warns of the other reading', async (contents, count, warning) => {
    const notes: string[] = [];
    expect(await read(contents, { note: (note) => notes.push(note) })).toHaveLength(count);
    expect(notes).toContainEqual(expect.stringMatching(warning));
  });

  it('reads a wide cloud whose colours, but none of whose first points, would be in reach', async () => {
    expect(await read('5.5 4.5 0.5 0.8 0.6 0.4\n'.repeat(300) + '0.5 0.5 0.5 0.8 0.6 0.4')).toHaveLength(301);
  });

  refuses(/YOLO labels; add --depth/, {
    'YOLO labels whose classes count up': '0 0.2 0.3 0.35 0.16\n1 0.5 0.7 0.36 0.18\n2 0.8 0.4 0.37 0.2\n',
    'YOLO labels with a score': '0 0.2 0.3 0.05 0.06 0.9\n',
  });
  refuses(/a point in each column.*--columns/, {
    '3 x N': [0, 1, 2].map((axis) => [...column(axis), ...column(axis)].join(' ')).join('\n'),
    '3 x 4 whose rows are out of reach': '0.5 0.8 0.1 0.3\n0.4 0.9 0.2 0.7\n0.6 0.7 0.5 0.8',
    '4 x N': `${[0, 1, 2].map(column).join('\n')}\n1,1,1,1,1`,
    'rows named x, y and z': `,0,1,2,3,4\n${[...'xyz'].map((name, axis) => `${name},${column(axis)}`).join('\n')}`,
  });
  refuses(/--columns/, { 'one long row': POINTS.flat().join(), '3 x N in JSON': json([0, 1, 2].map(column)) });

  it('does not take a first row with a fault for the header', async () => {
    const contents = `7,210,?,800,5\n${rows((p) => `7,${times(1000, p)},5`)}`;
    await expectRefusal(contents, /line 1: .* does not hold/, { columns: [2, 3, 4], units: 'mm' });
  });

  it('names a choice that the file does not have', async () => {
    await expectRefusal(`x,y,z\n${BARE}`, /a, b, c that --columns asks for, but has "x"/, { columns: [...'abc'] });
    await expectRefusal(BARE, /give --columns numbers/, { columns: [...'xyz'] });
    await expectRefusal(BARE, /2, 3, 4 that --columns asks for/, { columns: [2, 3, 4] });
  });

  it('never takes an id for x, in any unit, for flowers or for obstacles that stand above the reach', async () => {
    const coordinate = (min: number, max: number) => fc.integer({ min, max });
    const row = fc.tuple(coordinate(0, 1200), coordinate(0, 1200), coordinate(300, 1600));
    const table = fc.array(row, { minLength: 2, maxLength: 6 });
    await fc.assert(
      fc.asyncProperty(
        table,
        fc.nat(1500),
        fc.constantFrom(['m', 1000], ['cm', 10], ['mm', 1]),
        async (points, firstId, [units, size]) => {
          // Two flowers are some centimetres apart.
          const given = points.map(([x, y, z], k) => [firstId + k, x, k === 1 ? (points[0][1] + 600) % 1200 : y, z]);
          const path = save(given.map(([id, ...p]) => [id, ...p.map((value) => value / size)]).join('\n'));
          const outcome = await readCloudFile(path, { units }).catch((error) => error);
          if (outcome instanceof InputError) expect(outcome.message).toContain('--obstacle-columns');
          else expect(pointsIn(outcome[0].xyz)).toEqual(given.map(([, ...p]) => p.map((value) => value / 1000)));
        },
      ),
      { seed: 1, numRuns: 300 },
    );
  });
});

describe("other tools' files", () => {
  const bytes = [...new Uint8Array(Float32Array.from(POINTS.flat()).buffer)];
  const fields = [...'xyz']
    .map((name, k) => `- name: ${name}\n  offset: ${4 * k}\n  datatype: 7\n  count: 1\n`)
    .join('');
  const cloud = (data: unknown[]) =>
    `${ECHO_HEADER()}height: 1\nwidth: 5\nfields:\n${fields}is_bigendian: false\npoint_step: 12\nrow_step: 60\ndata:\n${data.map((byte) => `- ${byte}\n`).join('')}is_dense: true\n---\n`;
  const normals = [...'xyz'].map((axis) => `property float n${axis}\n`).join('');
  reads({
    'the last of several echoed messages': `WARNING: topic [/a] does not appear to be published yet\n${echoed([[1, 1, 1]])}${echoed(POINTS)}`,
    'an echoed cloud': cloud(bytes),
    'echoed points': POINTS.map(([x, y, z]) => `${ECHO_HEADER()}point:\n  x: ${x}\n  y: ${y}\n  z: ${z}\n---\n`).join(
      '',
    ),
    'a list in YAML': `# row 3\nflowers:\n${rows((p) => `  - [${p.join(', ')}]`)}`,
    'an OBJ mesh': `mtllib a.mtl\no row\n${rows((p) => `v ${p.join(' ')} 0.5 0.5 0.5`)}vt 0.5 0.5 0.5\nvn 0 0.6 0.8\nf 1 2 3\n`,
    "a PLY's normals and colours on their own lines": `${PLY('')}${normals}property uchar red\nend_header\n${rows((p) => `${p.join(' ')}\n0 0 1\n255`)}`,
  });
  refuses(/--full-length/, {
    'an echo that was cut at 128 entries': cloud([...bytes.slice(0, 8), "'...'"]),
    'an echo in CSV': `1700000000,5,base_link,${POINTS.flat()}\n`,
  });
  refuses(/line 3: not valid YAML/, { 'bad YAML': 'points:\n- [1, 1, 1]\npoints:\n- [1, 1, 1]\n' });
  refuses(/2 documents/, { 'two lists in YAML': '- [1, 1, 1]\n---\n- [1, 1, 1]\n' });
});

describe('content with no points', () => {
  it.each([
    '1,4,x,0,7,y,4,7,z,8,7\n',
    'x: 0.5 y: 0.5 z: 0.5\n',
    'vn 0 0.6 0.8\n',
    json({ points: [], detections: objects }),
    `${PLY('').replace('5', '0')}element face 1\nproperty list uchar int vertex_indices\nend_header\n3 0 1 2\n`,
  ])('is refused: %j', async (contents) => {
    await expect(read(contents)).rejects.toThrow(InputError);
    await expect(readCloudFile(save(contents))).rejects.toThrow(InputError);
  });

  it.each(['x,y,z\nNaN,NaN,NaN\n', 'x,y,z\n,,\n,,\n', '[null]'])('is refused as obstacles: %j', async (contents) => {
    await expect(readCloudFile(save(contents))).rejects.toThrow('no point with a finite x, y and z');
  });

  it.each(['x,y,z\n', '[]', '{"obstacles": [], "points": [[1, 1, 1]]}'])(
    'is not the empty list %j',
    async (contents) => {
      expect((await readCloudFile(save(contents)))[0].xyz).toHaveLength(0);
    },
  );
});
