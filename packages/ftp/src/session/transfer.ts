import { once } from "node:events";
import type { Socket } from "node:net";
import { amend, hasCode, ignoring, onAbort, stopped, toUrlError, UrlError, unlessAborted, within } from "@urlop/core";
import { type Inflow, tlsFailure } from "@urlop/net";
import { refusal } from "../refusal.ts";
import { type FtpReply, isDone } from "../reply.ts";
import { listenActive } from "./active.ts";
import { connectPassive } from "./passive.ts";
import type { Command, Session } from "./session.ts";
import { SpareLine } from "./spare.ts";

/** How long the final reply is waited for, once the data connection has failed, to learn the reason. */
const REASON_WAIT_MS = 2000;
/** How long the server's connection is waited for in active mode, after it has said that it is done. */
const LATE_CONNECTION_MS = 3000;

/** How long the data connection stays open after the transfer has failed or been stopped. */
const LAST_CALL_MS = 1000;

/** Sets where the next transfer starts, and returns whether the server agreed. */
async function restartAt(session: Session, offset: number): Promise<boolean> {
  // Some servers keep an offset whose transfer failed, and would apply it to the next.
  if (offset === 0 && !session.hasRestart) return true;
  session.hasRestart = true;
  const { code } = await session.send("REST", `${offset}`);
  session.hasRestart = offset > 0 && code === 350;
  return offset === 0 || code === 350;
}

/** One command that moves data, with its data connection. {@link Transfer.close} must follow, whatever happens. */
export class Transfer {
  /** Where the server agreed to start: the offset that was asked for, or 0. */
  offset = 0;
  /** Where the bytes that come are to be read, if not from the socket. */
  inflow: Inflow | undefined;
  /** The replies to the commands that were to follow it, as far as there are any. */
  sequelReplies: (FtpReply | undefined)[] = [];
  readonly #sequel: readonly Command[];
  #sequelSent: Promise<void> | undefined;
  readonly #session: Session;
  readonly #controller = new AbortController();
  readonly #unlisten: () => void;
  #command: Command = [""];
  #plain: Socket | undefined;
  #socket: Socket | undefined;
  #secured: Promise<Socket> | undefined;
  #final: Promise<FtpReply> | undefined;
  #noops: NodeJS.Timeout | undefined;
  #noopCount = 0;
  #lastCall: NodeJS.Timeout | undefined;

  /** `sequel` holds commands for straight after the transfer, which are safe whether that has worked or not. */
  constructor(session: Session, sequel: readonly Command[] = []) {
    this.#session = session;
    this.#sequel = sequel;
    const { signal, keepsSession } = session.job;
    this.#unlisten = onAbort(keepsSession ? undefined : signal, () => this.#cut(signal.reason));
  }

  /** The TCP connection below any TLS. */
  get plain(): Socket | undefined {
    return this.#plain;
  }

  /**
   * Sends the command, and gives the data connection. It gives none if the server closed it before a TLS handshake,
   * which some do when they have nothing to send. `commandFor` learns whether the server agreed to the offset.
   */
  async open(commandFor: (isRestarted: boolean) => Command, offset = 0): Promise<Socket | undefined> {
    const session = this.#session;
    const { signal } = this.#controller;
    const { incoming } =
      session.options.mode === "active"
        ? await listenActive(session, signal)
        : { incoming: Promise.resolve(await this.#connect()) };
    // Most servers answer the handshake only after the command, and some the command only after the handshake.
    const secured = incoming.then((plain) => {
      this.#plain = plain;
      if (signal.aborted) plain.destroy();
      return session.secureData(plain, signal);
    });
    const untrusted = secured.then(
      (socket) => {
        this.#socket = socket;
        this.inflow?.watch(socket);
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
    this.#follow(final);
    const opening = await session.wait(Promise.race([first, untrusted]));
    if (opening.code >= 300) throw this.#refused(opening);
    session.job.heartbeat?.();
    this.#startNoops();

    const neverCame = final.then(() => within(secured, LATE_CONNECTION_MS));
    try {
      const socket = await session.wait(Promise.race([secured, neverCame]));
      if (socket) session.habits.proven.add("data");
      return socket;
    } catch (error) {
      if (hasCode(error, "Connection") && error.temporary && this.#plain && !session.control.failure) return undefined;
      throw await this.explain(error);
    }
  }

  /** All the data has been sent or received. vsftpd queues commands, so there the sequel need not wait for the reply. */
  dataEnded(): void {
    const { habits, pipelines, job } = this.#session;
    clearInterval(this.#noops);
    if (habits.make === "vsftpd" && pipelines && this.#noopCount === 0 && !job.keepsSession) this.#sendSequel();
  }

  /**
   * Waits for the final reply, and throws unless it is good. It gives none if the control connection has died, as one
   * that stays silent through a long transfer may; the session is then spent, and the caller must find other proof.
   */
  async finish(): Promise<FtpReply | undefined> {
    const session = this.#session;
    this.dataEnded();
    session.job.heartbeat?.();
    const patience = (session.settings.timeout * 2) / 3;
    const verdict = this.#verdict();
    const reply = await session.wait(patience ? within(verdict, patience) : verdict).catch((error: unknown) => {
      if (!hasCode(error, "Connection")) throw error;
    });
    session.job.heartbeat?.();
    if (!reply)
      session.control.destroy(
        new UrlError("Connection", "the server never confirmed the transfer", { temporary: true }),
      );
    else if (isDone(reply) && this.#sequel.length > 0) this.#sendSequel();
    await this.#sequelSent;
    if (reply && !isDone(reply)) throw this.#refused(reply);
    return reply ?? undefined;
  }

  /** Settles when the server has answered, or never can. */
  get answered(): Promise<FtpReply> {
    return this.#final as Promise<FtpReply>;
  }

  /** The best error for a failure of the data connection: the server's own reason, if it gives one. */
  async explain(thrown: unknown): Promise<UrlError> {
    const { signal } = this.#session.job;
    if (!signal.aborted) this.#cut(stopped());
    const reply = await unlessAborted(within(this.answered, REASON_WAIT_MS), signal).catch(() => undefined);
    if (signal.aborted) return toUrlError(signal.reason);
    if (reply && reply.code >= 300 && !hasCode(thrown, "Untrusted")) return this.#refused(reply);
    const error = tlsFailure(thrown);
    if (!hasCode(error, "Connection")) return error;
    const temporary = error.temporary || this.#session.habits.proven.has("data");
    return amend(error, { message: `the data connection broke: ${error.message}`, temporary });
  }

  async close(): Promise<void> {
    const { job, protectsData, transferEnd } = this.#session;
    this.#unlisten();
    // vsftpd and Pure-FTPd end the whole session if a data connection is cut while they are in its handshake.
    // Data from them, or their answer to a clean close, shows that they are past it.
    if (job.keepsSession && protectsData && transferEnd && this.#secured) {
      const parted = this.#secured.then(async (socket) => {
        if (!socket.destroyed && socket.bytesRead === 0) await once(socket.end(), "readable");
      });
      await within(Promise.race([parted, transferEnd]), LAST_CALL_MS).catch(() => {});
    }
    this.#cut(stopped());
  }

  async #connect(): Promise<Socket> {
    const session = this.#session;
    const { socket, inflow } = (await session.spare?.take()) ?? (await connectPassive(session, session.job.signal));
    this.inflow = inflow;
    return socket;
  }

  #sendSequel(): void {
    const session = this.#session;
    this.#sequelSent ??= (async () => {
      const asked = session.attemptAll(this.#sequel);
      asked.catch(() => {});
      const spare = SpareLine.order(session);
      this.sequelReplies = await asked;
      if (spare) await session.wait(spare.answered);
    })().catch(ignoring("Connection"));
    this.#sequelSent.catch(() => {});
  }

  #follow(final: Promise<FtpReply>): void {
    const session = this.#session;
    this.#final = final;
    session.transferEnd = final;
    final.then(
      (reply) => {
        session.transferEnd = undefined;
        if (isDone(reply)) session.hasRestart = false;
        // The data connection may stay open although the server has given up on it. What has come is still worth reading.
        else if (!this.#controller.signal.aborted)
          this.#lastCall = setTimeout(() => this.#cut(this.#refused(reply)), LAST_CALL_MS);
      },
      () => {},
    );
  }

  /** A NOOP's reply may come at once, after the transfer's, or never, so they are all left to `#verdict` to sort out. */
  #startNoops(): void {
    const { options, control } = this.#session;
    if (!options.noopInterval) return;
    this.#noops = setInterval(() => {
      if (control.failure || !this.#session.transferEnd) return;
      this.#noopCount++;
      control.keepAlive();
    }, options.noopInterval);
  }

  async #verdict(): Promise<FtpReply> {
    const reply = await this.answered;
    if (this.#noopCount > 0) await this.#session.control.findPlace("PWD", ({ code }) => code === 257);
    return reply;
  }

  #refused(reply: FtpReply): UrlError {
    const error = refusal(reply, ...this.#command);
    if (reply.code !== 425 || this.#session.habits.proven.has("data") || this.#session.options.mode === "passive")
      return error;
    return amend(error, {
      temporary: false,
      message: `${error.message}; check ftp.activeAddress and the firewall, or use ftp.mode=passive`,
    });
  }

  #cut(reason: unknown): void {
    clearInterval(this.#noops);
    clearTimeout(this.#lastCall);
    this.#controller.abort(reason);
    const plain = this.#plain;
    // A server takes an orderly close for the end of the file, so an upload that is broken off ends with a reset.
    if (plain && plain === this.#socket && !("encrypted" in plain) && plain.writable && plain.bytesWritten > 0)
      plain.resetAndDestroy();
    this.#socket?.destroy();
    plain?.destroy();
  }
}
