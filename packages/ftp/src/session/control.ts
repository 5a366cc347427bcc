import type { Socket } from "node:net";
import { type LogLevel, serverClosed, stopped, UrlError } from "@urlop/core";
import { tlsFailure } from "@urlop/net";
import type { Charset } from "../charset.ts";
import { refusal } from "../refusal.ts";
import { type FtpReply, ReplyParser } from "../reply.ts";

/** The most replies that may come in a row with no command to answer. */
const MOST_UNASKED = 100;
const TELNET_IAC = /\xff/g;

/** The replies to one command. */
export interface Exchange {
  /** The preliminary (1xx) reply, or the final one if that comes first. */
  first: Promise<FtpReply>;
  final: Promise<FtpReply>;
}

export interface ControlListener {
  log(level: LogLevel, message: string): void;
  onReply?(reply: FtpReply): void;
  /** The connection ended by any way but `destroy`. */
  onLost?(error: UrlError): void;
}

interface Expectation {
  /** Returns whether the reply ends the exchange. */
  take(reply: FtpReply): boolean;
  fail(error: UrlError): void;
}

/** Refuses text that would end one command and start another. It is never quoted, since it may be a password. */
export function checkArgument(text: string, what = "a name"): void {
  if (/[\r\n\0]/.test(text))
    throw new UrlError("InvalidUrl", `FTP cannot carry ${what} that holds a line break (CR or LF) or a NUL`);
}

/** A control connection: sends commands, and matches replies to them in order. */
export class Control {
  /** Whether byte 255 is sent twice, as Telnet demands. Most servers would take both for part of the name. */
  doublesIac = false;
  /** Why it can no longer be used. */
  failure: UrlError | undefined;

  #socket: Socket;
  #unasked: FtpReply[] = [];
  #surplus = 0;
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

  get isBusy(): boolean {
    return this.#expected.length > 0;
  }

  /** Sends a command. With none, it waits for the greeting. */
  exchange(command?: string): Exchange {
    const first = deferred<FtpReply>();
    const final = deferred<FtpReply>();
    this.#ask(command, {
      take(reply) {
        first.resolve(reply);
        if (reply.code >= 200) final.resolve(reply);
        return reply.code >= 200;
      },
      fail(error) {
        first.reject(error);
        final.reject(error);
      },
    });
    return { first: first.promise, final: final.promise };
  }

  /** Sends a command that may get any number of replies. {@link findPlace} must follow. */
  tell(command: string): void {
    this.#write(command);
  }

  /** Stops waiting for the replies that are due, which may never come. {@link findPlace} must follow. */
  abandon(): void {
    for (const expectation of this.#expected.splice(0)) expectation.fail(stopped());
  }

  /** Sends a NOOP during a transfer. Until {@link findPlace}, replies that can only be a NOOP's are passed over. */
  keepAlive(): void {
    this.#skipsNoopReplies = true;
    this.#write("NOOP");
  }

  /**
   * Finds the place in the stream of replies again: sends a harmless command whose reply can be told apart, and
   * gives the replies that came before that one and that no command claimed.
   */
  findPlace(marker: string, isMarkerReply: (reply: FtpReply) => boolean): Promise<FtpReply[]> {
    const passed = this.#unasked.splice(0);
    this.#skipsNoopReplies = false;
    const { promise, resolve, reject } = deferred<FtpReply[]>();
    this.#ask(marker, {
      take(reply) {
        if (isMarkerReply(reply)) resolve(passed);
        else passed.push(reply);
        return isMarkerReply(reply);
      },
      fail: reject,
    });
    return promise;
  }

  /** Goes on over the stream that `secure` makes of the present one. */
  async upgrade(secure: (socket: Socket) => Promise<Socket>): Promise<void> {
    // Anyone on the path could have added these bytes, and they would pass for replies sent under TLS.
    if (this.#parser.isMidway || this.#unasked.length > 0) {
      throw this.#lose(new UrlError("Untrusted", "clear text came after the server had agreed to TLS"));
    }
    this.#socket.off("data", this.#onData).off("close", this.#onClose).off("end", this.#onClose);
    this.#socket = await secure(this.#socket).catch((error: UrlError) => Promise.reject(this.#lose(error)));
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
    this.#socket.on("error", (error) => this.#lose(tlsFailure(error))).resume();
  }

  #ask(command: string | undefined, expectation: Expectation): void {
    // A refusal that nobody asked for may be the true answer to the last command, so nothing after it can be trusted.
    const stray = this.#unasked.splice(0).find(({ code }) => code >= 400);
    if (stray)
      this.#lose(
        new UrlError("Connection", "the server's replies are out of step", { detail: stray.lines[0], temporary: true }),
      );
    if (command !== undefined) this.#write(command);
    this.#expected.push(expectation);
  }

  #write(command: string): void {
    if (this.failure) throw this.failure;
    checkArgument(command);
    let bytes = this.#charset.encode(`${command}\r\n`);
    if (this.doublesIac) bytes = Buffer.from(bytes.toString("latin1").replace(TELNET_IAC, "$&$&"), "latin1");
    this.#listener.log("command", command.replace(/^(\s*(?:PASS|ACCT))\b.*/is, "$1 ***"));
    this.#surplus = 0;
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
      this.#lose(error as UrlError);
    }
  };

  #receive(reply: FtpReply): void {
    for (const line of reply.lines) this.#listener.log("reply", line);
    this.#listener.onReply?.(reply);
    if (reply.code === 421) throw refusal(reply, "");
    // Pure-FTPd answers 500 to any command during a transfer.
    if (this.#skipsNoopReplies && (reply.code === 200 || reply.code === 500)) return;
    const [expectation] = this.#expected;
    if (expectation?.take(reply)) this.#expected.shift();
    else if (++this.#surplus > MOST_UNASKED)
      throw new UrlError("LimitExceeded", `the server sent more than ${MOST_UNASKED} replies to one command`);
    if (!expectation) this.#unasked.push(reply);
  }

  readonly #onClose = (): void => {
    this.#lose(serverClosed());
  };

  #lose(error: UrlError): UrlError {
    const isNews = !this.failure;
    this.destroy(error);
    if (isNews) this.#listener.onLost?.(error);
    return error;
  }
}

/** A promise that may be left unheard, with the means to settle it. */
function deferred<T>(): { promise: Promise<T>; resolve(value: T): void; reject(error: unknown): void } {
  let resolve: (value: T) => void = () => {};
  let reject: (error: unknown) => void = () => {};
  const promise = new Promise<T>((onValue, onError) => {
    resolve = onValue;
    reject = onError;
  });
  promise.catch(() => {});
  return { promise, resolve, reject };
}
