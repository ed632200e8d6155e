import { appendFileSync, mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { InputError } from '../../../model/errors.js';
import { inFile, MEGABYTE, piecesOf } from '../../input-file.js';
import type { BagFile } from './files.js';
import type { SqliteFile } from './sqlite.js';
import type { BagMessage } from './topic.js';
import { unpackedPieces } from './zstd.js';

/** The limit for MCAP and compressed files, which are read from end to end. Plain SQLite has random access. */
const MAX_STREAMED_BYTES = 4096 * MEGABYTE;

function* contentsOf({ path, isPacked }: BagFile): Generator<Uint8Array> {
  const tooLarge = new InputError(
    `larger than the limit of ${MAX_STREAMED_BYTES / MEGABYTE} MB; cut it down or split it with \`ros2 bag convert\``,
  );
  if (statSync(path).size > MAX_STREAMED_BYTES) throw tooLarge;
  let total = 0;
  for (const piece of isPacked ? unpackedPieces(piecesOf(path)) : piecesOf(path)) {
    if ((total += piece.length) > MAX_STREAMED_BYTES) throw tooLarge;
    yield piece;
  }
}

/** The files of a bag as one run of messages, whatever their storage. Close it, as it may hold temporary files. */
export class Recording {
  private readonly databases = new Map<BagFile, SqliteFile>();
  private scratch?: string;

  constructor(readonly files: readonly BagFile[]) {}

  async *messages(): AsyncGenerator<BagMessage> {
    for (const file of this.files)
      try {
        if (file.storage === 'sqlite') yield* (await this.databaseOf(file)).messages();
        else yield* (await import('./mcap.js')).mcapMessages(contentsOf(file));
      } catch (error) {
        throw this.files.length > 1 ? inFile(basename(file.path), error) : error;
      }
  }

  close(): void {
    if (this.scratch) rmSync(this.scratch, { recursive: true, force: true });
  }

  private async databaseOf(file: BagFile): Promise<SqliteFile> {
    const known = this.databases.get(file);
    if (known) return known;
    const { SqliteFile, standIn } = await import('./sqlite.js');
    this.scratch ??= mkdtempSync(join(tmpdir(), 'safflower-bag-'));
    const place = join(mkdtempSync(join(this.scratch, 'part-')), 'bag.db3');
    if (file.isPacked) for (const piece of contentsOf(file)) appendFileSync(place, piece);
    else standIn(file.path, place);
    const database = new SqliteFile(place);
    this.databases.set(file, database);
    return database;
  }
}
