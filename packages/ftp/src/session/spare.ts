import { isDone } from "../reply.ts";
import { addressIn, connectTo, type DataLine, passiveVerbs } from "./passive.ts";
import type { Session } from "./session.ts";

/** How long an unused connection is kept. It holds one of the server's ports, and a firewall may forget it. */
const LIFETIME_MS = 2000;

/** A data connection that is asked for along with other commands, so that the next transfer saves two round trips. */
export class SpareLine {
  /** Resolves when the server has answered, or never can. */
  readonly answered: Promise<unknown>;
  readonly #session: Session;
  readonly #line: Promise<DataLine | undefined>;
  readonly #dialling = new AbortController();
  readonly #expiry = setTimeout(() => this.drop(), LIFETIME_MS).unref();

  private constructor(session: Session, verb: string) {
    this.#session = session;
    const { final } = session.begin(verb);
    // A server that has run out of ports refuses, or hangs up. It cannot spare one for each session.
    const giveUp = (): undefined => void session.habits.lacks.add("spare port");
    const reply = final.then((each) => (isDone(each) ? each : giveUp()), giveUp);
    this.answered = reply;
    this.#line = reply
      .then(async (each) => {
        const line = each && (await connectTo(session, verb, addressIn(session, verb, each), this.#dialling.signal));
        line?.socket.unref();
        return line;
      })
      .catch(() => undefined);
  }

  /** Asks for one, where the server is known to keep a port open across other commands. No transfer may be running. */
  static order(session: Session): SpareLine | undefined {
    const { habits, options, job, control } = session;
    const [verb = "PASV"] = passiveVerbs(session);
    const isFit = session.pipelines && habits.isWellKnown && options.mode === "passive" && !job.keepsSession;
    if (!isFit || session.spare || control.failure) return undefined;
    if (!habits.proven.has(`${verb} port`) || habits.lacks.has("spare port")) return undefined;
    session.spare = new SpareLine(session, verb);
    return session.spare;
  }

  /** Gives the connection, unless it has failed. */
  async take(): Promise<DataLine | undefined> {
    clearTimeout(this.#expiry);
    const line = await this.#session.wait(this.#line);
    this.#session.spare = undefined;
    if (line?.socket.readyState === "open") line.socket.ref();
    else line?.socket.destroy();
    return line?.socket.destroyed ? undefined : line;
  }

  drop(): void {
    if (this.#session.spare === this) this.#session.spare = undefined;
    clearTimeout(this.#expiry);
    this.#dialling.abort();
    void this.#line.then((line) => line?.socket.destroy());
  }
}
