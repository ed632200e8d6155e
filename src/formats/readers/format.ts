import type { Intake } from './intake.js';
import type { Watch } from './watch.js';

/** A file's contents. Asking for the text of a binary file throws an InputError. */
interface PointFile {
  /** Its first 64 kB as text, whatever its encoding. */
  readonly start: string;
  readonly bytes: Buffer;
  text(): string;
}

/** A format of files that hold points. point-file.ts lists them. */
export interface PointFormat {
  /** Whether a file that starts like this is of this format. */
  recognises(start: string): boolean;
  /** Hands the points to the intake as the file has them. A fault is an InputError, with the line if there is one. */
  read(file: PointFile, intake: Intake): void;
  /** For a format that `read` parses whole: sees each piece as it is loaded, and may refuse. */
  readonly watch?: Watch;
}
