/** Bytes are Latin-1 text, one character each. */
export interface Connection {
  write(bytes: string): void;
  /** Sends what has been written, then lets go of the port. Never rejects. */
  close(): Promise<void>;
}

export interface Listener {
  data(bytes: string): void;
  closed(cause: string): void;
}

/** Opens a connection, or rejects with what to fix. */
export type Port = (listener: Listener) => Promise<Connection>;
