// The packets are read here and not by ssh2's SFTP client, which takes at most 256 KiB in one and spoils a name
// that is not UTF-8.
import type { Duplex } from "node:stream";
import { Semaphore, serverClosed, Turnstile, toUrlError, UrlError, type UrlErrorCode } from "@urlop/core";
import { encodePacket, type Field, type PacketReader, PacketSplitter, TYPE } from "./packet.ts";
import { Spares } from "./spares.ts";

const STATUS = { ok: 0, endOfFile: 1 };

/** Version 3 stops at 8, but servers use the later versions' numbers too. */
const REFUSALS: Record<number, [UrlErrorCode, string]> = {
  2: ["NotFound", "no such file or directory"],
  3: ["PermissionDenied", "permission denied"],
  8: ["Unsupported", "the server does not support this"],
  10: ["NotFound", "no such file or directory"],
  11: ["AlreadyExists", "already exists"],
  12: ["PermissionDenied", "read-only file system"],
  14: ["Failed", "no space left on the server"],
  15: ["Failed", "no space left within the quota"],
  18: ["NotEmpty", "the directory is not empty"],
};

/** The message of a refusal that gave no reason. */
export const NO_REASON = "the server refused";

interface Pending {
  resolve(reply: PacketReader): void;
  reject(error: UrlError): void;
}

/** One SFTP conversation. Any number of requests may be in flight, and their replies may come in any order. */
export class Channel {
  /** What the server offered, by name. */
  readonly extensions = new Set<string>();
  readonly spares = new Spares();
  failure: UrlError | undefined;

  readonly #stream: Duplex;
  readonly #turns: Semaphore | undefined;
  readonly #pending = new Map<number, Pending>();
  /** One read of the socket can answer hundreds of files, whose next steps would hold the event loop. */
  readonly #turnstile = new Turnstile(8);
  #lastId = 0;

  constructor(stream: Duplex, oneAtATime: boolean, listener: { onActivity(): void; onLost(error: UrlError): void }) {
    this.#stream = stream;
    this.#turns = oneAtATime ? new Semaphore(1) : undefined;
    const splitter = new PacketSplitter(this.spares);
    const lose = (error: UrlError): void => {
      if (this.failure) return;
      this.fail(error);
      listener.onLost(error);
    };
    stream.on("data", (chunk: Buffer) => {
      listener.onActivity();
      try {
        for (const packet of splitter.push(chunk)) this.#receive(packet);
      } catch (error) {
        lose(toUrlError(error));
      }
    });
    const closed = (): void => lose(serverClosed());
    stream.on("end", closed).on("close", closed).on("error", closed);
  }

  async start(): Promise<void> {
    const version = await this.#exchange(0, encodePacket(TYPE.INIT, [3]));
    if (version.uint32() !== 3) throw new UrlError("Unsupported", "the server does not speak version 3 of SFTP");
    for (; !version.isAtEnd; version.bytes()) this.extensions.add(version.text());
  }

  /** Sends a request whose answer is a status, and throws unless that is good. */
  async command(type: number, ...fields: Field[]): Promise<void> {
    await this.ask(type, TYPE.STATUS, ...fields);
  }

  /** Sends a request, and gives its reply. */
  async ask(type: number, expected: number, ...fields: Field[]): Promise<PacketReader> {
    const reply = await this.askOrEnd(type, expected, ...fields);
    if (!reply) throw new UrlError("Failed", NO_REASON);
    return reply;
  }

  /** As {@link ask}, but gives nothing at the end of a file or a directory. */
  async askOrEnd(type: number, expected: number, ...fields: Field[]): Promise<PacketReader | undefined> {
    this.#lastId = (this.#lastId % 0xffff_ffff) + 1;
    const [id, packet] = [this.#lastId, encodePacket(type, [this.#lastId, ...fields], this.spares)];
    const send = (): Promise<PacketReader> => this.#exchange(id, packet);
    const reply = await (this.#turns?.run(send) ?? send());
    const status = reply.type === TYPE.STATUS ? reply.uint32() : STATUS.ok;
    if (status === STATUS.endOfFile) return undefined;
    if (status !== STATUS.ok) {
      const detail = reply.isAtEnd ? undefined : reply.text().slice(0, 1000) || undefined;
      const [code, message] = REFUSALS[status] ?? [
        "Failed",
        /no space|quota|disk full/i.test(detail ?? "") ? "no space left on the server" : NO_REASON,
      ];
      throw new UrlError(code, message, { detail });
    }
    if (reply.type !== expected)
      throw new UrlError("Parse", `the server answered with a packet of type ${reply.type}, and not ${expected}`);
    return reply;
  }

  /** Rejects all that is in flight, and all that follows. */
  fail(error: UrlError): void {
    this.failure ??= error;
    for (const { reject } of this.#pending.values()) reject(this.failure);
    this.#pending.clear();
  }

  #exchange(id: number, packet: Buffer): Promise<PacketReader> {
    return new Promise((resolve, reject) => {
      if (this.failure) throw this.failure;
      this.#pending.set(id, { resolve, reject });
      this.#stream.write(packet, () => this.spares.giveBack(packet));
    });
  }

  #receive(packet: PacketReader): void {
    const id = packet.type === TYPE.VERSION ? 0 : packet.uint32();
    const pending = this.#pending.get(id);
    if (!pending)
      throw new UrlError("Parse", "the server answered a request that was not made; try -o sftp.oneAtATime=true");
    this.#pending.delete(id);
    this.#turnstile.pass(() => pending.resolve(packet));
  }
}
