import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { readCloudFile, readFieldFile } from '../../src/formats/field-file.js';
import { InputError } from '../../src/model/errors.js';
import { seededRandom } from '../../src/model/random.js';
import { resolveParameters } from '../../src/parameters/index.js';
import { FLOWERS, scratchFolder } from './scratch.js';

const { save } = scratchFolder();
const RUNS = 200 * Number(process.env.PROPERTY_SCALE ?? 1);
const parameters = resolveParameters();
const fixture = (name: string) => readFileSync(`test/fixtures/${name}`, 'latin1');
const floats = Buffer.from(Float32Array.from(FLOWERS.flat()).buffer).swap32().toString('latin1');

const FILES = {
  ...Object.fromEntries(
    ['ascii.pcd', 'binary.pcd', 'compressed.pcd', 'ascii.ply', 'binary.ply'].map((name) => [
      name,
      fixture(name).replace(/\0{200,}$/, ''),
    ]),
  ),
  'a big-endian mesh': `ply\nformat binary_big_endian 1.0\nelement vertex 3\nproperty float x\nproperty float y\nproperty float z\nelement face 1\nproperty list int uchar vertex_indices\nend_header\n${floats}\0\0\0\x03\0\x01\x02`,
  'a table': `# units: m\nid,"x",y,z\n${FLOWERS.map((point, k) => `${k},${point}`).join('\n')}`,
  'a bare table': `Row 3\n${FLOWERS.map((point, k) => [k, ...point].join(' ')).join('\n')}`,
  JSON: JSON.stringify({ units: 'm', points: [...FLOWERS, { position: { x: 1, y: 1, z: 1 } }] }),
};
const NUMBERS = ['0', '1', '-1', '8', '255', '65536', '7999999', '2147483648', '4294967295', '999999999999999', ''];
const BYTES = [...'\0\x7f\x80\xe0\xff\n "#,;{}[]-09', '\xff\xff\xff\xff', '\0\0\0\0', '\xff\xff\xff\x7f'];

/** Changes a number, overwrites, puts in or takes out a few bytes, repeats a line, or cuts the file short. */
function mutated(file: string, random: () => number): string {
  const oneOf = <T>(choices: readonly T[]) => choices[Math.floor(random() * choices.length)];
  const [at, bytes] = [Math.floor(random() * file.length), oneOf([...BYTES, String.fromCharCode(random() * 256)])];
  const number = oneOf(file.match(/\b\d+\b/g) ?? ['']);
  return oneOf([
    () => file.replace(new RegExp(`\\b${number}\\b`, oneOf(['', 'g'])), oneOf(NUMBERS)),
    () => file.slice(0, at) + bytes + file.slice(at + bytes.length),
    () => file.slice(0, at) + bytes + file.slice(at + oneOf([0, 2, 9])),
    () => file.replace(oneOf(file.split(/(?<=\n)/)), oneOf(['', '$&$&'])),
    () => file.slice(0, at),
  ])();
}

it.each(Object.entries(FILES))('gives points or an InputError, however %s is damaged', async (_, whole) => {
  expect((await readFieldFile(save(Buffer.from(whole, 'latin1')))).points).toEqual(expect.arrayContaining(FLOWERS));
  const random = seededRandom(1);
  let refused = 0;
  for (let run = 0; run < RUNS; run++) {
    let file = mutated(whole, random);
    while (random() < 0.4) file = mutated(file, random);
    await (run % 2 ? readFieldFile : readCloudFile)(save(Buffer.from(file, 'latin1')), { parameters }).catch(
      (error) => {
        expect(error, JSON.stringify(file.slice(0, 400))).toBeInstanceOf(InputError);
        refused++;
      },
    );
  }
  expect(refused).toBeGreaterThan(RUNS / 4);
  expect(refused).toBeLessThan(RUNS);
});
