// A read-only nntp: protocol (RFC 3977). Groups are directories, and articles are files named by their numbers.
import type { Socket } from "node:net";
import { dial } from "urlop/net";
import {
  definePlugin,
  type NetworkProtocol,
  type ProtocolContext,
  type ProtocolRequest,
  UrlError,
  type UrlInfo,
} from "urlop/plugin";

const LONGEST_LINE = 1024 * 1024;

/** The lines of a socket, each with its CRLF. Reading only on demand is what gives back-pressure. */
async function* linesOf(socket: Socket): AsyncGenerator<Buffer, never> {
  let rest = Buffer.alloc(0);
  for await (const chunk of socket) {
    rest = Buffer.concat([rest, chunk]);
    for (let end = rest.indexOf("\n"); end >= 0; end = rest.indexOf("\n")) {
      yield rest.subarray(0, end + 1);
      rest = rest.subarray(end + 1);
    }
    if (rest.length > LONGEST_LINE) throw new UrlError("LimitExceeded", "the server sent a line of more than 1 MiB");
  }
  throw new UrlError("Connection", "the server closed the connection", { temporary: true });
}

function nntp({ url, settings, log }: ProtocolContext): NetworkProtocol {
  let socket: Socket | undefined;
  let lines: AsyncGenerator<Buffer, never>;

  /** Sends a command, or with none waits for the greeting, and throws unless the status is good. */
  async function ask(command?: string): Promise<void> {
    if (command) {
      log("command", command);
      socket?.write(`${command}\r\n`);
    }
    const status = `${(await lines.next()).value}`.trim();
    log("reply", status);
    if (/^4(11|2[03]|30)/.test(status)) throw new UrlError("NotFound", "no such group or article", { detail: status });
    if (!status.startsWith("2")) throw new UrlError("Failed", "the server refused", { detail: status });
  }

  /** The lines of a long answer. It ends at a lone dot, and a line that starts with a dot has had one added. */
  async function* block(command: string): AsyncGenerator<Buffer> {
    await ask(command);
    for (let line = (await lines.next()).value; `${line}` !== ".\r\n"; line = (await lines.next()).value) {
      yield line.subarray(line[0] === 0x2e ? 1 : 0);
    }
  }

  /** Only these characters can reach a command, so a path cannot smuggle one in. */
  function parse(path: string): { group?: string; article?: string } {
    const [whole, group, article] = /^\/(?:([\w.+-]+)(?:\/(\d+))?)?$/.exec(path) ?? [];
    if (!whole) throw new UrlError("NotFound", "no such group or article");
    return { group, article };
  }

  return {
    async connect({ signal }) {
      socket = await dial({ host: url.hostname, port: Number(url.port) || 119, settings, signal, log });
      lines = linesOf(socket);
      await ask();
    },
    // The pool closes an instance whose request was stopped, and that ends the read which it was waiting in.
    close: () => void socket?.destroy(),
    ref: () => socket?.ref(),
    unref: () => socket?.unref(),

    async *operationListChildren({ path }: ProtocolRequest): AsyncGenerator<UrlInfo> {
      const { group, article } = parse(path);
      if (article) throw new UrlError("NotFound", "not a directory");
      for await (const line of block(group ? `LISTGROUP ${group}` : "LIST ACTIVE")) {
        yield { name: `${line}`.split(/\s/)[0] ?? "", type: group ? "file" : "directory" };
      }
    },

    async *operationGet({ path }: ProtocolRequest): AsyncGenerator<Uint8Array> {
      const { group, article } = parse(path);
      if (!article) throw new UrlError("Failed", "is a directory");
      await ask(`GROUP ${group}`);
      yield* block(`ARTICLE ${article}`);
    },
  };
}

export default definePlugin({ schemes: ["nntp"], create: nntp });
