import { type ProtocolRequest, type UrlError, unlessAborted, withHeartbeat } from "urlop/plugin";
import { stopped } from "./errors.ts";
import { HandleLimit } from "./handle-limit.ts";
import type { SftpContext } from "./manifest.ts";
import { openTransport } from "./open-transport.ts";
import type { Transport } from "./transport.ts";
import { Channel } from "./wire/channel.ts";
import { TYPE } from "./wire/packet.ts";

/** The draft requires every server to accept this much data in one packet. */
const SAFE_BLOCK = 32 * 1024;
/** OpenSSH's packet limit, less room for the header. */
const LARGEST_BLOCK = 255 * 1024;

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

  readonly #context: SftpContext;
  readonly #watched = new Set<RequestControls>();
  #channel: Channel | undefined;
  #transport: Transport | undefined;
  #home: Promise<string> | undefined;
  #lastHeartbeatAt = 0;

  constructor(context: SftpContext) {
    this.#context = context;
  }

  get channel(): Channel {
    return this.#channel as Channel;
  }

  /** OpenSSH processes requests in the order sent, so a request that depends on another need not wait for its reply. */
  get isOpenSsh(): boolean {
    return ["hardlink@openssh.com", "fstatvfs@openssh.com", "fsync@openssh.com"].every((name) =>
      this.channel.extensions.has(name),
    );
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
    // Time spent at a prompt must not count towards the time-out.
    const prompt: SftpContext["prompt"] = (...question) =>
      withHeartbeat(unlessAborted(context.prompt(...question), signal), { heartbeat });
    this.#transport = await openTransport({ ...context, prompt }, signal, (error) => this.#onLost(error));
    heartbeat?.();
    await unlessAborted(this.#startChannel(this.#transport), signal);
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
    this.#home ??= this.realPath(".");
    return (await this.#home).replace(/\/$/, "") + path.slice(2) || "/";
  }

  async realPath(path: string): Promise<string> {
    const reply = await this.channel.request(TYPE.REALPATH, TYPE.NAME, path);
    reply.uint32();
    return reply.text();
  }

  setIdle(idle: boolean): void {
    this.#transport?.setIdle(idle);
  }

  async close(): Promise<void> {
    const transport = this.#transport;
    this.#transport = undefined;
    this.#channel?.fail(stopped());
    await transport?.close();
  }

  async #startChannel(transport: Transport): Promise<void> {
    this.#channel = new Channel(transport.stream, this.#context.settings["sftp.oneAtATime"] === true, {
      onActivity: () => this.#sendHeartbeats(),
      onLost: (error) => this.#onLost(error),
    });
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
