import { expect } from 'vitest';
import { readFieldFile } from '../../src/formats/field-file.js';
import { InputError } from '../../src/model/errors.js';
import { scratchFolder } from './scratch.js';

export function fieldReader() {
  const { save, folder } = scratchFolder();
  const read = async (contents: string | Uint8Array, options = {}) =>
    (await readFieldFile(save(contents), options)).points;
  async function expectRefusal(contents: string | Uint8Array, cause: RegExp, options = {}) {
    const error = await read(contents, options).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toMatch(cause);
  }
  /** Whatever the damage, a reader gives points or an InputError. */
  async function expectNoCrash(contents: string | Uint8Array) {
    const outcome = await read(contents).catch((thrown) => thrown);
    if (!Array.isArray(outcome)) expect(outcome).toBeInstanceOf(InputError);
  }
  return { save, folder, read, expectRefusal, expectNoCrash };
}
