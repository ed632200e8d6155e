import { ESLint } from 'eslint';
import { expect, test } from 'vitest';

const eslint = new ESLint();

async function objections(filePath, specifier) {
  const [{ messages }] = await eslint.lintText(`export type * from '${specifier}';\n`, { filePath });
  return messages.map(({ message }) => message);
}

test.each([
  ['src/safety/new.ts', '../model/plan.js', []],
  ['src/safety/new.ts', '../planning/planner.js', ['safety may not import from planning']],
  ['src/control/new.ts', '../planning/planner.js', ['control may not import from planning']],
  ['src/loose.ts', './model/plan.js', ['src/loose.ts has no place among the layers in eslint.config.js']],
  ['src/model/geometry.ts', './robot.js', ['import cycle: model/geometry.ts -> model/robot.ts -> model/geometry.ts']],
])('ESLint judges %s importing %s', async (file, specifier, expected) => {
  expect(await objections(file, specifier)).toEqual(expected);
});
