import type { Volume } from "memfs";
import { errno } from "../disk/errno.ts";
import { locate } from "../disk/locate.ts";
import type { SftpFaults, SftpStub } from "../types.ts";
import { REPLY, type Reply } from "./wire.ts";

/** An open file, or a directory that is being listed. */
export interface Handle {
  /** As the client wrote it, for the log. */
  path: string;
  fd: number;
  readable?: boolean;
  writable?: boolean;
  /** The `readOnce` fault has unlinked the file. */
  vanished?: boolean;
  /** Only on a handle from OPENDIR: the directory's path, and the names not yet sent. */
  listing?: { directory: string; names: string[] };
}

/** The state of one SFTP channel. */
export class Session {
  readonly stub: SftpStub;
  readonly volume: Volume;
  /** Set when `dropAfterBytes` runs out, after which no request is served. */
  mustDrop = false;
  readonly #home: string;
  readonly #handles = new Map<string, Handle>();
  #opened = 0;

  constructor(stub: SftpStub, home: string) {
    this.stub = stub;
    this.volume = stub.volume;
    this.#home = home;
  }

  get faults(): SftpFaults {
    return this.stub.faults;
  }

  /** Where a client's path is on the volume. */
  locate(path: string, last: "follow" | "keep"): string {
    if (path === "") throw errno("ENOENT");
    return locate(this.volume, path.startsWith("/") ? path : `${this.#home}/${path}`, last === "follow");
  }

  /** Counts file bytes against `dropAfterBytes`, and returns how many of them may still be transferred. */
  countTowardsDrop(bytes: number): number {
    const left = this.faults.dropAfterBytes;
    if (left === undefined) return bytes;
    if (bytes < left) {
      this.faults.dropAfterBytes = left - bytes;
      return bytes;
    }
    delete this.faults.dropAfterBytes;
    this.mustDrop = true;
    return Math.max(left, 0);
  }

  addHandle(handle: Handle): Reply {
    const id = String(this.#opened++);
    this.#handles.set(id, handle);
    return { type: REPLY.HANDLE, fields: [id] };
  }

  findHandle(id: string): Handle | undefined {
    return this.#handles.get(id);
  }

  closeHandle(id: string): void {
    const handle = this.#handles.get(id);
    this.#handles.delete(id);
    if (handle) this.volume.closeSync(handle.fd);
  }

  closeAll(): void {
    for (const id of this.#handles.keys()) {
      try {
        this.closeHandle(id);
      } catch {
        // The test has reset the volume, which closed the file already.
      }
    }
  }
}
