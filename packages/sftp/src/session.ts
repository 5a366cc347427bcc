import { type ProtocolRequest, UrlError, unlessAborted, withHeartbeat, withTimeout } from "urlop/plugin";
import { stopped } from "./errors.ts";
import { HandleLimit } from "./handle-limit.ts";
import type { SftpContext } from "./manifest.ts";
import { OpenHandles } from "./open-handles.ts";
import { openTransport } from "./open-transport.ts";
import { ask, unlessRefused } from "./optional-request.ts";
import { isSerial, profileOf, type ServerProfile } from "./server-profile.ts";
import type { Transport } from "./transport.ts";
import { Channel } from "./wire/channel.ts";
import { TYPE } from "./wire/packet.ts";

/** The draft requires every server to accept this much data in one packet. */
const SAFE_BLOCK = 32 * 1024;
/** OpenSSH's packet limit, less room for the header. */
const LARGEST_BLOCK = 255 * 1024;
/** The pool gives a session one second to end. */
const LAST_CLOSE_WAIT_MS = 800;

const OPENSSH_EXTENSIONS = ["hardlink@openssh.com", "fstatvfs@openssh.com", "fsync@openssh.com"];
/** asyncssh and ProFTPD offer OpenSSH's extensions too, along with some of these, which OpenSSH lacks. */
const DRAFT_EXTENSIONS = ["vendor-id", "newline", "versions", "supported", "supported2"];

/** The parts of an operation's request that stop it and keep it from timing out. */
type RequestControls = Pick<ProtocolRequest, "signal" | "heartbeat">;

/** One SSH connection with SFTP running on it. It serves many requests at once. */
export class Session {
  /** The most data in one READ and in one WRITE. */
  readBlock = SAFE_BLOCK;
  writeBlock = SAFE_BLOCK;
  /**
   * Reads and writes have separate limits. Otherwise the reads of a copy within one host could take every slot from its
   * writes.
   */
  handles = { reading: new HandleLimit(12), writing: new HandleLimit(12), listing: new HandleLimit(4) };
  /** How many large files are in transit. They share one allowance of bytes in flight. */
  largeTransfers = 0;
  /** Whether a listing from this server has included `.`. */
  listsDots = false;
  /** OpenSSH processes requests in the order sent, so a request that depends on another need not wait for its reply. */
  isOpenSsh = false;
  /** The pool gives it one operation at a time, and each closes its handle before it ends. */
  readonly isSerial: boolean;
  readonly profile: ServerProfile;

  readonly #context: SftpContext;
  readonly #watched = new Set<RequestControls>();
  #channel: Channel | undefined;
  #openHandles: OpenHandles | undefined;
  #transport: Transport | undefined;
  #isIdle = false;
  #home: Promise<string> | undefined;
  #lastHeartbeatAt = 0;

  constructor(context: SftpContext) {
    this.#context = context;
    this.isSerial = isSerial(context);
    this.profile = profileOf(context);
  }

  get channel(): Channel {
    return this.#channel as Channel;
  }

  get openHandles(): OpenHandles {
    return this.#openHandles as OpenHandles;
  }

  /** ProFTPD follows symbolic links in LSTAT and at both ends of a rename. It also makes link targets absolute. */
  get resolvesLinks(): boolean {
    const { extensions } = this.channel;
    // ProFTPD's banner is configurable, so it is recognised by its extensions: OpenSSH's plus `versions`, without
    // `supported2`.
    return extensions.has("posix-rename@openssh.com") && extensions.has("versions") && !extensions.has("supported2");
  }

  async open({ signal, heartbeat }: RequestControls): Promise<void> {
    const context = this.#context;
    // The server's limit may be for the account and not the session. The pool goes on with the session that it has.
    if (this.isSerial && this.profile.openSessions > 0)
      throw new UrlError("LimitExceeded", "this server gets one session at a time", { temporary: true });
    // Time spent at a prompt must not count towards the time-out.
    const prompt: SftpContext["prompt"] = (...question) =>
      withHeartbeat(unlessAborted(context.prompt(...question), signal), { heartbeat });
    this.#transport = await openTransport({ ...context, prompt }, signal, (error) => this.#onLost(error));
    this.profile.openSessions++;
    heartbeat?.();
    await unlessAborted(this.#startChannel(this.#transport), signal);
    const has = (name: string): boolean => this.channel.extensions.has(name);
    this.isOpenSsh = OPENSSH_EXTENSIONS.every(has) && !DRAFT_EXTENSIONS.some(has);
    if (!this.isOpenSsh) return;
    this.handles = { reading: new HandleLimit(200), writing: new HandleLimit(200), listing: new HandleLimit(64) };
    // The reply is not awaited: the safe block sizes apply until it arrives.
    this.#readLimits().catch(() => {});
  }

  /**
   * Sends a request's heartbeat on any traffic from the server, since its own packets may be queued behind others.
   * Returns the function that stops this.
   */
  watch(controls: RequestControls): () => void {
    this.#watched.add(controls);
    return () => void this.#watched.delete(controls);
  }

  /** Converts a URL's path to the server's, where a leading `/~` is the home directory. */
  async toServerPath(path: string): Promise<string> {
    if (path !== "/~" && !path.startsWith("/~/")) return path.replace(/^\/\//, "/");
    // A relative path starts at the home directory too.
    this.#home ??= this.realPath(".").catch((error: unknown) => unlessRefused(error) ?? ".");
    return (await this.#home).replace(/\/$/, "") + path.slice(2) || "/";
  }

  async realPath(path: string): Promise<string> {
    const reply = await ask(this, TYPE.REALPATH, TYPE.NAME, path);
    reply.uint32();
    return reply.text();
  }

  /** Waits for a CLOSE whose outcome does not matter, unless the request is stopped. */
  async untilClosed(closed: Promise<void>, signal: AbortSignal): Promise<void> {
    await unlessAborted(this.openHandles.whenClosed(closed), signal).catch(() => {});
  }

  /** An idle session lets the process end, once the server has seen its files closed. */
  setIdle(idle: boolean): void {
    this.#isIdle = idle;
    const apply = (): void => this.#transport?.setIdle(this.#isIdle);
    if (idle && this.#openHandles?.isClosing) void this.#openHandles.whenClosed().then(apply);
    else apply();
  }

  async close(): Promise<void> {
    const transport = this.#transport;
    this.#transport = undefined;
    if (transport) this.profile.openSessions--;
    if (this.#openHandles?.isClosing) await withTimeout(this.#openHandles.whenClosed(), LAST_CLOSE_WAIT_MS);
    this.#channel?.fail(stopped());
    await transport?.close();
  }

  async #startChannel(transport: Transport): Promise<void> {
    this.#channel = new Channel(transport.stream, this.#context.settings["sftp.oneAtATime"] === true, {
      onActivity: () => this.#sendHeartbeats(),
      onLost: (error) => this.#onLost(error),
    });
    // The pool reads a session's concurrency once, so a change takes a new session.
    this.#openHandles = new OpenHandles(this.#channel, this.profile, () => this.#context.notify("closed"));
    await this.#channel.start().catch(async (error: UrlError) => {
      throw error.code === "Connection" ? await transport.whyEnded() : error;
    });
  }

  async #readLimits(): Promise<void> {
    if (!this.channel.extensions.has("limits@openssh.com")) return;
    const limits = await this.channel.request(TYPE.EXTENDED, TYPE.EXTENDED_REPLY, "limits@openssh.com");
    const [, read, write, handles] = [limits.uint64(), limits.uint64(), limits.uint64(), limits.uint64()];
    this.readBlock = Math.min(read || LARGEST_BLOCK, LARGEST_BLOCK);
    this.writeBlock = Math.min(write || LARGEST_BLOCK, LARGEST_BLOCK);
    for (const each of Object.values(this.handles)) each.lowerTo(Math.max(1, Math.floor((handles || 1000) / 3)));
  }

  #sendHeartbeats(): void {
    const now = performance.now();
    if (now - this.#lastHeartbeatAt < 20) return;
    this.#lastHeartbeatAt = now;
    for (const controls of this.#watched) controls.heartbeat?.();
  }

  #onLost(error: UrlError): void {
    this.#channel?.fail(error);
    this.#transport?.destroy();
    this.#context.notify("closed");
  }
}
