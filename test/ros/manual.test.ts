import { expect } from 'vitest';
import { furnish, shellCommand, stepsOf, type Step } from '../docs/pages.js';
import type { Program } from './support/program.js';
import type { Rig } from './support/rig.js';
import { rosTest as test } from './support/suite.js';

async function follow(rig: Rig, steps: readonly Step[]): Promise<void> {
  furnish(rig.folder);
  let terminals: Program[] = [];
  for (const [index, step] of steps.entries()) {
    if (step.heading !== steps[index - 1]?.heading) {
      await Promise.all(terminals.map((terminal) => terminal.kill()));
      terminals = [];
    }
    const program = rig.start(shellCommand(step));
    if (step.marks.includes('background')) terminals.push(program);
    else expect(await program.exited, program.output).toBe(0);
    for (const line of step.expected) await program.says(line, 150);
  }
}

test('the tutorial', { timeout: 360_000 }, async ({ rig }) => {
  const writesParameters = /cat > |calibrate /;
  const steps = stepsOf('docs/tutorial.md');
  await follow(
    rig,
    steps.filter(({ marks, commands }) => marks.includes('ros') || writesParameters.test(commands)),
  );
});

test('the troubleshooting page', async ({ rig }) => {
  await rig.launch();
  await follow(
    rig,
    stepsOf('docs/troubleshooting.md').filter(({ marks }) => marks.includes('ros')),
  );
});
