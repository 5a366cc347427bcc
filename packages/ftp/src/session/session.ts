import type { Socket } from "node:net";
import { describeTls, type TlsOptions, TlsSession, tlsLayer, tlsOptionsFrom } from "urlop/net";
import { type ResolvedSettings, UrlError, unlessAborted } from "urlop/plugin";
import type { Charset } from "../charset.ts";
import type { FtpOptions } from "../options.ts";
import { refusal, replyDetail } from "../refusal.ts";
import { type FtpReply, isSuccess, isUnknownCommand } from "../reply.ts";
import { announced } from "./announced.ts";
import { type ControlConnection, type ControlListener, checkArgument } from "./control-connection.ts";
import type { PreopenedConnection } from "./preopened-connection.ts";
import type { ServerProfile } from "./server-profile.ts";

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

/** Each command's usual positive codes. Any other may be a stray reply, with the real one still to come. */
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

/**
 * A control connection and its state, on which both the plugin and FtpClient are built. It serves one request at a
 * time.
 */
export class Session {
  readonly controlConnection: ControlConnection;
  readonly route: Route;
  readonly settings: ResolvedSettings;
  readonly options: FtpOptions;
  readonly charset: Charset;
  readonly profile: ServerProfile;
  readonly log: ControlListener["log"];

  controls: RequestControls;
  /** The lines of FEAT, in upper case. They are hints, not promises. */
  features: string[] = [];
  /** The representation type that TYPE last set, if it is known. */
  type: FtpOptions["type"] | undefined;
  protectsData = false;
  /** The server accepted a REST, and no data transfer has used that offset yet. */
  hasRestart = false;
  /** The pending final reply of the data transfer that is running. */
  dataTransferReply: Promise<FtpReply> | undefined;
  /** A data connection that was opened in advance, for the next data transfer. */
  preopened: PreopenedConnection | undefined;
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

  get isSecure(): boolean {
    return this.#tls !== undefined;
  }

  /** Whether commands may be sent without waiting for the replies to those before. */
  get pipelines(): boolean {
    return this.options.pipelining ?? this.profile.isWellKnown;
  }

  /** Whether directories are listed by MLSD rather than LIST. */
  get listsByMlsd(): boolean {
    if (!this.options.mlsd || this.options.listParser || this.profile.unsupported.has("MLSD")) return false;
    return this.hasFeature("MLST") || this.hasFeature("MLSD");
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
    if (reply.code < 400 && !isUnknownCommand(reply) && USUAL_CODES[verb]?.includes(reply.code) === false) {
      const isPwdReply = ({ code, text }: FtpReply): boolean =>
        code === 257 && (verb !== "MKD" || !/creat/i.test(text));
      reply = (await this.wait(this.controlConnection.resynchronise("PWD", isPwdReply))).at(-1) ?? reply;
    }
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
    const { unsupported } = this.profile;
    const isPipelined = commands.length > 1 && this.pipelines;
    const sent = isPipelined
      ? commands.map((command) => (unsupported.has(command[0]) ? undefined : this.#write(command)))
      : [];
    const replies: (FtpReply | undefined)[] = [];
    for (const [at, command] of commands.entries()) {
      const pending = sent[at];
      const reply = pending
        ? await this.#answer(pending)
        : unsupported.has(command[0])
          ? undefined
          : await this.send(...command);
      // Some servers answer 500 for one particular file, so a command that has worked is never marked as unsupported.
      const isUnsupported = reply !== undefined && isUnknownCommand(reply) && !this.profile.confirmed.has(command[0]);
      if (isUnsupported) unsupported.add(command[0]);
      else if (reply && isSuccess(reply)) this.profile.confirmed.add(command[0]);
      replies.push(isUnsupported ? undefined : reply);
    }
    return replies;
  }

  /** Sends TYPE, unless that representation type is set already. */
  async useType(type: FtpOptions["type"]): Promise<void> {
    if (this.type === type) return;
    this.type = undefined;
    // A server that knows no TYPE sends the bytes as they are.
    const reply = await (type === "ascii" ? this.send("TYPE", "A") : this.sendOptional("TYPE", "I"));
    if (reply && !isSuccess(reply)) throw refusal(reply, "TYPE");
    this.type = type;
  }

  /** Asks for TLS on the control connection. A refusal is an error: there is no falling back to clear text. */
  async startTls(): Promise<void> {
    if (this.route.ftpProxy) throw noTlsThroughProxy();
    const tls = await tlsFor(this.settings, this.route.host);
    const reply = await this.send("AUTH", "TLS");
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
  begin(...[verb, argument]: Command): ReturnType<ControlConnection["exchange"]> {
    this.controls.signal.throwIfAborted();
    if (argument !== undefined) checkArgument(argument);
    // A server has one data port at a time, so each of these commands invalidates a preopened connection.
    if (/^(EPSV|PASV|EPRT|PORT)$/.test(verb)) this.preopened?.drop();
    return this.controlConnection.exchange(argument === undefined ? verb : `${verb} ${argument}`);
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

/** The TLS options for one session. Its data connections share them, and so are checked against the host's name. */
export async function tlsFor(settings: ResolvedSettings, host: string): Promise<TlsOptions> {
  return { ...(await tlsOptionsFrom(settings)), host, session: new TlsSession() };
}

/** An FTP proxy would end the TLS itself, and the certificate would not be the host's. */
export function noTlsThroughProxy(): UrlError {
  return new UrlError("Unsupported", "TLS cannot reach the host through an FTP proxy; use a socks5: or http: proxy");
}
