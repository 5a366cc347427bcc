import { tlsOptionsFrom } from "urlop/net";
import { type ProtocolContext, UrlError } from "urlop/plugin";
import { refusal } from "../refusal.ts";
import { type FtpReply, isSuccess } from "../reply.ts";
import { directoryIn } from "../session/attributes.ts";
import { connect, disconnect } from "../session/connect.ts";
import { checkLogin, loginAnd } from "../session/login.ts";
import { PreopenedConnection } from "../session/preopened-connection.ts";
import { ServerProfile } from "../session/server-profile.ts";
import type { RequestControls, Session } from "../session/session.ts";

/** All the connections of one pool get the same settings object, so it serves as the key for their host. */
const profilesByHost = new WeakMap<object, ServerProfile>();

/** A protocol instance's connection. It opens and reopens the session, and maps a URL's paths to the server's. */
export class PluginConnection {
  readonly #context: ProtocolContext;
  #session: Session | undefined;
  /** The login directory, where a URL's path starts. */
  #home: string | undefined;
  /** The directory that was entered last, if the session has left the login directory. */
  #enteredPath: string | undefined;

  constructor(context: ProtocolContext) {
    this.#context = context;
  }

  get session(): Session {
    if (!this.#session) throw new UrlError("Connection", "not connected", { reason: "NotConnected" });
    return this.#session;
  }

  /** The login directory, as the server names it. IBM i has another name for it in each of its formats. */
  get home(): string | undefined {
    return this.#home;
  }

  set home(serverPath: string) {
    this.#home = serverPath;
  }

  /** Connects and logs in, in place of the present session if there is one. */
  async open(controls: RequestControls): Promise<void> {
    const { url, settings, credentials, log, notify } = this.#context;
    if (!url.hostname)
      throw new UrlError("InvalidUrl", `invalid URL: it has no host; write ${url.protocol}//host/path`);
    checkLogin(credentials);
    // A certificate file that cannot be used is reported before anything is dialled.
    if (url.protocol === "ftpes:") await tlsOptionsFrom(settings);
    const profile = profilesByHost.get(settings) ?? new ServerProfile();
    profilesByHost.set(settings, profile);
    const implicitTls = url.protocol === "ftps:";
    const isFirst = !this.#session;
    this.#session?.preopened?.drop();
    this.#session?.controlConnection.destroy();
    const { session } = await connect(
      {
        host: url.hostname,
        port: Number(url.port) || (implicitTls ? 990 : 21),
        implicitTls,
        settings,
        profile,
        log,
        onHostFound: () => isFirst && notify("hostFound"),
        onLost: () => notify("closed"),
      },
      controls,
    );
    this.#session = session;
    if (url.protocol === "ftpes:") await session.startTls();
    const [, where] = await loginAnd(session, credentials, async () => {
      const [reply] = await Promise.all([session.sendOptional("PWD"), PreopenedConnection.request(session)?.answered]);
      return reply;
    });
    if (where) profile.detectSoftware(where.text);
    this.#home = where && isSuccess(where) ? directoryIn(where) : undefined;
    this.#enteredPath = undefined;
  }

  /** Runs optional work. If that fails, it returns `undefined`, and reconnects if the session was left unusable. */
  async optionally<T>(work: () => Promise<T>): Promise<T | undefined> {
    try {
      return await work();
    } catch (error) {
      const { controlConnection, controls } = this.session;
      if (!(error instanceof UrlError) || controls.signal.aborted) throw error;
      if (controlConnection.isBusy || controlConnection.failure) await this.open(controls);
      return undefined;
    }
  }

  /** Ends a request. A session that still awaits a reply is dropped, which is quicker and more reliable than ABOR. */
  release(): void {
    const { controlConnection } = this.session;
    if (controlConnection.isBusy) controlConnection.destroy();
    if (controlConnection.failure) this.#context.notify("closed");
  }

  async close(): Promise<void> {
    if (this.#session) await disconnect(this.#session);
  }

  setIdle(idle: boolean): void {
    this.#session?.controlConnection.socket[idle ? "unref" : "ref"]();
  }

  /**
   * The server's path for a URL's path. It is absolute if the server has Unix paths, so that no name can be mistaken
   * for an option or a home directory. Otherwise it is relative, and the session first returns to the login directory.
   */
  async toServerPath(path: string): Promise<string> {
    if (path.startsWith("//")) return path.slice(1);
    if (this.#home?.startsWith("/")) return path === "/" ? this.#home : this.#home.replace(/\/$/, "") + path;
    await this.goHome();
    return path.slice(1);
  }

  /** Sends CWD with a name of the server's own, which no URL's path need have. */
  async changeDirectory(serverPath: string): Promise<FtpReply> {
    const reply = await this.session.send("CWD", serverPath);
    if (isSuccess(reply)) this.#enteredPath = `//${serverPath}`;
    return reply;
  }

  /** Makes `path` the working directory, and gives the error if the server refuses. */
  async enter(path: string): Promise<UrlError | undefined> {
    const serverPath = await this.toServerPath(path);
    if (serverPath === "") return undefined;
    const reply = await this.session.send("CWD", serverPath);
    if (isSuccess(reply)) this.#enteredPath = path;
    // An account that may not change directory at all can still list the one that it starts in.
    else if (path !== "/" || this.#enteredPath !== undefined) return refusal(reply, "CWD", serverPath);
    return undefined;
  }

  /** Returns to the login directory. A Windows server will not remove or rename the one that a session is in. */
  async goHome(): Promise<void> {
    const enteredPath = this.#enteredPath;
    if (enteredPath === undefined || enteredPath === "/") return;
    if (this.#home === undefined) await this.open(this.session.controls);
    else await this.session.require("CWD", this.#home);
    this.#enteredPath = undefined;
  }
}
