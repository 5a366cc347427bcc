import type { Session } from "./session.ts";
import { attributeFields, TYPE } from "./wire/packet.ts";

/** The flags of OPEN. */
export const OPEN = { read: 1, write: 2, create: 8, truncate: 16 };

const MIB = 1024 * 1024;

/**
 * A file that is open on the server. It has the one handle: a second, opened by path to widen the window, could be
 * on another file by then, and version 3 gives no way to tell.
 */
export class OpenFile {
  readonly handle: Promise<Buffer>;
  readonly #session: Session;
  #isLarge = false;
  #opened: Buffer | undefined;
  #closing: Promise<void> | undefined;

  constructor(session: Session, path: string, flags: number, mode?: number) {
    this.#session = session;
    this.handle = session.channel
      .ask(TYPE.OPEN, TYPE.HANDLE, path, flags, ...attributeFields({ mode }))
      .then((reply) => {
        this.#opened = reply.bytes();
        return this.#opened;
      });
    this.handle.catch(() => {});
  }

  /** How many bytes it may have in flight once `moved` have gone: twice OpenSSH's window, shared among large files. */
  budget(moved: number): number {
    if (moved >= MIB && !this.#isLarge) {
      this.#isLarge = true;
      this.#session.streams++;
    }
    return this.#isLarge ? Math.max(MIB, (4 * MIB) / this.#session.streams) : MIB;
  }

  /** A server may report a failed write only here. The request goes at once if the file is open, to keep its place in line. */
  close(): Promise<void> {
    if (!this.#closing) {
      if (this.#isLarge) this.#session.streams--;
      const close = (handle: Buffer): Promise<void> => this.#session.channel.command(TYPE.CLOSE, handle);
      this.#closing = this.#opened ? close(this.#opened) : this.handle.then(close);
      this.#closing.catch(() => {});
    }
    return this.#closing;
  }
}
