import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { readParameterFile } from '../../src/formats/parameter-file/read.js';
import { DECLARATIONS, resolveParameters } from '../../src/parameters/index.js';
import { parameterFileText, withFreshTables } from '../../src/parameters/reference.js';

const STALE = 'stale: run `npm run parameters`';

describe('what is generated from the declarations', () => {
  it('config/picker.yaml is up to date, and gives the defaults', () => {
    expect(readFileSync('config/picker.yaml', 'utf8'), STALE).toBe(parameterFileText());
    const declared = { 'arm.left.work_offset': 'X0 Y0 Z0', 'arm.right.work_offset': 'X0 Y0 Z0' };
    expect(resolveParameters(readParameterFile('config/picker.yaml'))).toEqual(resolveParameters(declared));
  });

  it('docs/parameters.md is up to date, and has every parameter', () => {
    const page = readFileSync('docs/parameters.md', 'utf8');
    expect(page, STALE).toBe(withFreshTables(page));
    expect(Object.keys(DECLARATIONS).filter((name) => !page.includes(`| \`${name}\` |`))).toEqual([]);
  });
});
