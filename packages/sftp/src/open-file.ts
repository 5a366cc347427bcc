import type { Session } from "./session.ts";
import { attributeFields, TYPE } from "./wire/packet.ts";

const MIB = 1024 * 1024;

/**
 * A file that is open on the server. It uses a single handle: a second OPEN of the same path, for more throughput,
 * could reach a different file, and SFTP version 3 gives no way to detect that.
 */
export class OpenFile {
  readonly handle: Promise<Buffer>;
  readonly #session: Session;
  #isLarge = false;
  #opened: Buffer | undefined;
  #closing: Promise<void> | undefined;

  constructor(session: Session, path: string, flags: number, mode?: number) {
    this.#session = session;
    const reply = session.channel.request(TYPE.OPEN, TYPE.HANDLE, path, flags, ...attributeFields({ mode }));
    this.handle = session.openHandles.track(path, reply).then((handle) => {
      this.#opened = handle;
      return handle;
    });
    this.handle.catch(() => {});
  }

  /** How many bytes may be in flight after `transferred` bytes. Large files share twice OpenSSH's channel window. */
  maxBytesInFlight(transferred: number): number {
    if (transferred >= MIB && !this.#isLarge) {
      this.#isLarge = true;
      this.#session.largeTransfers++;
    }
    return this.#isLarge ? Math.max(MIB, (4 * MIB) / this.#session.largeTransfers) : MIB;
  }

  /**
   * Closes the handle. Some servers report a failed write only here. If the file is already open, CLOSE is sent
   * synchronously, so that it stays ahead of the caller's next request.
   */
  close(): Promise<void> {
    if (!this.#closing) {
      if (this.#isLarge) this.#session.largeTransfers--;
      const close = (handle: Buffer): Promise<void> => this.#session.openHandles.close(handle);
      this.#closing = this.#opened ? close(this.#opened) : this.handle.then(close);
      this.#closing.catch(() => {});
    }
    return this.#closing;
  }
}
