import { existsSync, readFileSync, realpathSync, symlinkSync, writeFileSync } from 'node:fs';
import sqlite, { type Database } from 'node-sqlite3-wasm';
import { InputError, messageOf } from '../../../model/errors.js';
import { reading } from '../../input-file.js';
import { topicOf, type BagMessage, type Topic } from './topic.js';

/**
 * Links the database at `path` to `place` and copies its write-ahead log, so that the bag's folder stays untouched.
 * SQLite writes a lock beside the file, and may rewrite the log, which holds the last messages of a cut-off recording.
 */
export function standIn(path: string, place: string): void {
  const real = realpathSync(path);
  symlinkSync(real, place);
  if (existsSync(`${real}-wal`))
    writeFileSync(
      `${place}-wal`,
      reading(`${path}-wal`, () => readFileSync(`${real}-wal`)),
    );
}

function refusal(error: unknown): InputError {
  const cause = messageOf(error);
  return new InputError(
    /no such (table|column)/.test(cause)
      ? `it is an SQLite database, but not a ROS 2 bag (${cause})`
      : `the bag is damaged (${cause}); \`sqlite3 FILE .recover\` may save a part of it`,
  );
}

function topicsOf(database: Database): Map<unknown, Topic> {
  // Bags hold definitions from Iron on.
  const definitions = database.get("SELECT 1 FROM sqlite_master WHERE name = 'message_definitions'")
    ? database.all("SELECT topic_type, encoded_message_definition FROM message_definitions WHERE encoding = 'ros2msg'")
    : [];
  const byType = new Map(definitions.map((row) => [row.topic_type, String(row.encoded_message_definition)]));
  return new Map(
    database
      .all('SELECT id, name, type, serialization_format AS format FROM topics')
      .map(({ id, name, type, format }) => [id, topicOf(String(name), String(type), String(format), byType.get(type))]),
  );
}

/** A .db3 file of rosbag2, in a folder that may be written to. It is open only while it is being read. */
export class SqliteFile {
  private database?: Database;

  constructor(private readonly path: string) {}

  /** In the order in which rosbag2 plays them. */
  *messages(): Generator<BagMessage> {
    let statement;
    try {
      const database = this.open();
      const topics = topicsOf(database);
      statement = database.prepare(
        'SELECT id, topic_id, timestamp, length(data) AS size FROM messages ORDER BY timestamp, id',
      );
      for (const { id, topic_id, timestamp, size } of statement.iterate()) {
        const topic = topics.get(topic_id);
        if (!topic) throw new Error('a message has no topic');
        yield { topic, logTime: BigInt(timestamp as bigint), size: Number(size), load: () => this.load(Number(id)) };
      }
    } catch (error) {
      throw refusal(error);
    } finally {
      try {
        statement?.finalize();
      } catch {
        // finalize() only repeats the error of the last step, which is already handled.
      }
      this.close();
    }
  }

  private load(id: number): Uint8Array {
    const isOpen = this.database !== undefined;
    try {
      const data = (this.database ?? this.open()).get('SELECT data FROM messages WHERE id = ?', id)?.data;
      if (!(data instanceof Uint8Array)) throw new Error('a message has no data');
      return data;
    } catch (error) {
      throw refusal(error);
    } finally {
      if (!isOpen) this.close();
    }
  }

  private open(): Database {
    this.database = new sqlite.Database(this.path, { readOnly: true });
    // With no shared memory, a write-ahead log can be read only under an exclusive lock.
    this.database.exec('PRAGMA locking_mode = EXCLUSIVE; PRAGMA temp_store = MEMORY');
    return this.database;
  }

  private close(): void {
    this.database?.close();
    this.database = undefined;
  }
}
