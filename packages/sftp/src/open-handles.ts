import { amendError, type UrlError, withTimeout } from "urlop/plugin";
import { isRefusal } from "./optional-request.ts";
import type { ServerProfile } from "./server-profile.ts";
import { type Channel, NO_REASON } from "./wire/channel.ts";
import { type PacketReader, TYPE } from "./wire/packet.ts";

/** How long the answer to the CLOSE of a download or a listing is waited for. */
const CLOSE_WAIT_MS = 5000;
/** Each wrong guess costs two logins. */
const MAX_WRONG_GUESSES = 2;
const NAMES_A_LIMIT = /too many|\bhandles?\b|(one|open) files?\b|already open|at a time|concurrent|simultaneous/i;

/** The files and directories that one session has open. */
export class OpenHandles {
  readonly #channel: Channel;
  readonly #profile: ServerProfile;
  readonly #onLimitChanged: () => void;
  readonly #closing = new Set<Promise<unknown>>();
  /** The errors of the requests that were refused while another handle was open. */
  readonly #crowded = new WeakSet<UrlError>();
  #count = 0;

  constructor(channel: Channel, profile: ServerProfile, onLimitChanged: () => void) {
    this.#channel = channel;
    this.#profile = profile;
    this.#onLimitChanged = onLimitChanged;
  }

  /** Counts the OPEN or OPENDIR that has just been sent, and gives its handle. */
  async track(path: string, reply: Promise<PacketReader>): Promise<Buffer> {
    const wasCrowded = this.#count++ > 0;
    try {
      const handle = (await reply).bytes();
      this.#profile.crowdedOut.delete(path);
      return handle;
    } catch (error) {
      if ((--this.#count > 0 || wasCrowded) && isRefusal(error)) this.#crowded.add(error);
      throw error;
    }
  }

  /** Sends CLOSE at once. The promise need not be handled. */
  close(handle: Buffer): Promise<void> {
    const closed = this.#channel.command(TYPE.CLOSE, handle);
    const settled = closed
      .catch(() => {})
      .then(() => {
        this.#count--;
        this.#closing.delete(settled);
      });
    this.#closing.add(settled);
    return closed;
  }

  get isClosing(): boolean {
    return this.#closing.size > 0;
  }

  /** Waits a while for one CLOSE to be answered, or for all. A mailbox marks a file as fetched when it is closed. */
  async whenClosed(one?: Promise<void>): Promise<void> {
    const { unanswered } = this.#profile;
    if (unanswered.has(TYPE.CLOSE)) return;
    const awaited = one ? [one] : [...this.#closing];
    if (!(await withTimeout(Promise.allSettled(awaited), CLOSE_WAIT_MS))) unanswered.add(TYPE.CLOSE);
  }

  /**
   * Takes an unexplained refusal to open `path`, while something else was open, for a limit of one handle. The error
   * becomes temporary, and the next try gets a session that does one thing at a time. OpenSSH states its limit.
   */
  blame(error: unknown, path: string, isOpenSsh: boolean): unknown {
    const profile = this.#profile;
    if (!isRefusal(error)) return error;
    if (!this.#crowded.has(error)) {
      if (profile.crowdedOut.has(path)) this.#setLimit(false);
      return error;
    }
    const isSuspect = NAMES_A_LIMIT.test(error.detail ?? "") || (error.message === NO_REASON && !isOpenSsh);
    if (!isSuspect || profile.wrongGuesses >= MAX_WRONG_GUESSES) return error;
    if (!profile.allowsOneHandle) profile.crowdedOut.add(path);
    this.#setLimit(true);
    const message = `${error.message} while other files were open; the setting sftp.oneAtATime=true opens one at a time`;
    return amendError(error, { message, temporary: true });
  }

  #setLimit(allowsOneHandle: boolean): void {
    if (!allowsOneHandle) {
      this.#profile.wrongGuesses++;
      this.#profile.crowdedOut.clear();
    }
    this.#profile.allowsOneHandle = allowsOneHandle;
    this.#onLimitChanged();
  }
}
