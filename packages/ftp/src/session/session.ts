import type { Socket } from "node:net";
import { type ResolvedSettings, UrlError, unlessAborted } from "@urlop/core";
import { describeTls, type TlsOptions, TlsSession, tlsLayer, tlsOptionsFrom } from "@urlop/net";
import type { Charset } from "../charset.ts";
import type { FtpOptions } from "../options.ts";
import { refusal, wordsOf } from "../refusal.ts";
import { type FtpReply, isDone, isUnknownCommand } from "../reply.ts";
import { type Control, type ControlListener, checkArgument } from "./control.ts";
import type { Habits } from "./habits.ts";
import type { SpareLine } from "./spare.ts";

/** The request that a session is working for. */
export interface Job {
  signal: AbortSignal;
  heartbeat?: () => void;
  /** The session is to outlive a stop, and not be dropped with it. */
  keepsSession?: boolean;
}

/** A command, and its argument if it has one. */
export type Command = readonly [verb: string, argument?: string];

/** Where a session leads, and how. */
export interface Route {
  /** The real host, also through a proxy. */
  host: string;
  port: number;
  /** Where data connections are dialled: the address that answered, or the name where a proxy does the dialling. */
  dataHost: string;
  /** The settings to dial them with. */
  dataSettings: ResolvedSettings;
  isTunnelled: boolean;
  ftpProxy?: { user?: string; password?: string };
}

export interface SessionParts {
  control: Control;
  route: Route;
  settings: ResolvedSettings;
  options: FtpOptions;
  charset: Charset;
  habits: Habits;
  log: ControlListener["log"];
}

/** The usual positive replies. Any other may be a stray, with the true answer behind it. */
const USUAL_CODES: Record<string, readonly number[]> = {
  CWD: [250],
  DELE: [250],
  RMD: [250],
  RNTO: [250],
  MLST: [250],
  MKD: [257],
  RNFR: [350],
  REST: [350],
  SIZE: [213],
  MDTM: [213, 253],
  MFMT: [213, 253],
  EPSV: [227, 229],
  PASV: [227, 229],
  TYPE: [200],
};

/** One conversation with a server, on which both the plugin and the direct client are built. It does one job at a time. */
export class Session {
  readonly control: Control;
  readonly route: Route;
  readonly settings: ResolvedSettings;
  readonly options: FtpOptions;
  readonly charset: Charset;
  readonly habits: Habits;
  readonly log: ControlListener["log"];

  job: Job;
  /** The lines of FEAT, in upper case. They are hints, not promises. */
  features: string[] = [];
  /** What the server was last told, where that is known. */
  type: FtpOptions["type"] | undefined;
  protectsData = false;
  /** A REST was accepted and no transfer has used it up. */
  hasRestart = false;
  /** The final reply of the transfer command that is running. */
  transferEnd: Promise<FtpReply> | undefined;
  /** A data connection that was made ahead, for the next transfer. */
  spare: SpareLine | undefined;
  #tls: TlsOptions | undefined;

  constructor(parts: SessionParts, job: Job) {
    this.control = parts.control;
    this.route = parts.route;
    this.settings = parts.settings;
    this.options = parts.options;
    this.charset = parts.charset;
    this.habits = parts.habits;
    this.log = parts.log;
    this.job = job;
  }

  get isSecure(): boolean {
    return this.#tls !== undefined;
  }

  /** Whether commands may be sent without waiting for the replies to those before. */
  get pipelines(): boolean {
    return this.options.pipelining ?? this.habits.isWellKnown;
  }

  /** Whether FEAT lists it, and it has not been refused since. */
  offers(feature: string): boolean {
    return !this.habits.lacks.has(feature) && this.features.some((line) => `${line} `.startsWith(`${feature} `));
  }

  /** Waits, for as long as the job is not stopped. */
  wait<T>(work: Promise<T>): Promise<T> {
    return unlessAborted(work, this.job.signal);
  }

  /** Sends a command, and gives its final reply whatever that says. */
  async send(...command: Command): Promise<FtpReply> {
    let reply = await this.#answer(this.#write(command));
    const [verb] = command;
    if (reply.code < 400 && !isUnknownCommand(reply) && USUAL_CODES[verb]?.includes(reply.code) === false) {
      const isPwdReply = ({ code, text }: FtpReply): boolean =>
        code === 257 && (verb !== "MKD" || !/creat/i.test(text));
      reply = (await this.wait(this.control.findPlace("PWD", isPwdReply))).at(-1) ?? reply;
    }
    return reply;
  }

  /** Sends commands in one go, and gives their replies. It is only for a session that {@link pipelines}. */
  sendAll<const All extends readonly Command[]>(commands: All): Promise<{ [At in keyof All]: FtpReply }> {
    return Promise.all(commands.map((command) => this.#answer(this.#write(command)))) as never;
  }

  /** Sends a line as it is, and keeps track of what it may have changed. */
  async sendRaw(line: string): Promise<FtpReply> {
    if (typeof line !== "string" || line.trim() === "") throw new UrlError("Parse", "a command cannot be empty");
    checkArgument(line, "a command");
    const reply = await this.#answer(this.#write([line]));
    const [verb, argument] = line.trim().toUpperCase().split(/\s+/);
    if (verb === "TYPE") this.type = undefined;
    if (verb === "REST") this.hasRestart = true;
    if (verb === "PROT" && isDone(reply)) this.protectsData = argument === "P";
    return reply;
  }

  /** As {@link send}, but throws unless the command was carried out. */
  async require(...command: Command): Promise<FtpReply> {
    const reply = await this.send(...command);
    if (!isDone(reply)) throw refusal(reply, ...command);
    return reply;
  }

  /** As {@link send}, for a command that a server may lack. Once refused as unknown, it is not sent again. */
  async attempt(...command: Command): Promise<FtpReply | undefined> {
    return (await this.attemptAll([command]))[0];
  }

  /** Attempts commands that do not depend on each other: in one go if the server is known to take that, else in turn. */
  async attemptAll(commands: readonly Command[]): Promise<(FtpReply | undefined)[]> {
    const { lacks } = this.habits;
    const inOneGo = commands.length > 1 && this.pipelines;
    const sent = inOneGo ? commands.map((command) => (lacks.has(command[0]) ? undefined : this.#write(command))) : [];
    const replies: (FtpReply | undefined)[] = [];
    for (const [at, command] of commands.entries()) {
      const pending = sent[at];
      const reply = pending
        ? await this.#answer(pending)
        : lacks.has(command[0])
          ? undefined
          : await this.send(...command);
      // Some servers answer 500 for a file that they do not like, and that must not cost a command that has worked.
      const isLacking = reply !== undefined && isUnknownCommand(reply) && !this.habits.proven.has(command[0]);
      if (isLacking) lacks.add(command[0]);
      else if (reply && isDone(reply)) this.habits.proven.add(command[0]);
      replies.push(isLacking ? undefined : reply);
    }
    return replies;
  }

  async useType(type: FtpOptions["type"]): Promise<void> {
    if (this.type === type) return;
    this.type = undefined;
    // A server that knows no TYPE sends the bytes as they are.
    const reply = await (type === "ascii" ? this.send("TYPE", "A") : this.attempt("TYPE", "I"));
    if (reply && !isDone(reply)) throw refusal(reply, "TYPE");
    this.type = type;
  }

  /** Asks for TLS on the control connection. A refusal is an error: there is no falling back to clear text. */
  async startTls(): Promise<void> {
    if (this.route.ftpProxy) throw noTlsThroughProxy();
    const tls = await tlsFor(this.settings, this.route.host);
    const reply = await this.send("AUTH", "TLS");
    if (reply.code !== 234) {
      throw new UrlError("Untrusted", "the server does not offer TLS, so nothing was sent; ftp: connects without it", {
        detail: wordsOf(reply),
      });
    }
    await this.control.upgrade((socket) => tlsLayer(socket, { ...tls, signal: this.job.signal }));
    this.noteTls(tls);
  }

  /** Records that the control connection is under TLS with these options. */
  noteTls(tls: TlsOptions): void {
    this.#tls = tls;
    const { protocol, cipher, keyExchange, warnings } = describeTls(
      this.control.socket as Parameters<typeof describeTls>[0],
    );
    this.log("info", `${protocol}, cipher ${cipher}, key exchange ${keyExchange ?? "unknown"}`);
    for (const warning of warnings) this.log("error", `weak TLS: ${warning}`);
  }

  /** Tells the server whether data connections are to use TLS. */
  async protectData(wanted: boolean): Promise<void> {
    const [, reply] = await this.attemptAll([
      ["PBSZ", "0"],
      ["PROT", wanted ? "P" : "C"],
    ]);
    // A server that knows no PROT may still speak TLS on data connections. If it does not, the handshake fails.
    if (reply ? !isDone(reply) : !wanted) {
      const detail = reply && wordsOf(reply);
      if (!wanted)
        throw new UrlError("PermissionDenied", "the server insists on TLS for data; leave out ftp.clearData", {
          detail,
        });
      throw new UrlError(
        "Untrusted",
        "the server will not protect data with TLS; -o ftp.clearData=true sends it in the clear",
        { detail },
      );
    }
    this.protectsData = wanted;
  }

  /** Starts TLS on a data connection. vsftpd answers 522, and others 425, unless it resumes the control session. */
  secureData(socket: Socket, signal: AbortSignal): Promise<Socket> {
    return this.#tls && this.protectsData ? tlsLayer(socket, { ...this.#tls, signal }) : Promise.resolve(socket);
  }

  /** Sends a command without waiting. */
  begin(...[verb, argument]: Command): ReturnType<Control["exchange"]> {
    this.job.signal.throwIfAborted();
    if (argument !== undefined) checkArgument(argument);
    // A server has one data port at a time.
    if (/^(EPSV|PASV|EPRT|PORT)$/.test(verb)) this.spare?.drop();
    return this.control.exchange(argument === undefined ? verb : `${verb} ${argument}`);
  }

  #write(command: Command): Promise<FtpReply> {
    return this.begin(...command).final;
  }

  async #answer(pending: Promise<FtpReply>): Promise<FtpReply> {
    const reply = await this.wait(pending);
    this.job.heartbeat?.();
    return reply;
  }
}

/** The TLS options for one session. Its data connections share them, and so are checked against the host's name. */
export async function tlsFor(settings: ResolvedSettings, host: string): Promise<TlsOptions> {
  return { ...(await tlsOptionsFrom(settings)), host, session: new TlsSession() };
}

/** An FTP proxy would end the TLS itself, and the certificate would not be the host's. */
export function noTlsThroughProxy(): UrlError {
  return new UrlError("Unsupported", "TLS cannot reach the host through an FTP proxy; use a socks5: or http: proxy");
}
