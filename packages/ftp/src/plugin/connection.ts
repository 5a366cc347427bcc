import { tlsOptionsFrom } from "urlop/net";
import { type ProtocolContext, UrlError } from "urlop/plugin";
import { asVague, refusal } from "../refusal.ts";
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
    for (;;) {
      try {
        return await this.#openOnce(controls);
      } catch (error) {
        if (!this.#takeLostProbe()) throw error;
      }
    }
  }

  /**
   * Runs `work`, and again on a new connection each time that the server ignores or hangs up at a command which urlop
   * can do without. Work that has sent a change is not run again.
   */
  async persist<T>(work: () => Promise<T>): Promise<T> {
    const { changeCount } = this.session;
    for (;;) {
      try {
        return await work();
      } catch (error) {
        if (this.session.changeCount !== changeCount || !(await this.reopenAfterLostProbe())) throw error;
      }
    }
  }

  /** Connects again if the connection was lost at a command that urlop can do without, and returns whether it was. */
  async reopenAfterLostProbe(): Promise<boolean> {
    if (!this.#takeLostProbe()) return false;
    await this.open(this.session.controls);
    return true;
  }

  #takeLostProbe(): boolean {
    const session = this.#session;
    if (!session?.hasLostProbe || session.controls.signal.aborted) return false;
    session.hasLostProbe = false;
    session.log("info", `${session.controlConnection.failure?.message}; connecting again`);
    return true;
  }

  async #openOnce(controls: RequestControls): Promise<void> {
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
        previous: this.#session,
        log,
        onHostFound: () => isFirst && notify("hostFound"),
        onLost: () => notify("closed"),
      },
      controls,
    );
    this.#session = session;
    session.canReconnect = true;
    if (url.protocol === "ftpes:") await session.startTls();
    const [, where] = await loginAnd(session, credentials, async () => {
      const [reply] = await Promise.all([session.sendOptional("PWD"), PreopenedConnection.request(session)?.answered]);
      return reply;
    });
    if (where) profile.detectSoftware(where.text);
    this.#home = where && isSuccess(where) ? directoryIn(where) : undefined;
    session.answersPwd = where?.code === 257;
    this.#enteredPath = undefined;
  }

  /** Runs optional work. If that fails, it returns `undefined`, and reconnects if the session was left unusable. */
  async optionally<T>(work: () => Promise<T>): Promise<T | undefined> {
    try {
      return await this.persist(work);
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
    else if (path !== "/" || this.#enteredPath !== undefined) return this.#cwdRefusal(reply, serverPath);
    return undefined;
  }

  /** Whether a path can be entered or not tells something, since CWD works on this server. It tests that once. */
  async canChangeDirectory(): Promise<boolean> {
    const { confirmed, unsupported } = this.session.profile;
    if (confirmed.has("CWD") || unsupported.has("CWD")) return confirmed.has("CWD");
    if (!isSuccess(await this.session.send("CWD", this.homePath))) unsupported.add("CWD");
    return confirmed.has("CWD");
  }

  /** The server's path for the login directory, while the session is in it. */
  get homePath(): string {
    return this.#home ?? ".";
  }

  #cwdRefusal(reply: FtpReply, serverPath: string): UrlError {
    const error = refusal(reply, "CWD", serverPath);
    // ProFTPD says that a directory is missing where its configuration denies CWD.
    const isDoubtful = this.session.profile.software === "proftpd" && /no such/i.test(reply.text);
    return isDoubtful ? asVague(error) : error;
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
