import { once } from "node:events";
import {
  amend,
  type ProtocolContext,
  type ProtocolRequest,
  Semaphore,
  serverClosed,
  stopped,
  UrlError,
  unlessAborted,
  within,
} from "@urlop/core";
import type { ClientChannel } from "ssh2";
import { connectSsh, type SshLink } from "./ssh/connect.ts";
import { widenWindow } from "./ssh/window.ts";
import { Channel } from "./wire/channel.ts";
import { TYPE } from "./wire/packet.ts";

/** Every server must take this much data in one packet. */
const SAFE_BLOCK = 32 * 1024;
/** What OpenSSH takes, less the packet's head. */
const LARGEST_BLOCK = 255 * 1024;
const CLOSE_WAIT_MS = 500;

type Job = Pick<ProtocolRequest, "signal" | "heartbeat">;

/** One SSH connection with SFTP running on it. It serves many requests at once. */
export class Session {
  /** The most data in one READ and in one WRITE. */
  readBlock = SAFE_BLOCK;
  writeBlock = SAFE_BLOCK;
  /** Reads and writes wait apart, so that the reads of a copy within the host cannot shut out their own writes. */
  handles = { reading: new Semaphore(12), writing: new Semaphore(12), listing: new Semaphore(4) };
  /** How many large files are moving, which share the memory that one would have. */
  streams = 0;

  readonly #context: ProtocolContext;
  readonly #jobs = new Set<Job>();
  #channel: Channel | undefined;
  #link: SshLink | undefined;
  #home: Promise<string> | undefined;
  #beatAt = 0;

  constructor(context: ProtocolContext) {
    this.#context = context;
  }

  get channel(): Channel {
    return this.#channel as Channel;
  }

  /** OpenSSH carries out requests in the order sent, so one may follow another that it rests on without waiting. */
  get isOpenSsh(): boolean {
    return ["hardlink@openssh.com", "fstatvfs@openssh.com", "fsync@openssh.com"].every((name) =>
      this.channel.extensions.has(name),
    );
  }

  async open({ signal, heartbeat }: Job): Promise<void> {
    const context = this.#context;
    const prompt: ProtocolContext["prompt"] = (...question) => {
      // Someone who is typing has not stalled.
      const pulse = setInterval(() => heartbeat?.(), (context.settings.timeout || 4000) / 4);
      return unlessAborted(context.prompt(...question), signal).finally(() => clearInterval(pulse));
    };
    this.#link = await connectSsh({ ...context, prompt }, signal, (error) => this.#lose(error));
    heartbeat?.();
    await unlessAborted(this.#openChannel(), signal);
    if (!this.isOpenSsh) return;
    this.handles = { reading: new Semaphore(200), writing: new Semaphore(200), listing: new Semaphore(64) };
    // The answer is not waited for: until it comes, the safe sizes will do.
    this.#readLimits().catch(() => {});
  }

  /** Counts any sign of life as progress for a job, whose own request may be queued behind others'. */
  watch(job: Job): () => void {
    this.#jobs.add(job);
    return () => void this.#jobs.delete(job);
  }

  /** The server's name for a path, where `/~` is the home directory. */
  async spell(path: string): Promise<string> {
    if (path !== "/~" && !path.startsWith("/~/")) return path.replace(/^\/\//, "/");
    this.#home ??= this.realPath(".");
    return (await this.#home).replace(/\/$/, "") + path.slice(2) || "/";
  }

  async realPath(path: string): Promise<string> {
    const reply = await this.channel.ask(TYPE.REALPATH, TYPE.NAME, path);
    reply.uint32();
    return reply.text();
  }

  setIdle(idle: boolean): void {
    this.#link?.socket[idle ? "unref" : "ref"]();
  }

  async close(): Promise<void> {
    const link = this.#link;
    this.#link = undefined;
    this.#channel?.fail(stopped());
    if (!link || link.socket.destroyed) return;
    link.client.end();
    await within(once(link.socket.end(), "close"), CLOSE_WAIT_MS).catch(() => {});
    link.socket.destroy();
  }

  async #openChannel(): Promise<void> {
    const stream = await new Promise<ClientChannel>((resolve, reject) => {
      if (!this.#link) throw stopped();
      this.#link.client.subsys("sftp", (error, opened) => {
        if (!error) resolve(opened);
        else if (/no response/i.test(error.message)) reject(serverClosed());
        else reject(new UrlError("Unsupported", "the server does not offer SFTP", { detail: error.message }));
      });
    });
    stream.stderr.resume();
    this.#channel = new Channel(stream, this.#context.settings["sftp.oneAtATime"] === true, {
      onActivity: () => this.#beat(),
      onLost: (error) => this.#lose(error),
    });
    if (this.#link) widenWindow(this.#link.client, stream);
    await this.#channel.start().catch((error: UrlError) => {
      if (error.code !== "Connection") throw error;
      throw amend(error, {
        message: "the login worked, but the server ended the session before SFTP began; the account may not allow it",
      });
    });
  }

  async #readLimits(): Promise<void> {
    if (!this.channel.extensions.has("limits@openssh.com")) return;
    const limits = await this.channel.ask(TYPE.EXTENDED, TYPE.EXTENDED_REPLY, "limits@openssh.com");
    const [, read, write, handles] = [limits.uint64(), limits.uint64(), limits.uint64(), limits.uint64()];
    this.readBlock = Math.min(read || LARGEST_BLOCK, LARGEST_BLOCK);
    this.writeBlock = Math.min(write || LARGEST_BLOCK, LARGEST_BLOCK);
    for (const each of Object.values(this.handles))
      each.limit = Math.max(1, Math.min(each.limit, Math.floor((handles || 1000) / 3)));
  }

  #beat(): void {
    const now = performance.now();
    if (now - this.#beatAt < 20) return;
    this.#beatAt = now;
    for (const job of this.#jobs) job.heartbeat?.();
  }

  #lose(error: UrlError): void {
    this.#channel?.fail(error);
    this.#link?.socket.destroy();
    this.#context.notify("closed");
  }
}
