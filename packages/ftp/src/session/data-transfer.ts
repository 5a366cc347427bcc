import { addAbortListener, once } from "node:events";
import type { Socket } from "node:net";
import type { SocketReader } from "urlop/plugin";
import { amendError, hasCode, ignoreErrors, toUrlError, UrlError, unlessAborted, withTimeout } from "urlop/plugin";
import { TRUNCATED } from "../mainframe/replies.ts";
import { refusal } from "../refusal.ts";
import { type FtpReply, isSuccess, isUnknownCommand } from "../reply.ts";
import { listenActive } from "./active.ts";
import { deferred } from "./control-connection.ts";
import { stopped } from "./errors.ts";
import { connectPassive } from "./passive.ts";
import { PreopenedConnection } from "./preopened-connection.ts";
import { cannotResume } from "./resumption.ts";
import type { Command, Session } from "./session.ts";

/** After the data connection fails, how long to wait for the final reply, which may give the reason. */
const REASON_WAIT_MS = 2000;
/** In active mode, how long to wait for the server to connect after it has sent its final reply. */
const LATE_CONNECTION_MS = 3000;

/** How long the data connection stays open after a negative final reply or an abort. */
const GRACE_MS = 1000;

/** Sets the next data transfer's offset with REST, and returns whether the server agreed. */
export async function restartAt(session: Session, offset: number): Promise<boolean> {
  // Some servers keep the offset of a failed data transfer and apply it to the next, so REST 0 has to clear it.
  if (offset === 0 && !session.hasRestart) return true;
  session.hasRestart = true;
  const { code } = await session.send("REST", `${offset}`);
  session.hasRestart = offset > 0 && code === 350;
  return offset === 0 || code === 350;
}

/** One command that moves data, with its data connection. Always call {@link DataTransfer.close} afterwards. */
export class DataTransfer {
  /** Where the server agreed to start: the offset that was asked for, or 0. */
  offset = 0;
  /** Whether the server sent a preliminary reply. Some go straight to the final one when they have no data. */
  wasAnnounced = false;
  /** If set, incoming data must be read from this, and not from the socket. */
  reader: SocketReader | undefined;
  /** The replies to the follow-up commands. It stays empty if they were not sent or not answered. */
  followUpReplies: (FtpReply | undefined)[] = [];
  readonly #followUps: readonly Command[];
  #followUpsDone: Promise<void> | undefined;
  readonly #session: Session;
  readonly #controller = new AbortController();
  readonly #abortListener: Disposable | undefined;
  #command: Command = [""];
  #tcpSocket: Socket | undefined;
  #socket: Socket | undefined;
  #secured: Promise<Socket> | undefined;
  #final: Promise<FtpReply> | undefined;
  #noopTimer: NodeJS.Timeout | undefined;
  #noopCount = 0;
  #graceTimer: NodeJS.Timeout | undefined;

  /** `followUps` are commands to send straight after the data transfer. They must be harmless if it has failed. */
  constructor(session: Session, followUps: readonly Command[] = []) {
    this.#session = session;
    this.#followUps = followUps;
    const { signal, keepsSession } = session.controls;
    this.#abortListener = keepsSession ? undefined : addAbortListener(signal, () => this.#destroy(signal.reason));
  }

  /** The TCP connection below any TLS. */
  get tcpSocket(): Socket | undefined {
    return this.#tcpSocket;
  }

  /**
   * Sends the command, and returns the data connection. It returns `undefined` if the server closed that before the TLS
   * handshake, as some do when they have nothing to send. `commandFor` is told whether the server accepted the offset.
   */
  async open(commandFor: (isRestarted: boolean) => Command, offset = 0): Promise<Socket | undefined> {
    const session = this.#session;
    const { signal } = this.#controller;
    const { incoming } =
      session.options.mode === "active"
        ? await listenActive(session, signal)
        : { incoming: Promise.resolve(await this.#connect(commandFor(true))) };
    // The TLS handshake starts right behind the command. pyftpdlib drops a data connection that speaks before it, and
    // ftp-srv keeps back its 150 until the handshake is over.
    const commandSent = deferred<void>();
    let isAskingUser = false;
    const secured = incoming.then(async (tcpSocket) => {
      this.#tcpSocket = tcpSocket;
      if (signal.aborted) tcpSocket.destroy();
      if (session.protectsData) await commandSent.promise;
      return session.secureData(tcpSocket, signal, () => {
        isAskingUser = true;
      });
    });
    const untrusted = secured.then(
      (socket) => {
        this.#socket = socket;
        this.reader?.watch(socket);
        return new Promise<never>(() => {});
      },
      (error: unknown) => (hasCode(error, "Untrusted") ? Promise.reject(error) : new Promise<never>(() => {})),
    );
    untrusted.catch(() => {});
    this.#secured = secured;

    const isRestarted = await restartAt(session, offset);
    this.offset = isRestarted ? offset : 0;
    this.#command = commandFor(isRestarted);
    const { first, final } = session.begin(...this.#command);
    // The control connection writes on the next tick.
    process.nextTick(commandSent.resolve);
    this.#trackFinalReply(final);
    const opening = await session.wait(Promise.race([first, untrusted]));
    this.wasAnnounced = opening.code < 200;
    if (opening.code >= 300 || isUnknownCommand(opening)) throw this.#refused(opening);
    session.controls.heartbeat?.();
    this.#startNoops();

    // While the user decides on the certificate, data may be waiting, so a late answer must not be taken for no data.
    const connectionDeadline = final.then(
      async () => (await withTimeout(secured, LATE_CONNECTION_MS)) ?? (isAskingUser ? secured : undefined),
    );
    try {
      const socket = await session.wait(Promise.race([secured, connectionDeadline]));
      if (socket) session.profile.confirmed.add("data");
      return socket;
    } catch (error) {
      if (hasCode(error, "Connection") && error.temporary && this.#tcpSocket && !session.controlConnection.failure)
        return undefined;
      throw await this.explain(error);
    }
  }

  /**
   * Call it after the last byte. vsftpd queues commands, so there the follow-ups are sent without waiting for the final
   * reply.
   */
  dataEnded(): void {
    const { profile, pipelines, controls } = this.#session;
    clearInterval(this.#noopTimer);
    if (profile.software === "vsftpd" && pipelines && this.#noopCount === 0 && !controls.keepsSession)
      this.#sendFollowUps();
  }

  /**
   * Waits for the final reply, and throws if it is negative. It returns `undefined` if the control connection has died,
   * as an idle one may during a long data transfer. The session is then unusable, and the caller must check the size
   * instead.
   */
  async finish(): Promise<FtpReply | undefined> {
    const session = this.#session;
    this.dataEnded();
    session.controls.heartbeat?.();
    const waitMs = (session.settings.timeout * 2) / 3;
    const finalReply = this.#awaitFinalReply();
    const reply = await session.wait(waitMs ? withTimeout(finalReply, waitMs) : finalReply).catch((error: unknown) => {
      if (!hasCode(error, "Connection")) throw error;
    });
    session.controls.heartbeat?.();
    if (!reply)
      session.controlConnection.destroy(
        new UrlError("Connection", "the server never confirmed the transfer", { temporary: true }),
      );
    else if (isSuccess(reply) && this.#followUps.length > 0) this.#sendFollowUps();
    await this.#followUpsDone;
    if (reply && (!isSuccess(reply) || (session.profile.mainframe && TRUNCATED.test(reply.text))))
      throw this.#refused(reply);
    return reply ?? undefined;
  }

  /** The final reply. It rejects if the control connection fails first. */
  get answered(): Promise<FtpReply> {
    return this.#final as Promise<FtpReply>;
  }

  /** The best error for a failure of the data connection: the server's own reason, if it gives one. */
  async explain(thrown: unknown): Promise<UrlError> {
    const { signal } = this.#session.controls;
    if (!signal.aborted) this.#destroy(stopped());
    const reply = await unlessAborted(withTimeout(this.answered, REASON_WAIT_MS), signal).catch(() => undefined);
    if (signal.aborted) return toUrlError(signal.reason);
    if (reply && reply.code >= 300 && !hasCode(thrown, "Untrusted")) return this.#refused(reply);
    const error = toUrlError(thrown);
    if (!hasCode(error, "Connection")) return error;
    const temporary = error.temporary || this.#session.profile.confirmed.has("data");
    return amendError(error, { message: `the data connection broke: ${error.message}`, temporary });
  }

  async close(): Promise<void> {
    const { controls, protectsData, dataTransferReply } = this.#session;
    this.#abortListener?.[Symbol.dispose]();
    // vsftpd and Pure-FTPd end the whole session if a data connection is cut during its TLS handshake. Wait for data
    // from them, or for their answer to a clean close, which shows that the handshake is over.
    if (controls.keepsSession && protectsData && dataTransferReply && this.#secured) {
      const pastHandshake = this.#secured.then(async (socket) => {
        if (!socket.destroyed && socket.bytesRead === 0) await once(socket.end(), "readable");
      });
      await withTimeout(Promise.race([pastHandshake, dataTransferReply]), GRACE_MS).catch(() => {});
    }
    this.#destroy(stopped());
  }

  async #connect(command: Command): Promise<Socket> {
    const session = this.#session;
    const { socket, reader } =
      (await session.preopened?.take()) ?? (await connectPassive(session, command, session.controls.signal));
    this.reader = reader;
    return socket;
  }

  #sendFollowUps(): void {
    const session = this.#session;
    this.#followUpsDone ??= (async () => {
      const asked = session.sendAllOptional(this.#followUps);
      asked.catch(() => {});
      const preopened = PreopenedConnection.request(session);
      this.followUpReplies = await asked;
      if (preopened) await session.wait(preopened.answered);
    })().catch(ignoreErrors("Connection"));
    this.#followUpsDone.catch(() => {});
  }

  #trackFinalReply(final: Promise<FtpReply>): void {
    const session = this.#session;
    this.#final = final;
    session.dataTransferReply = final;
    final.then(
      (reply) => {
        session.dataTransferReply = undefined;
        if (isSuccess(reply)) session.hasRestart = false;
        // The server may leave the data connection open after a failure. Allow time to read what has arrived, then
        // close it.
        else if (!this.#controller.signal.aborted)
          this.#graceTimer = setTimeout(() => this.#destroy(this.#refused(reply)), GRACE_MS);
      },
      () => {},
    );
  }

  /**
   * A NOOP's reply may come at once, after the final reply, or never, so `#awaitFinalReply` resynchronises afterwards.
   */
  #startNoops(): void {
    const { options, controlConnection } = this.#session;
    if (!options.noopInterval || !this.#session.answersPwd) return;
    this.#noopTimer = setInterval(() => {
      if (controlConnection.failure || !this.#session.dataTransferReply) return;
      this.#noopCount++;
      controlConnection.keepAlive();
    }, options.noopInterval);
  }

  async #awaitFinalReply(): Promise<FtpReply> {
    const reply = await this.answered;
    if (this.#noopCount > 0) await this.#session.controlConnection.resynchronise("PWD", ({ code }) => code === 257);
    return reply;
  }

  #refused(reply: FtpReply): UrlError {
    const unsupported = this.#session.protectsData && cannotResume(reply);
    if (unsupported) return unsupported;
    const error = refusal(reply, ...this.#command);
    if (!this.#session.isSecure && [521, 522, 534].includes(reply.code))
      return amendError(error, { message: "the server wants TLS for data, so use ftpes: in place of ftp:" });
    if (reply.code !== 425 || this.#session.profile.confirmed.has("data") || this.#session.options.mode === "passive")
      return error;
    return amendError(error, {
      temporary: false,
      message: `${error.message}; check ftp.activeAddress and the firewall, or use the setting ftp.mode=passive`,
    });
  }

  #destroy(reason: unknown): void {
    clearInterval(this.#noopTimer);
    clearTimeout(this.#graceTimer);
    this.#controller.abort(reason);
    const tcpSocket = this.#tcpSocket;
    // A server takes an orderly close for the end of the file, so an upload that is broken off ends with a reset.
    const isCutUpload = tcpSocket === this.#socket && Boolean(tcpSocket?.bytesWritten);
    // ProFTPD ends the session if a TLS write fails with EPIPE, as it does after an orderly close, but not after a reset.
    const { controls, protectsData, profile, dataTransferReply } = this.#session;
    const wouldPanic = controls.keepsSession && protectsData && profile.software === "proftpd" && dataTransferReply;
    if ((isCutUpload || wouldPanic) && tcpSocket?.writable && !("encrypted" in tcpSocket)) tcpSocket.resetAndDestroy();
    this.#socket?.destroy();
    tcpSocket?.destroy();
  }
}
