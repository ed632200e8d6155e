import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { cloudOf, xyz } from './clouds.js';
import { fieldReader } from './field-cases.js';
import { FLOWERS } from './scratch.js';

const { read, expectRefusal } = fieldReader();
const fixture = (name: string) => readFileSync(`test/fixtures/${name}`);
const edited = (name: string, from: string | RegExp, to: string) =>
  Buffer.from(fixture(name).toString('latin1').replace(from, to), 'latin1');
const joined = (...parts: (string | Uint8Array)[]) => Buffer.concat(parts.map((part) => Buffer.from(part)));
const bodyStart = (name: string) => fixture(name).indexOf('\n', fixture(name).indexOf('DATA')) + 1;

describe('PCD and PLY', () => {
  it.each(['ascii.pcd', 'binary.pcd', 'compressed.pcd', 'ascii.ply', 'binary.ply'])("reads PCL's %s", async (name) => {
    expect(await read(fixture(name))).toEqual(FLOWERS);
  });

  it.each(['ascii.pcd', 'ascii.ply'])('reads %s after Notepad', async (name) => {
    const text = `\uFEFF${fixture(name).toString().replaceAll('\n', '\r\n')}`;
    expect([await read(text), await read(Buffer.from(text, 'utf16le'))]).toEqual([FLOWERS, FLOWERS]);
  });

  it('steps over padding and fields of several values in a PCD', async () => {
    const { data } = cloudOf(FLOWERS, { fields: xyz().map((field, k) => ({ ...field, gap: k === 1 ? 3 : 0 })) });
    const header = 'FIELDS x _ y z\nSIZE 4 1 4 4\nTYPE F U F F\nCOUNT 1 3 1 1\nWIDTH 3\nDATA ';
    expect(await read(joined(header, 'binary\n', data))).toEqual(FLOWERS);
    expect(await read(`${header}ascii\n${FLOWERS.map(([x, y, z]) => `${x} 9 9 9 ${y} ${z}`).join('\n')}`)).toEqual(
      FLOWERS,
    );
  });

  it('reads compressed data that were stored raw, as they would not shrink', async () => {
    const byField = Float32Array.from([0, 1, 2].flatMap((axis) => FLOWERS.map((point) => point[axis])));
    const body = [Uint32Array.of(36, 36), byField].map(({ buffer }) => new Uint8Array(buffer));
    expect(await read(joined('FIELDS x y z\nPOINTS 3\nDATA binary_compressed\n', ...body))).toEqual(FLOWERS);
  });

  it('reads a big-endian PLY with faces first and a CRLF header, and says that faces are left out', async () => {
    const header =
      'ply\nformat binary_big_endian 1.0\nelement face 1\nproperty list uchar short vertex_indices\nelement vertex 3\n' +
      'property float64 x\nproperty double y\nproperty double z\nend_header\n';
    const { data } = cloudOf(FLOWERS, { fields: xyz('Float64'), bigEndian: true });
    const file = joined(header.replaceAll('\n', '\r\n'), Uint8Array.of(3, 0, 0, 0, 1, 0, 2), data);
    const notes: string[] = [];
    expect(await read(file, { note: (note) => notes.push(note) })).toEqual(FLOWERS);
    expect(notes).toEqual([expect.stringContaining('only its vertices')]);
  });

  it.each([
    [edited('ascii.pcd', /3\n/g, '4\n'), /cut short: the header promises 4 points, but it holds 3/],
    [edited('ascii.pcd', /3\n/g, '2\n'), /line 14: more than the 2 points/],
    [edited('ascii.pcd', 'POINTS 3', 'POINTS 2'), /POINTS 2, but WIDTH 3 and HEIGHT 1/],
    [edited('ascii.pcd', '0.235', 'O.235'), /line 13: "O.235" is not a number/],
    [edited('ascii.pcd', ' 0.235', ''), /line 13: 4 values, but the header describes 5/],
    [edited('ascii.pcd', 'z x y', 'z u v'), /needs fields named x, y and z/],
    [edited('ascii.pcd', 'SIZE 1 8', 'SIZE 1 3'), /line 5: the field "z" has the unknown type F of size 3/],
    [edited('ascii.pcd', 'DATA ascii', ''), /no DATA line/],
    [fixture('binary.pcd').subarray(0, bodyStart('binary.pcd') + 50), /promises 3 points, but it holds 2/],
    [edited('binary.pcd', /(WIDTH|POINTS) 3/g, '$1 2'), /more data than the 2 points/],
    [fixture('compressed.pcd').subarray(0, bodyStart('compressed.pcd') + 50), /cut short/],
    [fixture('compressed.pcd').with(bodyStart('compressed.pcd') + 8, 0xff), /compressed data are damaged/],
    [edited('compressed.pcd', 'SIZE 1', 'SIZE 2'), /unpack to 8400 bytes, but its header describes 8800/],
    [edited('ascii.ply', 'vertex 3', 'vertex 2'), /line 36: 5 values, but the header describes 21/],
    [edited('ascii.ply', 'double', 'real'), /line 6: "real" is not a PLY type/],
    [edited('ascii.ply', 'element vertex', 'element node'), /no vertex element/],
    [edited('binary.ply', 'vertex 3', 'vertex 9999'), /cut short/],
    [edited('binary.ply', 'vertex 3', 'vertex 999999999999'), /more than the limit/],
    [edited('binary.ply', 'vertex 3', 'vertex 2'), /holds more than the 2 points/],
    [fixture('binary.ply').subarray(0, -100), /promises 3 points, but it holds 2/],
  ])('names the fault: %#', (contents, cause) => expectRefusal(contents, cause));
});
