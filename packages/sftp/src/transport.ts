import type { Duplex } from "node:stream";
import type { UrlError } from "urlop/plugin";

/** A logged-in SSH connection that carries the SFTP subsystem. */
export interface Transport {
  /** SFTP's packets, in both directions. */
  stream: Duplex;
  /** An idle transport does not keep the process alive. */
  setIdle(idle: boolean): void;
  /** Ends the connection politely, within a bounded time. It never rejects. */
  close(): Promise<void>;
  /** Ends the connection at once. */
  destroy(): void;
  /** The error to report when the stream ended before SFTP began. */
  whyEnded(): Promise<UrlError>;
}
