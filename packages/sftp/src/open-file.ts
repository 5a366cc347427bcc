import type { Session } from "./session.ts";
import type { Channel } from "./wire/channel.ts";
import { attributeFields, TYPE } from "./wire/packet.ts";

/** The flags of OPEN. */
export const OPEN = { read: 1, write: 2, create: 8, truncate: 16 };

/** A file is spread over more channels, and counted as large, once this much has moved. */
const LARGE_FROM = 1024 * 1024;

/** A handle on a file, and the channel that it belongs to. */
export interface Lane {
  channel: Channel;
  handle: Buffer;
}

/** A file that is open on the server: on one channel at first, and on more if it turns out to be large. */
export class OpenFile {
  readonly #session: Session;
  readonly #path: string;
  readonly #flags: number;
  readonly #lanes: Lane[] = [];
  readonly #first: Promise<void>;
  #isLarge = false;
  #closing: Promise<unknown> | undefined;
  #turn = 0;

  constructor(session: Session, path: string, flags: number, mode?: number) {
    this.#session = session;
    this.#path = path;
    this.#flags = flags;
    this.#first = this.#openOn(session.channel, flags, mode);
    this.#first.catch(() => {});
  }

  get opened(): Promise<void> {
    return this.#first;
  }

  /** Whether all its requests go down one channel, and so keep their order. */
  get isOnOneLane(): boolean {
    return this.#lanes.length === 1;
  }

  /** How many bytes it may have in flight: two windows for each channel, shared with the other large files. */
  get budget(): number {
    return this.#isLarge
      ? Math.max(LARGE_FROM, (4 * LARGE_FROM * this.#lanes.length) / this.#session.streams)
      : LARGE_FROM;
  }

  /** The lane for the next request. `moved` is how much has been asked for so far. */
  lane(moved: number): Lane {
    if (moved >= LARGE_FROM && !this.#isLarge && !this.#closing) {
      this.#isLarge = true;
      this.#session.streams++;
      const again = this.#flags & (OPEN.read | OPEN.write);
      for (const coming of this.#session.lanes())
        coming
          .then((channel) => (channel && !this.#closing ? this.#openOn(channel, again) : undefined))
          .catch(() => {});
    }
    return this.#lanes[this.#turn++ % this.#lanes.length] as Lane;
  }

  /** A server may report a failed write only here. */
  close(): Promise<unknown> {
    if (!this.#closing) {
      if (this.#isLarge) this.#session.streams--;
      this.#closing = Promise.all(this.#lanes.map(({ channel, handle }) => channel.command(TYPE.CLOSE, handle)));
      this.#closing.catch(() => {});
    }
    return this.#closing;
  }

  async #openOn(channel: Channel, flags: number, mode?: number): Promise<void> {
    const handle = (await channel.ask(TYPE.OPEN, TYPE.HANDLE, this.#path, flags, ...attributeFields({ mode }))).bytes();
    if (this.#closing) await channel.command(TYPE.CLOSE, handle);
    else this.#lanes.push({ channel, handle });
  }
}
