import type { Socket } from "node:net";
import { describeTls, type TlsOptions, tlsLayer } from "urlop/net";
import { type ResolvedSettings, UrlError, unlessAborted } from "urlop/plugin";
import type { Charset } from "../charset.ts";
import type { FtpOptions } from "../options.ts";
import { refusal, replyDetail } from "../refusal.ts";
import { type FtpReply, isSuccess, isUnknownCommand } from "../reply.ts";
import { announced } from "./announced.ts";
import { type ControlConnection, type ControlListener, checkArgument, type Exchange } from "./control-connection.ts";
import type { PreopenedConnection } from "./preopened-connection.ts";
import type { ServerProfile } from "./server-profile.ts";
import { noTlsThroughProxy, tlsFor } from "./tls-options.ts";
import { mayBeStray } from "./usual-codes.ts";

/** The abort signal and the heartbeat of the request that a session is serving. */
export interface RequestControls {
  signal: AbortSignal;
  heartbeat?: () => void;
  /** The session must stay usable after an abort, as FtpClient's does. Otherwise an abort drops it. */
  keepsSession?: boolean;
}

/** A command, and its argument if it has one. */
export type Command = readonly [verb: string, argument?: string];

/** The server's address, and how connections reach it. */
export interface Route {
  /** The real host, also through a proxy. */
  host: string;
  port: number;
  /** The host for data connections: the control connection's remote address, or the host's name through a tunnel. */
  dataHost: string;
  /** The settings for dialling data connections. */
  dataSettings: ResolvedSettings;
  isTunnelled: boolean;
  ftpProxy?: { user?: string; password?: string };
}

export interface SessionParts {
  controlConnection: ControlConnection;
  route: Route;
  settings: ResolvedSettings;
  options: FtpOptions;
  charset: Charset;
  profile: ServerProfile;
  log: ControlListener["log"];
}

/** The commands that change something, after which a request cannot simply be run again. */
const CHANGES = /^(STOR|APPE|RNTO|DELE|RMD|MKD)$/;

/**
 * A control connection and its state, on which both the plugin and FtpClient are built. It serves one request at a
 * time.
 */
export class Session {
  controlConnection: ControlConnection;
  route: Route;
  readonly settings: ResolvedSettings;
  readonly options: FtpOptions;
  readonly charset: Charset;
  readonly profile: ServerProfile;
  readonly log: ControlListener["log"];

  controls: RequestControls;
  /** The lines of FEAT, in upper case. They are hints, not promises. It is empty if FEAT was refused. */
  features: string[] = [];
  /** The representation type that TYPE last set, if it is known. */
  type: FtpOptions["type"] | undefined = undefined;
  /** The server would not switch to binary, so it may still be in ASCII mode. */
  mayConvert = false;
  protectsData = false;
  /** The server accepted a REST, and no data transfer has used that offset yet. */
  hasRestart = false;
  /** The pending final reply of the data transfer that is running. */
  dataTransferReply: Promise<FtpReply> | undefined = undefined;
  /** A data connection that was opened in advance, for the next data transfer. */
  preopened: PreopenedConnection | undefined = undefined;
  isLoggedIn = false;
  /** Whether PWD gets its usual reply, by which the replies' place can be found again. */
  answersPwd = true;
  /** Whether OPTS MLST has been sent. */
  hasAskedForFacts = false;
  /** The session's owner connects again by itself, so a command that gets no answer may be given up. */
  canReconnect = false;
  /** The connection was lost at a command that urlop can do without, and a new one will get further. */
  hasLostProbe = false;
  /** How many commands that change something have been sent, on this connection and those before it. */
  changeCount = 0;
  #tls: TlsOptions | undefined;

  constructor(parts: SessionParts, controls: RequestControls) {
    this.controlConnection = parts.controlConnection;
    this.route = parts.route;
    this.settings = parts.settings;
    this.options = parts.options;
    this.charset = parts.charset;
    this.profile = parts.profile;
    this.log = parts.log;
    this.controls = controls;
  }

  /** Starts afresh on another connection, so that whoever holds the session need not know of the change. */
  restartOn(controlConnection: ControlConnection, route: Route): this {
    const { controls, changeCount, canReconnect } = this;
    this.#tls = undefined;
    return Object.assign(this, new Session(this, controls), { controlConnection, route, changeCount, canReconnect });
  }

  get isSecure(): boolean {
    return this.#tls !== undefined;
  }

  /** Whether commands may be sent without waiting for the replies to those before. */
  get pipelines(): boolean {
    return this.options.pipelining ?? this.profile.isWellKnown;
  }

  /** Whether directories are listed by MLSD rather than LIST. */
  get listsByMlsd(): boolean {
    return this.features.length > 0 && this.mayUseMlsd;
  }

  /** Whether MLSD is worth a try. A server that refuses FEAT may have it all the same. */
  get mayUseMlsd(): boolean {
    if (!this.options.mlsd || this.options.listParser || this.profile.unsupported.has("MLSD")) return false;
    return this.features.length === 0 || this.features.some((line) => /^MLS[TD]( |$)/.test(line));
  }

  /** How far ahead of UTC the times of MDTM are, in milliseconds, or `undefined` until that is known. */
  get mdtmOffset(): number | undefined {
    const { utcOffset } = this.options;
    const { isMdtmLocal } = this.profile;
    if (!utcOffset || this.listsByMlsd || isMdtmLocal === false) return 0;
    return isMdtmLocal && utcOffset;
  }

  /** Whether FEAT lists the feature, and the server has not refused it since. */
  hasFeature(feature: string): boolean {
    return !this.profile.unsupported.has(feature) && this.features.some((line) => `${line} `.startsWith(`${feature} `));
  }

  /** Waits for `work`, and rejects if the request is aborted first. */
  wait<T>(work: Promise<T>): Promise<T> {
    return unlessAborted(work, this.controls.signal);
  }

  /** Sends a command, and returns its final reply, even a negative one. */
  async send(...command: Command): Promise<FtpReply> {
    let reply = await this.#answer(this.#write(command));
    const [verb] = command;
    if (mayBeStray(verb, reply) && this.answersPwd) {
      const isPwdReply = ({ code, text }: FtpReply): boolean =>
        code === 257 && (verb !== "MKD" || !/creat/i.test(text));
      reply = (await this.wait(this.controlConnection.resynchronise("PWD", isPwdReply))).at(-1) ?? reply;
    }
    if (isSuccess(reply) && !isUnknownCommand(reply)) this.profile.confirmed.add(verb);
    return reply;
  }

  /** Sends commands in one write, and returns their replies. Use it only if the session {@link pipelines}. */
  sendAll<const All extends readonly Command[]>(commands: All): Promise<{ [At in keyof All]: FtpReply }> {
    return Promise.all(commands.map((command) => this.#answer(this.#write(command)))) as never;
  }

  /** Sends a command line unchanged, and tracks its effect on the TYPE, REST and PROT state. */
  async sendRaw(line: string): Promise<FtpReply> {
    if (typeof line !== "string" || line.trim() === "") throw new UrlError("Parse", "a command cannot be empty");
    checkArgument(line, "a command");
    const reply = await this.#answer(this.#write([line]));
    const [verb, argument] = line.trim().toUpperCase().split(/\s+/);
    if (verb === "TYPE") this.type = undefined;
    if (verb === "REST") this.hasRestart = true;
    if (verb === "PROT" && isSuccess(reply)) this.protectsData = argument === "P";
    return reply;
  }

  /** As {@link send}, but throws unless the command was carried out. */
  async require(...command: Command): Promise<FtpReply> {
    const reply = await this.send(...command);
    if (!isSuccess(reply)) throw refusal(reply, ...command);
    return reply;
  }

  /** As {@link send}, for a command that a server may lack. Once refused as unknown, it is not sent again. */
  async sendOptional(...command: Command): Promise<FtpReply | undefined> {
    return (await this.sendAllOptional([command]))[0];
  }

  /** As {@link sendOptional}, for several independent commands. They are pipelined if the server allows that. */
  async sendAllOptional(commands: readonly Command[]): Promise<(FtpReply | undefined)[]> {
    const { unsupported, unanswered } = this.profile;
    const isSkipped = (command: Command): boolean => unsupported.has(command[0]) || !!unanswered.refusalOf(command);
    const isPipelined = commands.length > 1 && this.pipelines;
    const sent = isPipelined ? commands.map((command) => (isSkipped(command) ? undefined : this.#write(command))) : [];
    const replies: (FtpReply | undefined)[] = [];
    for (const [at, command] of commands.entries()) {
      const pending = sent[at];
      const reply = pending
        ? await this.#answer(pending)
        : isSkipped(command)
          ? undefined
          : await this.send(...command);
      replies.push(reply && this.profile.learnFrom(command, reply) ? reply : undefined);
    }
    return replies;
  }

  /** Sends TYPE, unless that representation type is set already. */
  async useType(type: FtpOptions["type"]): Promise<void> {
    if (this.type === type) return;
    this.type = undefined;
    const reply = await (type === "ascii" ? this.send("TYPE", "A") : this.sendOptional("TYPE", "I"));
    const isRefused = reply !== undefined && !isSuccess(reply);
    if (isRefused && (type === "ascii" || this.profile.confirmed.has("TYPE"))) throw refusal(reply, "TYPE");
    // A server that knows no TYPE sends the bytes as they are. One that forbids or ignores it may convert line ends.
    this.mayConvert = isRefused || (!reply && !this.profile.unsupported.has("TYPE"));
    this.type = type;
  }

  /** Asks for TLS on the control connection. A refusal is an error: there is no falling back to clear text. */
  async startTls(): Promise<void> {
    if (this.route.ftpProxy) throw noTlsThroughProxy();
    const tls = await tlsFor(this.settings, this.route.host);
    let reply = await this.send("AUTH", "TLS");
    // Some servers know the same handshake only by its older name.
    if ([500, 501, 504, 534].includes(reply.code)) reply = await this.send("AUTH", "SSL");
    if (reply.code !== 234) {
      throw new UrlError("Untrusted", "the server does not offer TLS, so nothing was sent; ftp: connects without it", {
        detail: replyDetail(reply),
      });
    }
    await this.controlConnection.upgrade((socket) => tlsLayer(socket, { ...tls, signal: this.controls.signal }));
    this.recordTls(tls);
  }

  /** Records that the control connection is under TLS with these options. */
  recordTls(tls: TlsOptions): void {
    this.#tls = tls;
    const { protocol, cipher, keyExchange, warnings } = describeTls(
      this.controlConnection.socket as Parameters<typeof describeTls>[0],
    );
    this.log("info", `${protocol}, cipher ${cipher}, key exchange ${keyExchange ?? "unknown"}`);
    for (const warning of warnings) this.log("error", `weak TLS: ${warning}`);
  }

  /** Tells the server whether data connections are to use TLS. */
  async protectData(wanted: boolean): Promise<void> {
    const [, reply] = await this.sendAllOptional([
      ["PBSZ", "0"],
      ["PROT", wanted ? "P" : "C"],
    ]);
    // A server that knows no PROT may still speak TLS on data connections. If it does not, the handshake fails.
    if (reply ? !isSuccess(reply) : !wanted) {
      const detail = reply && replyDetail(reply);
      if (!wanted)
        throw new UrlError("PermissionDenied", "the server insists on TLS for data; leave out ftp.clearData", {
          detail,
        });
      throw new UrlError(
        "Untrusted",
        "the server will not protect data with TLS; the setting ftp.clearData=true sends it in the clear",
        { detail },
      );
    }
    this.protectsData = wanted;
  }

  /**
   * Starts TLS on a data connection. vsftpd answers 522, and others 425, unless it resumes the control session.
   * `onAsking` is called when the handshake is over, and the outcome waits for the user's `verify` or `approve`.
   */
  secureData(socket: Socket, signal: AbortSignal, onAsking?: () => void): Promise<Socket> {
    if (!this.#tls || !this.protectsData) return Promise.resolve(socket);
    const approve = announced(this.#tls.approve, onAsking);
    return tlsLayer(socket, { ...this.#tls, verify: announced(this.#tls.verify, onAsking), approve, signal });
  }

  /** Sends a command, and returns promises of its first and its final reply. */
  begin(...command: Command): Exchange {
    const [verb, argument] = command;
    this.controls.signal.throwIfAborted();
    if (argument !== undefined) checkArgument(argument);
    const { unanswered } = this.profile;
    const standIn = unanswered.refusalOf(command);
    if (standIn) return { first: Promise.resolve(standIn), final: Promise.resolve(standIn) };
    // A server has one data port at a time, so each of these commands invalidates a preopened connection.
    if (/^(EPSV|PASV|EPRT|PORT)$/.test(verb)) this.preopened?.drop();
    if (CHANGES.test(verb)) this.changeCount++;
    const line = argument === undefined ? verb : `${verb} ${argument}`;
    return this.controlConnection.exchange(line, unanswered.watch(this, command));
  }

  #write(command: Command): Promise<FtpReply> {
    return this.begin(...command).final;
  }

  async #answer(pending: Promise<FtpReply>): Promise<FtpReply> {
    const reply = await this.wait(pending);
    this.controls.heartbeat?.();
    return reply;
  }
}
