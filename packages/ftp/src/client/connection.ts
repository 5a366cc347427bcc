import {
  type AccessOptions,
  amendError,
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
  withTimeout,
} from "@urlop/core";
import { ftpOptionsFrom } from "../options.ts";
import type { FtpReply } from "../reply.ts";
import { recover } from "../session/abort.ts";
import { hostAndPort } from "../session/address.ts";
import { directoryIn } from "../session/attributes.ts";
import { connect, disconnect } from "../session/connect.ts";
import { type Login, login } from "../session/login.ts";
import { ServerProfile } from "../session/server-profile.ts";
import type { RequestControls, Session } from "../session/session.ts";
import type { FtpBroadcast, FtpState } from "./observables.ts";

/** How long recovery from an abort may take before the connection is dropped. */
const RECOVERY_LIMIT_MS = 10_000;

/** A client's one connection, its state, and the settings that its commands have changed. */
export class ClientConnection {
  state: FtpState = "unconnected";
  lastReply: FtpReply | undefined;
  /** The working directory to restore, while a listing has the session in another one. */
  returnTo: string | undefined;
  /** A partial of the running command's own, to remove if the command leaves it behind. */
  partial: string | undefined;

  readonly #broadcast: FtpBroadcast;
  readonly #registry: NonNullable<AccessOptions["registry"]>;
  readonly #settings: Settings;
  #session: Session | undefined;
  #lost: UrlError | undefined;
  #url = "ftp:///";
  #password: string | undefined;
  #login: Login | undefined;
  #profile = new ServerProfile();

  constructor(options: AccessOptions, broadcast: FtpBroadcast) {
    this.#broadcast = broadcast;
    this.#registry = options.registry ?? defaultRegistry;
    this.#settings = settingsIn(options);
  }

  get settings(): ResolvedSettings {
    return this.#registry.settingsFor(parseUrl(this.#url).location, this.#settings);
  }

  /** Returns the session, bound to a command's signal and heartbeat. It throws if there is no connection. */
  session(controls: RequestControls): Session {
    if (!this.#session) {
      const { detail, message } = this.#lost ?? {};
      throw new UrlError(
        "Connection",
        `not connected${message ? `, since ${message}` : ""}; call connectToHost first`,
        { reason: "NotConnected", detail },
      );
    }
    this.#session.controls = controls;
    return this.#session;
  }

  /** Changes settings for later connections, and the `ftp.*` ones for the open connection too. */
  change(settings: Settings): void {
    this.#registry.settingsFor(parseUrl(this.#url).location, settings);
    Object.assign(this.#settings, settings);
    if (this.#session) Object.assign(this.#session.options, ftpOptionsFrom(this.settings));
  }

  /** Sets the host for the next `open`. That host's settings apply from now on. */
  setHost(host: string, port: number, implicitTls: boolean): void {
    if (typeof host !== "string" || !/^[^/@]+$/.test(host))
      throw new UrlError("InvalidUrl", "connectToHost takes a host name or address, and not a URL");
    this.#url = parseUrl(`${implicitTls ? "ftps" : "ftp"}://${hostAndPort(host, port)}/`).location.href;
    this.#profile = new ServerProfile();
  }

  async open(controls: RequestControls): Promise<FtpReply> {
    await this.close();
    const { location } = parseUrl(this.#url);
    const { scheme, host, port = 21 } = location.origin;
    this.#registry.assertAllowed(location);
    this.#lost = undefined;
    this.#login = undefined;
    this.#setState("hostLookup");
    try {
      const { session, greeting } = await connect(
        {
          host,
          port,
          implicitTls: scheme === "ftps",
          settings: this.settings,
          profile: this.#profile,
          log: (level, message) => this.log(level, message),
          onHostFound: () => this.#setState("connecting"),
          onReply: (reply) => {
            const masked = (text: string): string => redact(text, this.#password);
            this.lastReply =
              reply.code >= 400 ? { ...reply, text: masked(reply.text), lines: reply.lines.map(masked) } : reply;
          },
          onLost: (error) => this.#drop(error),
        },
        controls,
      );
      this.#session = session;
      this.#setState("connected");
      return greeting;
    } catch (error) {
      this.#setState("unconnected");
      throw error;
    }
  }

  async login(controls: RequestControls, given: Login): Promise<FtpReply> {
    this.#password = given.password;
    const reply = await this.#loginPastProbes(controls, given);
    this.#login = given;
    this.#setState("loggedIn");
    return reply;
  }

  /**
   * Notes the open connection's TLS and login. It gives a function that, if the connection has been lost since, makes
   * another like it and enters `directory`.
   */
  prepareReconnect(session: Session, directory: string): (controls: RequestControls) => Promise<void> {
    const [given, { isSecure, protectsData }] = [this.#login, session];
    return async (controls) => {
      if (this.#session) return;
      try {
        await this.open(controls);
        const fresh = this.session(controls);
        if (isSecure && !fresh.isSecure) await fresh.startTls();
        if (given) await this.login(controls, given);
        if (fresh.protectsData !== protectsData) await fresh.protectData(protectsData);
        if (directoryIn(await fresh.send("PWD")) !== directory) await fresh.require("CWD", directory);
      } catch (error) {
        // Later commands must not find a connection that lacks TLS, or that is in another directory.
        this.#drop(toUrlError(error));
        throw error;
      }
    };
  }

  async close(): Promise<void> {
    const session = this.#session;
    if (!session) return;
    this.#session = undefined;
    this.#setState("closing");
    await disconnect(session);
    this.#setState("unconnected");
  }

  /** Leaves the connection ready for the next command, or else drops it. It never rejects. */
  async recoverOrDrop(failure: unknown): Promise<void> {
    const session = this.#session;
    const { partial } = this;
    this.partial = undefined;
    if (!session) return;
    try {
      if (hasCode(failure, "Timeout") && session.controlConnection.isBusy) throw failure;
      if (session.controlConnection.isBusy || session.dataTransferReply || this.returnTo !== undefined || partial) {
        session.controls = { signal: new AbortController().signal };
        await withTimeout(
          this.#restore(session, partial),
          RECOVERY_LIMIT_MS,
          new UrlError("Timeout", "the server did not answer the abort"),
        );
      }
      if (session.controlConnection.failure) throw session.controlConnection.failure;
    } catch (error) {
      this.#drop(toUrlError(error));
    }
  }

  /** An idle client does not keep the process alive: a failure may have cleared the `close` that was to end it. */
  setIdle(idle: boolean): void {
    this.#session?.controlConnection.socket[idle ? "unref" : "ref"]();
  }

  log(level: LogLevel, message: string): void {
    this.#broadcast.post("log", { level, message: redact(message, this.#password), url: this.#url, connection: 0 });
  }

  /** Prepares an error for the caller: hides the password, and adds the URL and the command's path. */
  toCommandError(thrown: unknown, subject: string | undefined): UrlError {
    const error = redactError(toUrlError(thrown), this.#password);
    return amendError(error, {
      url: error.url ?? this.#url,
      message: subject ? `${subject}: ${error.message}` : error.message,
    });
  }

  /** A server may ignore or hang up at FEAT or OPTS. No state is lost yet, so here alone the client connects again. */
  async #loginPastProbes(controls: RequestControls, given: Login): Promise<FtpReply> {
    for (;;) {
      const session = this.session(controls);
      session.canReconnect = true;
      try {
        return await login(session, given);
      } catch (error) {
        if (!session.hasLostProbe || controls.signal.aborted) throw error;
      } finally {
        session.canReconnect = false;
      }
      await this.open(controls);
      const fresh = this.session(controls);
      if (!session.isSecure || fresh.isSecure) continue;
      await fresh.startTls().catch((error: unknown) => {
        // Later commands must not find a connection that lacks TLS.
        this.#drop(toUrlError(error));
        throw error;
      });
    }
  }

  async #restore(session: Session, partial: string | undefined): Promise<void> {
    await recover(session);
    if (partial) await session.send("DELE", partial);
    const { returnTo } = this;
    this.returnTo = undefined;
    if (returnTo !== undefined) await session.require("CWD", returnTo);
  }

  #drop(error: UrlError): void {
    if (!this.#session) return;
    this.#session.controlConnection.destroy(error);
    this.#session = undefined;
    this.returnTo = undefined;
    this.#lost = error;
    this.#setState("unconnected");
  }

  #setState(state: FtpState): void {
    if (state === this.state) return;
    this.state = state;
    this.#broadcast.send("stateChanged", state);
  }
}
