import type { Socket } from "node:net";
import { type LogLevel, toUrlError, UrlError } from "urlop/plugin";
import type { Charset } from "../charset.ts";
import { refusal } from "../refusal.ts";
import { type FtpReply, ReplyParser } from "../reply.ts";
import { serverClosed, stopped } from "./errors.ts";

/** The most preliminary or unsolicited replies that may follow one command. */
const MAX_EXTRA_REPLIES = 100;
const TELNET_IAC = /\xff/g;

/** The replies to one command. */
export interface Exchange {
  /** The preliminary (1xx) reply, or the final one if that comes first. */
  first: Promise<FtpReply>;
  final: Promise<FtpReply>;
}

/** What a control connection reports to its owner. */
export interface ControlListener {
  log(level: LogLevel, message: string): void;
  onReply?(reply: FtpReply): void;
  /** Called when the connection ends for any reason but a call of `destroy`. */
  onLost?(error: UrlError): void;
}

/** Follows one command until its first reply. */
export interface ExchangeWatcher {
  /** Every command before it has been answered. */
  onTurn(): void;
  /** It is `lost` if the connection broke or the server closed it during its turn. It may be called again. */
  onEnd(outcome: "answered" | "lost" | "stopped"): void;
}

interface Expectation {
  watcher?: ExchangeWatcher;
  /** Returns whether the reply ends the exchange. */
  take(reply: FtpReply): boolean;
  fail(error: UrlError): void;
}

/** Rejects text that would inject a second command. The error does not quote it, since it may be a password. */
export function checkArgument(text: string, what = "a name"): void {
  if (/[\r\n\0]/.test(text))
    throw new UrlError("InvalidUrl", `FTP cannot carry ${what} that holds a line break (CR or LF) or a NUL`);
}

/** A control connection: sends commands, and matches replies to them in order. */
export class ControlConnection {
  /**
   * Whether byte 255 (Telnet's IAC) is escaped by doubling, as RFC 959 requires. Most servers would keep both in the
   * name.
   */
  doublesIac = false;
  /** Why the connection can no longer be used. */
  failure: UrlError | undefined;

  #socket: Socket;
  #unsolicited: FtpReply[] = [];
  #extraReplies = 0;
  #skipsNoopReplies = false;
  readonly #parser: ReplyParser;
  readonly #charset: Charset;
  readonly #listener: ControlListener;
  readonly #expected: Expectation[] = [];

  constructor(socket: Socket, charset: Charset, lenient: boolean, listener: ControlListener) {
    this.#socket = socket;
    this.#charset = charset;
    this.#listener = listener;
    this.#parser = new ReplyParser(charset.decode, lenient);
    this.#listen();
  }

  get socket(): Socket {
    return this.#socket;
  }

  /** Whether any command still awaits its final reply. */
  get isBusy(): boolean {
    return this.#expected.length > 0;
  }

  /** Sends a command. With none, it waits for the greeting. */
  exchange(command?: string, watcher?: ExchangeWatcher): Exchange {
    const first = deferred<FtpReply>();
    const final = deferred<FtpReply>();
    this.#expect(command, {
      watcher,
      take(reply) {
        this.watcher?.onEnd("answered");
        this.watcher = undefined;
        first.resolve(reply);
        if (reply.code >= 200) final.resolve(reply);
        return reply.code >= 200;
      },
      fail(error) {
        this.watcher?.onEnd("stopped");
        first.reject(error);
        final.reject(error);
      },
    });
    return { first: first.promise, final: final.promise };
  }

  /** Sends a command, such as ABOR, that may get any number of replies. Call {@link resynchronise} afterwards. */
  sendUntracked(command: string): void {
    this.#write(command);
  }

  /** Stops waiting for pending replies, which may never come. Call {@link resynchronise} afterwards. */
  abandonReplies(): void {
    for (const expectation of this.#expected.splice(0)) expectation.fail(stopped());
  }

  /** Sends a NOOP during a data transfer. Replies to it are ignored until {@link resynchronise} is called. */
  keepAlive(): void {
    this.#skipsNoopReplies = true;
    this.#write("NOOP");
  }

  /**
   * Matches replies to commands again after they may have fallen out of step. It sends `marker`, a harmless command
   * whose reply is recognisable, and returns the unclaimed replies that came before that reply.
   */
  resynchronise(marker: string, isMarkerReply: (reply: FtpReply) => boolean): Promise<FtpReply[]> {
    const skipped = this.#unsolicited.splice(0);
    this.#skipsNoopReplies = false;
    const { promise, resolve, reject } = deferred<FtpReply[]>();
    this.#expect(marker, {
      take(reply) {
        if (isMarkerReply(reply)) resolve(skipped);
        else skipped.push(reply);
        return isMarkerReply(reply);
      },
      fail: reject,
    });
    return promise;
  }

  /** Switches to the TLS socket that `secure` makes from the current one. */
  async upgrade(secure: (socket: Socket) => Promise<Socket>): Promise<void> {
    // An attacker could have injected these clear-text bytes, and they would pass for replies sent under TLS.
    if (this.#parser.hasPartialReply || this.#unsolicited.length > 0) {
      throw this.#fail(new UrlError("Untrusted", "clear text came after the server had agreed to TLS"));
    }
    this.#socket.off("data", this.#onData).off("close", this.#onClose).off("end", this.#onClose);
    this.#socket = await secure(this.#socket).catch((error: UrlError) => Promise.reject(this.#fail(error)));
    if (this.failure) this.#socket.destroy();
    this.#listen();
  }

  destroy(reason: UrlError = stopped()): void {
    this.failure ??= reason;
    this.#socket.destroy();
    for (const expectation of this.#expected.splice(0)) expectation.fail(this.failure);
  }

  #listen(): void {
    this.#socket.on("data", this.#onData).on("end", this.#onClose).on("close", this.#onClose);
    this.#socket.on("error", (error) => this.#fail(toUrlError(error))).resume();
  }

  #expect(command: string | undefined, expectation: Expectation): void {
    // An unsolicited refusal may be the real reply to the previous command, so later replies cannot be trusted.
    const stray = this.#unsolicited.splice(0).find(({ code }) => code >= 400);
    if (stray)
      this.#fail(
        new UrlError("Connection", "the server's replies are out of step", { detail: stray.lines[0], temporary: true }),
      );
    if (command !== undefined) this.#write(command);
    if (this.#expected.push(expectation) === 1) expectation.watcher?.onTurn();
  }

  #write(command: string): void {
    if (this.failure) throw this.failure;
    checkArgument(command);
    let bytes = this.#charset.encode(`${command}\r\n`);
    if (this.doublesIac) bytes = Buffer.from(bytes.toString("latin1").replace(TELNET_IAC, "$&$&"), "latin1");
    this.#listener.log("command", command.replace(/^(\s*(?:PASS|ACCT))\b.*/is, "$1 ***"));
    this.#extraReplies = 0;
    // Commands that are sent together go in one packet.
    const socket = this.#socket;
    socket.cork();
    socket.write(bytes);
    process.nextTick(() => socket.uncork());
  }

  readonly #onData = (chunk: Buffer): void => {
    try {
      for (const reply of this.#parser.push(chunk)) this.#receive(reply);
    } catch (error) {
      this.#fail(error as UrlError);
    }
  };

  #receive(reply: FtpReply): void {
    for (const line of reply.lines) this.#listener.log("reply", line);
    this.#listener.onReply?.(reply);
    if (reply.code === 421) throw refusal(reply, "");
    // Pure-FTPd answers 500 to any command during a data transfer.
    if (this.#skipsNoopReplies && (reply.code === 200 || reply.code === 500)) return;
    const [expectation] = this.#expected;
    if (expectation?.take(reply)) {
      this.#expected.shift();
      this.#expected[0]?.watcher?.onTurn();
    } else if (++this.#extraReplies > MAX_EXTRA_REPLIES)
      throw new UrlError("LimitExceeded", `the server sent more than ${MAX_EXTRA_REPLIES} replies to one command`);
    if (!expectation) this.#unsolicited.push(reply);
  }

  readonly #onClose = (): void => {
    this.#fail(serverClosed());
  };

  #fail(error: UrlError): UrlError {
    const isFirstFailure = !this.failure;
    if (error.code === "Connection") this.#expected[0]?.watcher?.onEnd("lost");
    this.destroy(error);
    if (isFirstFailure) this.#listener.onLost?.(error);
    return error;
  }
}

/** Like `Promise.withResolvers`, which Node 20 lacks, but a rejection that nobody awaits is not reported. */
export function deferred<T>(): { promise: Promise<T>; resolve(value: T): void; reject(error: unknown): void } {
  let resolve: (value: T) => void = () => {};
  let reject: (error: unknown) => void = () => {};
  const promise = new Promise<T>((onValue, onError) => {
    resolve = onValue;
    reject = onError;
  });
  promise.catch(() => {});
  return { promise, resolve, reject };
}
