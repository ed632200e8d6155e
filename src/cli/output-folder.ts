import {
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { fileError } from '../formats/input-file.js';
import { InputError } from '../model/errors.js';

export const PLAN_FILE = 'plan.json';
export const REPORT_FILE = 'report.html';
export const gcodeName = (arm: string): string => `${arm}.gcode`;
const STALE = '.stale';

/** A file's device and inode, which are the same for every path to it, including links. */
function identityOf(path: string): string | undefined {
  try {
    const { dev, ino } = statSync(path, { bigint: true });
    return `${dev}:${ino}`;
  } catch {
    return undefined;
  }
}

/** The folder that `plan` writes. It holds a whole plan for the latest input, or none. */
export class OutputFolder {
  private readonly inputs: Map<string | undefined, string>;

  constructor(
    private readonly folder: string,
    inputs: readonly string[],
  ) {
    if (!folder) throw new InputError('--out needs the name of a folder');
    this.inputs = new Map(inputs.map((path) => [identityOf(path), path]));
    this.inputs.delete(undefined);
  }

  /**
   * Renames an earlier plan's files, so that if this run fails or is killed they are neither lost nor taken for its
   * result. Gives the new path of the plan, if there was one.
   */
  setEarlierPlanAside(): string | undefined {
    const names = this.filesOfPlan('');
    this.refuseInputs([PLAN_FILE, REPORT_FILE, ...names]);
    if (names.length === 0) return undefined;
    this.attempt(() => {
      this.removeStale();
      for (const name of names) renameSync(this.pathOf(name), this.pathOf(name + STALE));
    });
    return this.pathOf(PLAN_FILE + STALE);
  }

  /** Writes all the files or none, in their order. */
  write(files: ReadonlyMap<string, string>): void {
    this.refuseInputs([...files.keys()]);
    const placed: string[] = [];
    this.attempt(() => {
      mkdirSync(this.folder, { recursive: true });
      const staging = mkdtempSync(this.pathOf('.writing-'));
      try {
        for (const [name, text] of files) writeFileSync(join(staging, name), text, { flush: true });
        for (const name of files.keys()) {
          if (statSync(this.pathOf(name), { throwIfNoEntry: false })?.isDirectory())
            throw new InputError(`cannot write ${this.pathOf(name)}: it is a folder`);
          renameSync(join(staging, name), this.pathOf(name));
          placed.push(this.pathOf(name));
        }
      } catch (error) {
        for (const path of placed) rmSync(path);
        throw error;
      } finally {
        rmSync(staging, { recursive: true, force: true });
      }
      this.removeStale();
    });
  }

  private pathOf(name: string): string {
    return join(this.folder, name);
  }

  /** The existing files of the plan in plan.json + `suffix`. No other file in the folder may be touched. */
  private filesOfPlan(suffix: string): string[] {
    try {
      const { arms } = JSON.parse(readFileSync(this.pathOf(PLAN_FILE + suffix), 'utf8'));
      const names = [PLAN_FILE, REPORT_FILE, ...arms.map(({ name }: { name: string }) => gcodeName(name))];
      const present = readdirSync(this.folder, { withFileTypes: true }).filter((entry) => !entry.isDirectory());
      return [...new Set(names)]
        .map((name) => name + suffix)
        .filter((name) => present.some((entry) => entry.name === name));
    } catch {
      return [];
    }
  }

  private removeStale(): void {
    for (const path of this.filesOfPlan(STALE).map((name) => this.pathOf(name)))
      if (!this.inputs.has(identityOf(path))) rmSync(path);
  }

  private refuseInputs(names: readonly string[]): void {
    for (const name of names) {
      const input = this.inputs.get(identityOf(this.pathOf(name)));
      if (input)
        throw new InputError(`writing ${this.pathOf(name)} would overwrite the input ${input}; choose another --out`);
    }
  }

  private attempt(change: () => void): void {
    try {
      change();
    } catch (error) {
      throw error instanceof InputError ? error : fileError('write to', this.folder, error);
    }
  }
}
