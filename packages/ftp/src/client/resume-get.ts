import { createHash, type Hash } from "node:crypto";
import { amendError, UrlError } from "@urlop/core";
import { sizeOf, timeIn } from "../session/attributes.ts";
import type { Session } from "../session/session.ts";
import { withShortAsCut } from "./retry.ts";

/** How many of the bytes before a cut are fetched again, to see that the server goes on at the right place. */
const OVERLAP = 1024;

const sha256 = (bytes: Uint8Array = Buffer.alloc(0)): Hash => createHash("sha256").update(bytes);

/** One download over several tries. Each try gives the bytes that are still missing, and only from the same version. */
export class ResumedDownload {
  readonly #path: string;
  readonly #offset: number;
  readonly #hash = sha256();
  #count = 0;
  #tail = Buffer.alloc(0);
  #version: { size?: number; time?: number } | undefined;
  #isVersionSound = false;

  constructor(path: string, offset: number) {
    this.#path = path;
    this.#offset = offset;
  }

  /** Yields what earlier tries did not. `size` is the file's size now, and `from` downloads it from an offset. */
  async *rest(
    session: Session,
    size: number | undefined,
    from: (offset: number) => AsyncIterable<Uint8Array>,
  ): AsyncGenerator<Uint8Array> {
    const isResumed = this.#count > 0;
    const time = await this.#time(session);
    if (isResumed) this.#checkVersion(size, time);
    else {
      this.#version = { size, time };
      this.#isVersionSound = size !== undefined && time !== undefined;
    }
    // Without a size and a time to vouch for the version, all that has arrived is fetched again and compared.
    const expected = (this.#isVersionSound ? sha256(this.#tail) : this.#hash.copy()).digest();
    const repeated = sha256();
    let toCompare = this.#isVersionSound ? this.#tail.length : this.#count;
    const start = this.#offset + this.#count - toCompare;
    for await (const chunk of withShortAsCut(from(start), size === undefined ? 0 : size - start)) {
      const [old, fresh] = [chunk.subarray(0, toCompare), chunk.subarray(toCompare)];
      repeated.update(old);
      toCompare -= old.length;
      if (old.length > 0 && toCompare === 0 && !repeated.copy().digest().equals(expected)) throw this.#mismatch();
      if (fresh.length === 0) continue;
      this.#record(fresh);
      yield fresh;
    }
    if (toCompare > 0) throw changed();
    if (!isResumed) return;
    // Some servers remove a file once it has been fetched, so only a file that is still there is looked at again.
    const sizeNow = await sizeOf(session, this.#path);
    if (sizeNow !== undefined) this.#checkVersion(sizeNow, await this.#time(session));
  }

  async #time(session: Session): Promise<number | undefined> {
    return timeIn(await session.sendOptional("MDTM", this.#path))?.getTime();
  }

  #checkVersion(size: number | undefined, time: number | undefined): void {
    if (size !== this.#version?.size || time !== this.#version?.time) throw changed();
  }

  /** The server may have accepted the offset and ignored it, which a comparison from the start will show. */
  #mismatch(): UrlError {
    const temporary = this.#isVersionSound;
    this.#isVersionSound = false;
    return amendError(changed(), { temporary });
  }

  #record(bytes: Uint8Array): void {
    this.#count += bytes.length;
    this.#tail = Buffer.concat([this.#tail, bytes.subarray(-OVERLAP)]).subarray(-OVERLAP);
    this.#hash.update(bytes);
  }
}

function changed(): UrlError {
  return new UrlError("Integrity", "cannot resume: the file has changed since its download began");
}
