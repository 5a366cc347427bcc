import { type ProtocolContext, UrlError } from "@urlop/core";
import { tlsOptionsFrom } from "@urlop/net";
import { refusal } from "../refusal.ts";
import { isDone } from "../reply.ts";
import { connect, disconnect } from "../session/connect.ts";
import { directoryIn } from "../session/facts.ts";
import { Habits } from "../session/habits.ts";
import { checkLogin, loginAnd } from "../session/login.ts";
import type { Job, Session } from "../session/session.ts";
import { SpareLine } from "../session/spare.ts";

/** The connections of one pool are all given the same settings object, which makes it a key for their host. */
const habitsByHost = new WeakMap<object, Habits>();

/** A plugin instance's session, with the translation from a URL's paths to the server's. */
export class Link {
  readonly #context: ProtocolContext;
  #session: Session | undefined;
  /** The login directory, where a URL's path starts. */
  #home: string | undefined;
  /** The directory that was entered last, if the session has left the login directory. */
  #away: string | undefined;

  constructor(context: ProtocolContext) {
    this.#context = context;
  }

  get session(): Session {
    if (!this.#session) throw new UrlError("Connection", "not connected");
    return this.#session;
  }

  /** Connects and logs in, in place of the present session if there is one. */
  async open(job: Job): Promise<void> {
    const { url, settings, credentials, log, notify } = this.#context;
    if (!url.hostname)
      throw new UrlError("InvalidUrl", `invalid URL: it has no host; write ${url.protocol}//host/path`);
    checkLogin(credentials);
    // A certificate file that cannot be used is reported before anything is dialled.
    if (url.protocol === "ftpes:") await tlsOptionsFrom(settings);
    const habits = habitsByHost.get(settings) ?? new Habits();
    habitsByHost.set(settings, habits);
    const implicitTls = url.protocol === "ftps:";
    const isFirst = !this.#session;
    this.#session?.spare?.drop();
    this.#session?.control.destroy();
    const { session } = await connect(
      {
        host: url.hostname,
        port: Number(url.port) || (implicitTls ? 990 : 21),
        implicitTls,
        settings,
        habits,
        log,
        onHostFound: () => isFirst && notify("hostFound"),
        onLost: () => notify("closed"),
      },
      job,
    );
    this.#session = session;
    if (url.protocol === "ftpes:") await session.startTls();
    const [, where] = await loginAnd(session, credentials, async () => {
      const [reply] = await Promise.all([session.attempt("PWD"), SpareLine.order(session)?.answered]);
      return reply;
    });
    this.#home = where && isDone(where) ? directoryIn(where) : undefined;
    this.#away = undefined;
  }

  /** Ends a job. A session that it left in the middle of a command is dropped, which is quicker and surer than ABOR. */
  release(): void {
    const { control } = this.session;
    if (control.isBusy) control.destroy();
    if (control.failure) this.#context.notify("closed");
  }

  async close(): Promise<void> {
    if (this.#session) await disconnect(this.#session);
  }

  setIdle(idle: boolean): void {
    this.#session?.control.socket[idle ? "unref" : "ref"]();
  }

  /**
   * The server's name for a path. It is absolute wherever the server has Unix paths, so that no name can pass for
   * an option or a home directory, and the working directory does not matter.
   */
  async spell(path: string): Promise<string> {
    if (path.startsWith("//")) return path.slice(1);
    if (this.#home?.startsWith("/")) return path === "/" ? this.#home : this.#home.replace(/\/$/, "") + path;
    await this.goHome();
    return path.slice(1);
  }

  /** Makes `path` the working directory, and gives the error if the server refuses. */
  async enter(path: string): Promise<UrlError | undefined> {
    const spelt = await this.spell(path);
    if (spelt === "") return undefined;
    const reply = await this.session.send("CWD", spelt);
    if (isDone(reply)) this.#away = path;
    // An account that may not change directory at all can still list the one that it starts in.
    else if (path !== "/" || this.#away !== undefined) return refusal(reply, "CWD", spelt);
    return undefined;
  }

  /** Returns to the login directory. A Windows server will not remove or rename the one that a session is in. */
  async goHome(): Promise<void> {
    const away = this.#away;
    if (away === undefined || away === "/") return;
    if (this.#home === undefined) await this.open(this.session.job);
    else await this.session.require("CWD", this.#home);
    this.#away = undefined;
  }
}
