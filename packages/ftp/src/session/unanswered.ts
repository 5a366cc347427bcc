import { UrlError } from "urlop/plugin";
import type { FtpReply } from "../reply.ts";
import type { ExchangeWatcher } from "./control-connection.ts";
import type { Command, Session } from "./session.ts";

/** How long a command that urlop can do without is waited for, until the server has once answered it. */
const PATIENCE_MS = 4000;
/** The wait is counted in this many steps, so that a time in which this process was held up counts as only one. */
const TICKS = 20;
/** On a slow server the wait is this many times its slowest reply instead. */
const SLOWNESS_FACTOR = 3;

/** When a command that has never been answered is given up. */
interface Tolerance {
  /** After the connection has been lost at it this many times in a row. */
  hangUps: number;
  /** After a silence of this many times the usual wait. Without it, only the request's time-out ends the wait. */
  waits?: number;
}

const NICETY: Tolerance = { hangUps: 1, waits: 1 };
/** These bear on the checks of a transfer, so one cut, which may be the network's, is not enough. */
const QUESTION: Tolerance = { hangUps: 2, waits: 1 };
/** A change may have been made though its answer is lost. Only the caller repeats one, having seen that it was not. */
const CHANGE: Tolerance = { hangUps: 4 };

const each = (verbs: string, tolerance: Tolerance): [string, Tolerance][] =>
  verbs.split(" ").map((verb) => [verb, tolerance]);

const TOLERANCES = new Map([
  ...each("FEAT OPTS EPSV EPRT", NICETY),
  ...each("PWD CWD SIZE MDTM MLST MLSD LIST NLST MFMT SITE REST RNFR", QUESTION),
  ...each("TYPE", { ...QUESTION, waits: 2 }),
  ...each("MKD RMD DELE RNTO APPE", CHANGE),
]);

/** The time that these take says nothing of how quickly the server answers. */
const UNTIMED = /^(PASS|ACCT|RETR|STOR|APPE|MLSD|LIST|NLST)$/;

/** What tells one use of a verb from another, as far as a server's hanging up goes. */
function nameOf([verb, argument = ""]: Command): string {
  if (TOLERANCES.get(verb) === CHANGE || argument === "-a") return `${verb} ${argument}`;
  return verb === "OPTS" ? `${verb} ${argument.split(" ")[0]}` : verb;
}

function toleranceOf(session: Session, verb: string): Tolerance | undefined {
  // Over IPv6 there is no other command to fall back on.
  if (/^EP(SV|RT)$/.test(verb) && session.route.dataHost.includes(":")) return undefined;
  // A pipelined RNFR has its RNTO right behind it, so it is as good as a change.
  return verb === "RNFR" && session.pipelines ? undefined : TOLERANCES.get(verb);
}

/**
 * The commands that a server ignores or hangs up at. A command that is given up takes its connection with it, so that a
 * late answer cannot be taken for the next command's.
 */
export class UnansweredCommands {
  /** The verbs that the server has answered. They are never given up. */
  readonly #answered = new Set<string>();
  /** The verbs that were given up for silence, with how long each was waited for. */
  readonly #ignored = new Map<string, number>();
  readonly #awaitedInFull = new Set<string>();
  readonly #hangUps = new Map<string, number>();
  #slowestMs = 0;

  /** For a command that has been given up, the refusal that stands in for its reply. */
  refusalOf(command: Command): FtpReply | undefined {
    const [verb] = command;
    if (this.#ignored.size + this.#hangUps.size === 0) return undefined;
    if (TOLERANCES.get(verb) === CHANGE && this.#answered.has(verb)) return undefined;
    const hangsUp = (this.#hangUps.get(nameOf(command)) ?? 0) >= (TOLERANCES.get(verb)?.hangUps ?? 1);
    if (!hangsUp && !this.#ignored.has(verb)) return undefined;
    return {
      code: 502,
      text: "",
      lines: [hangsUp ? `nothing, and hung up at ${verb}` : `nothing in answer to ${verb}`],
    };
  }

  /** From now on waits for `verb` as long as the request may. Returns whether it had been given up for silence. */
  insistOn(verb: string): boolean {
    this.#awaitedInFull.add(verb);
    return this.#ignored.delete(verb);
  }

  /** Whether {@link insistOn} has been called for `verb`. */
  insistsOn(verb: string): boolean {
    return this.#awaitedInFull.has(verb);
  }

  /** Follows a command that is about to be sent, unless the server is known to answer it. */
  watch(session: Session, command: Command): ExchangeWatcher | undefined {
    const [verb] = command;
    const tolerance = toleranceOf(session, verb);
    if (this.#answered.has(verb) || !(tolerance || /^(USER|PASV|PORT)$/.test(verb))) return undefined;
    const name = nameOf(command);
    const hangUps = this.#hangUps.get(name) ?? 0;
    const mayGiveUp = tolerance !== undefined && session.canReconnect;
    let startedAt = 0;
    let timer: NodeJS.Timeout | undefined;
    let ticks = 0;
    const tick = (waitedMs: number): void => {
      if (this.#answered.has(verb) || this.#awaitedInFull.has(verb)) return;
      session.controls.heartbeat?.();
      if (++ticks < TICKS) return;
      this.#ignored.set(verb, waitedMs);
      session.hasLostProbe = true;
      const message = `the server did not answer ${verb}`;
      session.controlConnection.destroy(new UrlError("Connection", message, { temporary: true }));
    };
    return {
      onTurn: () => {
        startedAt = performance.now();
        const ms = mayGiveUp && tolerance.waits && this.#patience(tolerance.waits, session.settings.timeout);
        if (ms) timer = setInterval(tick, ms / TICKS, ms).unref();
      },
      onEnd: (outcome) => {
        clearInterval(timer);
        if (outcome === "answered") this.#noteAnswer(command, performance.now() - startedAt);
        // A server that hangs up after refusing the login has nothing against the commands pipelined behind it.
        if (outcome !== "lost" || !mayGiveUp || !session.isLoggedIn || this.#answered.has(verb)) return;
        // Connections that are cut at the same moment count once.
        this.#hangUps.set(name, Math.max(hangUps + 1, this.#hangUps.get(name) ?? 0));
        if (tolerance !== CHANGE) session.hasLostProbe = true;
      },
    };
  }

  #patience(waits: number, timeout: number): number {
    const usual = Math.min(waits * PATIENCE_MS, timeout || Number.POSITIVE_INFINITY);
    return Math.max(usual, SLOWNESS_FACTOR * this.#slowestMs);
  }

  #noteAnswer(command: Command, ms: number): void {
    const [verb] = command;
    // OPTS has several uses, and a server may answer only some.
    if (verb !== "OPTS") this.#answered.add(verb);
    this.#hangUps.delete(nameOf(command));
    this.#ignored.delete(verb);
    if (UNTIMED.test(verb)) return;
    this.#slowestMs = Math.max(this.#slowestMs, ms);
    // The server turns out to be slow, so what was given up sooner than this gets another try.
    for (const [other, waitedMs] of this.#ignored) if (waitedMs < ms) this.#ignored.delete(other);
  }
}
