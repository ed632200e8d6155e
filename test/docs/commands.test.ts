import { execFile } from 'node:child_process';
import { describe, expect, test } from 'vitest';
import { scratchFolder } from '../formats/scratch.js';
import { furnish, shellCommand, stepsOf } from './pages.js';

const { folder } = scratchFolder();

// test/ros/manual.test.ts runs the steps of the first two that need ROS.
describe.each(['docs/tutorial.md', 'docs/troubleshooting.md', 'docs/calibration.md', 'docs/simulation.md'])(
  '%s',
  (page) => {
    const cwd = folder();
    furnish(cwd);

    test.each(stepsOf(page).filter(({ marks }) => !marks.includes('ros')))('$heading', async (step) => {
      const [shell, ...args] = shellCommand(step);
      const [error, output] = await new Promise<[Error | null, string]>((resolve) =>
        execFile(shell, args, { cwd }, (error, stdout) => resolve([error, stdout])),
      );
      expect(error !== null, output).toBe(step.fails);
      for (const line of step.expected) expect(output).toMatch(line);
    });
  },
);
