import { type AccessOptions, Broadcast, type Operation, parseProxy, type SignalOptions, UrlError } from "@urlop/core";
import type { FtpReply } from "../reply.ts";
import type { Session } from "../session/session.ts";
import { ClientConnection } from "./connection.ts";
import { type FtpBroadcast, FtpObservables, type FtpState } from "./observables.ts";
import { type CommandContext, type CommandPlan, CommandQueue } from "./queue.ts";

/** The options of an {@link FtpClient}: settings, and the registry whose configuration supplies the defaults. */
export interface FtpClientOptions extends AccessOptions {}

/** The options of `connectToHost`. */
export interface FtpConnectOptions extends SignalOptions {
  /** `implicit` is TLS from the first byte. `explicit` asks for it after the greeting, as `startTls` does. */
  tls?: "implicit" | "explicit";
}

/** The part of an {@link FtpClient} that opens, secures and closes its connection, and runs its queue. */
export class FtpClientBase extends FtpObservables implements AsyncDisposable {
  /** @internal */
  protected readonly broadcast: FtpBroadcast;
  /** @internal */
  protected readonly connection: ClientConnection;
  /** @internal */
  protected readonly queue: CommandQueue;

  constructor(options: FtpClientOptions = {}) {
    const broadcast: FtpBroadcast = new Broadcast();
    super(broadcast);
    this.broadcast = broadcast;
    this.connection = new ClientConnection(options, broadcast);
    this.queue = new CommandQueue(this.connection, broadcast);
  }

  get state(): FtpState {
    return this.connection.state;
  }

  /** The id of the command that is running, or 0. */
  get currentId(): number {
    return this.queue.current?.id ?? 0;
  }

  /** The command that is running. Its `type` is the method's name. */
  get currentCommand(): Operation | undefined {
    return this.queue.current;
  }

  get lastReply(): FtpReply | undefined {
    return this.connection.lastReply;
  }

  /** Whether any command has yet to begin. */
  hasPendingCommands(): boolean {
    return this.queue.hasPending;
  }

  /** Drops the commands that have not begun. They emit nothing, and awaiting one rejects with `Stopped`. */
  clearPendingCommands(): void {
    this.queue.clear();
  }

  /** Stops the running command, with ABOR if it is a transfer, and clears the queue. The connection stays usable. */
  abort(): Promise<void> {
    return this.queue.abort();
  }

  /** Connects, and gives the greeting. The port is 21, or 990 for implicit TLS. */
  connectToHost(host: string, port?: number, { tls, signal }: FtpConnectOptions = {}): Operation<FtpReply> {
    const work = async ({ controls, session }: CommandContext): Promise<FtpReply> => {
      if (tls !== undefined && tls !== "implicit" && tls !== "explicit")
        throw new UrlError("Parse", 'tls must be "implicit" or "explicit"');
      this.connection.setHost(host, port ?? (tls === "implicit" ? 990 : 21), tls === "implicit");
      const greeting = await this.connection.open(controls);
      if (tls === "explicit") await this.#secure(session());
      return greeting;
    };
    return this.queue.add({ type: "connectToHost", signal, work });
  }

  /** Logs in, anonymously by default. The account is sent with ACCT. */
  login(user?: string, password?: string, account?: string, { signal }: SignalOptions = {}): Operation<FtpReply> {
    return this.queue.add({
      type: "login",
      signal,
      work: ({ controls }) => this.connection.login(controls, { user, password, account }),
    });
  }

  /** Says QUIT and disconnects. The client can connect again. */
  close(): Operation<void> {
    return this.queue.add({ type: "close", work: () => this.connection.close() });
  }

  /** Waits for the queue, and closes even if a command fails. */
  async [Symbol.asyncDispose](): Promise<void> {
    await this.close().catch(() => this.close());
  }

  /**
   * Sets which side opens data connections from now on: the client (`passive`, the default) or the server (`active`).
   */
  setTransferMode(mode: "passive" | "active"): Operation<void> {
    return this.queue.add({
      type: "setTransferMode",
      work: async () => this.connection.change({ "ftp.mode": mode }),
    });
  }

  /** The proxy for the next `connectToHost`: a `socks5:`, `http:`, `https:` or `ftp:` URL, or nothing for none. */
  setProxy(url?: string): Operation<void> {
    const work = async (): Promise<void> => {
      if (url) parseProxy(url);
      this.connection.change({ proxy: url ?? "" });
    };
    return this.queue.add({ type: "setProxy", work });
  }

  /** Puts the connection under TLS, with the certificate verified. If that fails, the connection is closed. */
  startTls(options?: SignalOptions): Operation<void> {
    return this.command({ type: "startTls", ...options }, (session) => this.#secure(session));
  }

  /** Whether data connections use TLS. They do by default, once the control connection does. */
  setDataProtection(protect: boolean, { signal }: SignalOptions = {}): Operation<void> {
    const work = async (context: CommandContext): Promise<void> => {
      if (typeof protect !== "boolean") throw new UrlError("Parse", "setDataProtection takes true or false");
      if (this.state === "loggedIn") {
        const session = context.session();
        if (session.isSecure) await session.protectData(protect);
        else if (protect) throw new UrlError("Unsupported", "data can be protected only after startTls");
      }
      this.connection.change({ "ftp.clearData": !protect });
    };
    return this.queue.add({ type: "setDataProtection", signal, work });
  }

  async #secure(session: Session): Promise<void> {
    try {
      if (!session.isSecure) await session.startTls();
      if (this.state === "loggedIn") await session.protectData(!session.options.clearData);
    } catch (error) {
      // Close the connection, so that a caller who ignores the error cannot send a password in the clear.
      session.controlConnection.destroy();
      throw error;
    }
  }

  /** @internal */
  protected command<T>(plan: Omit<CommandPlan<T>, "work">, work: (session: Session) => Promise<T>): Operation<T> {
    return this.queue.add({ ...plan, work: async ({ session }) => work(session()) });
  }
}
