import {
  type AccessOptions,
  amend,
  defaultRegistry,
  hasCode,
  type LogLevel,
  parseUrl,
  type ResolvedSettings,
  redact,
  redactError,
  type Settings,
  settingsIn,
  toUrlError,
  UrlError,
  within,
} from "@urlop/core";
import { hostAndPort } from "@urlop/net";
import { ftpOptionsFrom } from "../options.ts";
import type { FtpReply } from "../reply.ts";
import { recover } from "../session/abort.ts";
import { connect, disconnect } from "../session/connect.ts";
import { Habits } from "../session/habits.ts";
import { type Login, login } from "../session/login.ts";
import type { Job, Session } from "../session/session.ts";
import type { FtpBroadcast, FtpState } from "./observables.ts";

/** How long a server gets to come back to order after an abort, before the connection is dropped. */
const RECOVERY_LIMIT_MS = 10_000;

/** A client's one connection, its state, and the settings that its commands have changed. */
export class ClientConnection {
  state: FtpState = "unconnected";
  lastReply: FtpReply | undefined;
  /** Where to go back to, while a listing has the session in another directory. */
  returnTo: string | undefined;

  readonly #broadcast: FtpBroadcast;
  readonly #registry: NonNullable<AccessOptions["registry"]>;
  readonly #settings: Settings;
  #session: Session | undefined;
  #lost: UrlError | undefined;
  #url = "ftp:///";
  #password: string | undefined;

  constructor(options: AccessOptions, broadcast: FtpBroadcast) {
    this.#broadcast = broadcast;
    this.#registry = options.registry ?? defaultRegistry;
    this.#settings = settingsIn(options);
  }

  get settings(): ResolvedSettings {
    return this.#registry.settingsFor(parseUrl(this.#url).location, this.#settings);
  }

  /** The session, set to work for a job. */
  session(job: Job): Session {
    if (!this.#session) {
      const { detail, message } = this.#lost ?? {};
      throw new UrlError(
        "Connection",
        `not connected${message ? `, since ${message}` : ""}; call connectToHost first`,
        { detail },
      );
    }
    this.#session.job = job;
    return this.#session;
  }

  /** Changes a setting for this connection, as far as it can still apply, and for later ones. */
  change(settings: Settings): void {
    this.#registry.settingsFor(parseUrl(this.#url).location, settings);
    Object.assign(this.#settings, settings);
    if (this.#session) Object.assign(this.#session.options, ftpOptionsFrom(this.settings));
  }

  /** Names the host, so that its settings apply from here on. */
  aim(host: string, port: number, implicitTls: boolean): void {
    if (typeof host !== "string" || !/^[^/@]+$/.test(host))
      throw new UrlError("InvalidUrl", "connectToHost takes a host name or address, and not a URL");
    this.#url = parseUrl(`${implicitTls ? "ftps" : "ftp"}://${hostAndPort(host, port)}/`).location.href;
  }

  async open(job: Job): Promise<FtpReply> {
    await this.close();
    const { scheme, host, port = 21 } = parseUrl(this.#url).location.origin;
    this.#lost = undefined;
    this.#enter("hostLookup");
    try {
      const { session, greeting } = await connect(
        {
          host,
          port,
          implicitTls: scheme === "ftps",
          settings: this.settings,
          habits: new Habits(),
          log: (level, message) => this.log(level, message),
          onHostFound: () => this.#enter("connecting"),
          onReply: (reply) => {
            const masked = (text: string): string => redact(text, this.#password);
            this.lastReply =
              reply.code >= 400 ? { ...reply, text: masked(reply.text), lines: reply.lines.map(masked) } : reply;
          },
          onLost: (error) => this.#drop(error),
        },
        job,
      );
      this.#session = session;
      this.#enter("connected");
      return greeting;
    } catch (error) {
      this.#enter("unconnected");
      throw error;
    }
  }

  async login(job: Job, given: Login): Promise<FtpReply> {
    this.#password = given.password;
    const reply = await login(this.session(job), given);
    this.#enter("loggedIn");
    return reply;
  }

  async close(): Promise<void> {
    const session = this.#session;
    if (!session) return;
    this.#session = undefined;
    this.#enter("closing");
    await disconnect(session);
    this.#enter("unconnected");
  }

  /** Leaves the connection ready for the next command, or else drops it. It never rejects. */
  async settle(failure: unknown): Promise<void> {
    const session = this.#session;
    if (!session) return;
    try {
      if (hasCode(failure, "Timeout") && session.control.isBusy) throw failure;
      if (session.control.isBusy || session.transferEnd || this.returnTo !== undefined) {
        session.job = { signal: new AbortController().signal };
        await within(
          this.#restore(session),
          RECOVERY_LIMIT_MS,
          new UrlError("Timeout", "the server did not answer the abort"),
        );
      }
      if (session.control.failure) throw session.control.failure;
    } catch (error) {
      this.#drop(toUrlError(error));
    }
  }

  /** An idle client does not keep the process alive: a failure may have cleared the `close` that was to end it. */
  setIdle(idle: boolean): void {
    this.#session?.control.socket[idle ? "unref" : "ref"]();
  }

  log(level: LogLevel, message: string): void {
    this.#broadcast.post("log", { level, message: redact(message, this.#password), url: this.#url, connection: 0 });
  }

  /** The error as a command's caller gets it. */
  blame(thrown: unknown, subject: string | undefined): UrlError {
    const error = redactError(toUrlError(thrown), this.#password);
    return amend(error, {
      url: error.url ?? this.#url,
      message: subject ? `${subject}: ${error.message}` : error.message,
    });
  }

  async #restore(session: Session): Promise<void> {
    await recover(session);
    const { returnTo } = this;
    this.returnTo = undefined;
    if (returnTo !== undefined) await session.require("CWD", returnTo);
  }

  #drop(error: UrlError): void {
    if (!this.#session) return;
    this.#session.control.destroy(error);
    this.#session = undefined;
    this.returnTo = undefined;
    this.#lost = error;
    this.#enter("unconnected");
  }

  #enter(state: FtpState): void {
    if (state === this.state) return;
    this.state = state;
    this.#broadcast.send("stateChanged", state);
  }
}
