import { isSuccess } from "../reply.ts";
import { addressIn, connectTo, type DataConnection, passiveVerbs } from "./passive.ts";
import type { Session } from "./session.ts";

/** How long an unused connection is kept. It holds one of the server's ports, and a firewall may forget it. */
const LIFETIME_MS = 2000;

/**
 * A passive data connection whose EPSV or PASV is pipelined with earlier commands. It saves the next data transfer two
 * round trips.
 */
export class PreopenedConnection {
  /** Resolves when the server has replied to EPSV or PASV, or the control connection has failed. */
  readonly answered: Promise<unknown>;
  readonly #session: Session;
  readonly #connection: Promise<DataConnection | undefined>;
  readonly #dialling = new AbortController();
  readonly #expiry = setTimeout(() => this.drop(), LIFETIME_MS).unref();

  private constructor(session: Session, verb: string) {
    this.#session = session;
    const { final } = session.begin(verb);
    // A server that has run out of ports refuses or hangs up, so stop holding an extra port for each session.
    const giveUp = (): undefined => void session.profile.unsupported.add("preopened port");
    const reply = final.then((each) => (isSuccess(each) ? each : giveUp()), giveUp);
    this.answered = reply;
    this.#connection = reply
      .then(async (each) => {
        const connection =
          each && (await connectTo(session, verb, addressIn(session, verb, each), this.#dialling.signal));
        connection?.socket.unref();
        return connection;
      })
      .catch(() => undefined);
  }

  /**
   * Preopens a connection, if the server is known to keep its port open across other commands. No data transfer may be
   * running.
   */
  static request(session: Session): PreopenedConnection | undefined {
    const { profile, options, controls, controlConnection } = session;
    const [verb = "PASV"] = passiveVerbs(session);
    const isAllowed = session.pipelines && profile.isWellKnown && options.mode === "passive" && !controls.keepsSession;
    if (!isAllowed || session.preopened || controlConnection.failure) return undefined;
    if (!profile.confirmed.has(`${verb} port`) || profile.unsupported.has("preopened port")) return undefined;
    session.preopened = new PreopenedConnection(session, verb);
    return session.preopened;
  }

  /** Hands over the connection, or `undefined` if it has failed or closed. */
  async take(): Promise<DataConnection | undefined> {
    clearTimeout(this.#expiry);
    const connection = await this.#session.wait(this.#connection);
    this.#session.preopened = undefined;
    if (connection?.socket.readyState === "open") connection.socket.ref();
    else connection?.socket.destroy();
    return connection?.socket.destroyed ? undefined : connection;
  }

  drop(): void {
    if (this.#session.preopened === this) this.#session.preopened = undefined;
    clearTimeout(this.#expiry);
    this.#dialling.abort();
    void this.#connection.then((connection) => connection?.socket.destroy());
  }
}
