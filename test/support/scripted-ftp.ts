import { EventEmitter, once } from "node:events";
import fs from "node:fs";
import { connect, type Socket } from "node:net";
import { posix } from "node:path";
import { createSecureContext, type SecureContextOptions, TLSSocket } from "node:tls";
import { onTestFinished } from "vitest";
import { decodeName, encodeName } from "../../packages/core/src/names.ts";
import { listen } from "./sockets.ts";
import { scratch, type Tree, writeTree } from "./trees.ts";

/** Answers a command: with the text it returns, or by itself. `usual` is what the server would have done. */
type Handler = (session: ScriptedSession, argument: string, usual: () => Promise<unknown>) => unknown;

export interface Script {
  files?: Tree;
  /** A string is the whole reply. `GREETING` stands for the connection. */
  on?: Record<string, string | Handler>;
  features?: string[];
  tls?: SecureContextOptions;
  implicitTls?: boolean;
  host?: string;
  /** Acts only on the first command of each packet. */
  dropsPipelined?: boolean;
}

const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");
const stamp = (time: Date) => time.toISOString().replace(/\D/g, "").slice(0, 14);

export function unixLine(name: string, { size = 1, mtime = new Date("2020-03-04T05:06:07Z"), type = "-" } = {}) {
  const isRecent = Math.abs(Date.now() - mtime.getTime()) < 150 * 86_400_000;
  const when = isRecent ? mtime.toISOString().slice(11, 16) : ` ${mtime.getUTCFullYear()}`;
  return `${type}rw-r--r--   1 ann  staff ${`${size}`.padStart(8)} ${MONTHS[mtime.getUTCMonth()]} ${`${mtime.getUTCDate()}`.padStart(2)} ${when} ${name}\r\n`;
}

/** One client of the scripted server. */
export class ScriptedSession {
  cwd = "/";
  offset = 0;
  renaming = "";
  protectsData = false;
  incoming: (() => Promise<Socket>) | undefined;
  socket: Socket;
  readonly root: string;
  readonly secure: (socket: Socket) => TLSSocket;

  constructor(socket: Socket, root: string, secure: (socket: Socket) => TLSSocket) {
    this.socket = socket;
    this.root = root;
    this.secure = secure;
  }

  reply(text: string) {
    this.socket.write(encodeName(`${text}\r\n`));
  }

  path(argument: string): Buffer {
    return encodeName(posix.join(this.root, posix.resolve(this.cwd, argument)));
  }

  /** Listens for one data connection, and gives the port. */
  async passive(host = this.socket.localAddress): Promise<number> {
    const { server, port } = await listen((socket) => socket.pause() && server.close(), { host, allowHalfOpen: true });
    const accepted = once(server, "connection").then(([socket]) => socket);
    this.incoming = () => accepted;
    return port;
  }

  /** Says 150, and gives the data connection. */
  async open({ handshake = this.protectsData } = {}): Promise<Socket> {
    const plain = await (this.incoming as () => Promise<Socket>)();
    this.reply("150 Here it comes");
    if (!handshake) return plain;
    const secured = this.secure(plain);
    await once(secured, "secure");
    return secured;
  }

  /** A whole download. */
  async send(bytes: string | Buffer, final = "226 Done") {
    const data = (await this.open()).resume();
    data.end(typeof bytes === "string" ? encodeName(bytes) : bytes);
    await new Promise((resolve) => data.on("finish", resolve).on("close", resolve));
    if (final) this.reply(data.writableFinished ? final : "426 Broken");
  }

  /** Takes an upload, or its first `most` bytes, and stores them. */
  async receive(argument: string, { at = this.offset, most = Number.POSITIVE_INFINITY } = {}) {
    this.offset = 0;
    const file = fs.openSync(this.path(argument), at ? "r+" : "w");
    const data = await this.open();
    let count = 0;
    try {
      for await (const chunk of data) {
        count += fs.writeSync(file, chunk, 0, Math.min(chunk.length, most - count), at + count);
        if (count >= most) break;
      }
    } finally {
      fs.closeSync(file);
      data.destroy();
    }
  }

  entries() {
    return fs.readdirSync(this.path("."), { encoding: "buffer" }).map((bytes) => {
      const name = decodeName(bytes);
      return { name, stats: fs.lstatSync(this.path(name)) };
    });
  }
}

const fileStats = (s: ScriptedSession, name: string) => {
  const stats = fs.statSync(s.path(name));
  if (!stats.isFile()) throw new Error("not a file");
  return stats;
};
const dialBack = (s: ScriptedSession, host: string, port: number) => {
  s.incoming = async () => {
    const socket = connect({ host, port, localAddress: s.socket.localAddress, allowHalfOpen: true }).on(
      "error",
      () => {},
    );
    await once(socket, "connect");
    return socket;
  };
  return "200 Noted";
};
const after = (_effect: unknown, reply: string) => reply;

const USUAL: Record<string, string | Handler> = {
  GREETING: "220 Ready",
  USER: "331 Password please",
  PASS: "230 Welcome",
  TYPE: "200 Type set",
  OPTS: "200 Fine",
  NOOP: "200 Still here",
  PBSZ: "200 Fine",
  ABOR: "225 Nothing to abort",
  SYST: "215 UNIX Type: L8",
  QUIT: (s) => void s.socket.end("221 Bye\r\n"),
  PROT: (s, level) => after(Object.assign(s, { protectsData: level === "P" }), "200 Fine"),
  PWD: (s) => `257 "${s.cwd.replaceAll('"', '""')}"`,
  CWD: (s, name) =>
    fs.statSync(s.path(name)).isDirectory()
      ? after(Object.assign(s, { cwd: posix.resolve(s.cwd, name) }), "250 Changed")
      : "550 Failed",
  CDUP: (s) => after(Object.assign(s, { cwd: posix.dirname(s.cwd) }), "250 Changed"),
  EPSV: async (s) => `229 Extended (|||${await s.passive()}|)`,
  PASV: async (s) => `227 Passive (${[...(s.socket.localAddress ?? "").split("."), ...portBytes(await s.passive())]})`,
  EPRT: (s, argument) => dialBack(s, argument.split("|")[2], Number(argument.split("|")[3])),
  PORT: (s, argument) =>
    dialBack(
      s,
      argument.split(",").slice(0, 4).join("."),
      Buffer.from(argument.split(",").map(Number)).readUInt16BE(4),
    ),
  REST: (s, offset) => after(Object.assign(s, { offset: Number(offset) }), "350 Restarting"),
  SIZE: (s, name) => `213 ${fileStats(s, name).size}`,
  MDTM: (s, name) => `213 ${stamp(fileStats(s, name).mtime)}`,
  MFMT(s, argument) {
    const time = new Date(argument.slice(0, 14).replace(/(....)(..)(..)(..)(..)(..)/, "$1-$2-$3T$4:$5:$6Z"));
    return after(fs.utimesSync(s.path(argument.slice(15)), time, time), "213 Set");
  },
  RETR(s, name) {
    const bytes = fs.readFileSync(s.path(name)).subarray(s.offset);
    s.offset = 0;
    return s.send(bytes);
  },
  STOR: async (s, name) => after(await s.receive(name), "226 Stored"),
  APPE: async (s, name) =>
    after(await s.receive(name, { at: fs.statSync(s.path(name), { throwIfNoEntry: false })?.size ?? 0 }), "226 Stored"),
  LIST: (s, argument) =>
    s.send(
      s
        .entries()
        .filter(({ name }) => argument === "-a" || !name.startsWith("."))
        .map(({ name, stats }) =>
          unixLine(name, { size: stats.size, mtime: stats.mtime, type: stats.isDirectory() ? "d" : "-" }),
        )
        .join(""),
    ),
  NLST: (s) =>
    s.send(
      s
        .entries()
        .map(({ name }) => `${name}\r\n`)
        .join(""),
    ),
  MLSD: (s) =>
    s.send(
      s
        .entries()
        .map(
          ({ name, stats }) =>
            `type=${stats.isDirectory() ? "dir" : "file"};size=${stats.size};modify=${stamp(stats.mtime)}; ${name}\r\n`,
        )
        .join(""),
    ),
  MKD: (s, name) => after(fs.mkdirSync(s.path(name)), '257 "it" created'),
  RMD: (s, name) => after(fs.rmdirSync(s.path(name)), "250 Removed"),
  DELE: (s, name) => after(fs.unlinkSync(s.path(name)), "250 Deleted"),
  RNFR: (s, name) => after([fs.lstatSync(s.path(name)), Object.assign(s, { renaming: name })], "350 Go on"),
  RNTO: (s, name) => after(fs.renameSync(s.path(s.renaming), s.path(name)), "250 Renamed"),
};

export const portBytes = (port: number) => [port >> 8, port & 255];

/** Does `instead` for the first few of a command, and then behaves. */
export function atFirst(times: number, instead: Handler): Handler {
  let left = times;
  return (session, argument, usual) => (left-- > 0 ? instead(session, argument, usual) : usual());
}

/** An FTP server on a real folder, any of whose answers a test can replace. Like vsftpd, it gives no reasons. */
export async function startScriptedFtp(script: Script = {}) {
  const root = writeTree(scratch(), script.files ?? {});
  const commands: string[] = [];
  const events = new EventEmitter();
  const sessions: ScriptedSession[] = [];
  const secureContext = script.tls && createSecureContext(script.tls);
  const secure = (socket: Socket) => new TLSSocket(socket, { isServer: true, secureContext }).on("error", () => {});
  const features = script.features ?? ["SIZE", "MDTM", "MFMT", "EPSV", "REST STREAM", "UTF8"];
  let isOver = false;
  onTestFinished(() => {
    isOver = true;
  });

  function serve(accepted: Socket) {
    const session = new ScriptedSession(script.implicitTls ? secure(accepted) : accepted, root, secure);
    sessions.push(session);
    const usual: typeof USUAL = {
      ...USUAL,
      FEAT: ["211-Features", ...features.map((feature) => ` ${feature}`), "211 End"].join("\r\n"),
      AUTH() {
        if (!secureContext) return "502 No TLS here";
        session.reply("234 Go ahead");
        session.socket.removeAllListeners("data");
        session.socket = secure(session.socket).on("data", onData);
      },
    };
    const perform = async (handler: string | Handler | undefined, verb: string, argument: string): Promise<unknown> =>
      typeof handler === "function"
        ? handler(session, argument, () => perform(usual[verb], verb, argument))
        : (handler ?? "500 Unknown command");
    let turn: Promise<unknown> = Promise.resolve();
    const handle = (verb: string, argument: string) => {
      turn = turn.then(async () => {
        const answer =
          isOver || (await perform(script.on?.[verb] ?? usual[verb], verb, argument).catch(() => "550 Failed"));
        if (typeof answer === "string") session.reply(answer);
      });
    };
    let rest = "";
    function onData(chunk: Buffer) {
      const lines = (rest + chunk.toString("latin1")).split(/\r?\n/);
      rest = lines.pop() ?? "";
      for (const line of lines
        .slice(0, script.dropsPipelined ? 1 : undefined)
        .map((each) => decodeName(Buffer.from(each, "latin1")))) {
        const [verb, ...words] = line.split(" ");
        commands.push(line);
        handle(verb, words.join(" "));
        events.emit(verb, words.join(" "));
      }
    }
    session.socket.on("data", onData);
    handle("GREETING", "");
  }

  const { host = "127.0.0.1" } = script;
  const { port, sockets, stop } = await listen(serve, { host });
  return {
    root,
    port,
    sockets,
    sessions,
    commands,
    events,
    stop,
    url: `ftp://${host.includes(":") ? `[${host}]` : host}:${port}`,
    /** The commands with this verb, so far. */
    sent: (verb: string) => commands.filter((command) => command.split(" ")[0] === verb),
    /** Listens again on the same port, after `stop`. */
    restart: () => listen(serve, { host, port }),
  };
}
