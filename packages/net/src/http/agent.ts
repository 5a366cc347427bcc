import { hasCode, onAbort, type ProtocolContext, stopped } from "@urlop/core";
import { Connector } from "./connect.ts";
import { exchange, type HttpRequest } from "./exchange.ts";
import type { Line } from "./line.ts";
import { HttpResponse } from "./response.ts";

/** Redirects may lead to any number of hosts, and only the latest connections to them are kept. */
const MOST_IDLE = 8;

/** The HTTP connections of one protocol instance. It keeps them alive, and opens another when all are busy. */
export class HttpAgent {
  readonly #context: ProtocolContext;
  readonly #isHome: (origin: string) => boolean;
  readonly #connectors = new Map<string, Connector>();
  readonly #lines = new Set<Line>();
  #idle: { origin: string; line: Line }[] = [];
  #isClosed = false;

  /** `isHome` says which origins the user's pin and client certificate are meant for. */
  constructor(context: ProtocolContext, isHome: (origin: string) => boolean) {
    this.#context = context;
    this.#isHome = isHome;
  }

  /** Connects ahead of the first request. */
  async open(origin: string, signal: AbortSignal): Promise<void> {
    this.#release(origin, await this.#connect(origin, signal), true);
  }

  /** Sends one request as it is. It follows no redirect and answers no challenge. */
  async send(request: HttpRequest): Promise<HttpResponse> {
    const { origin, signal } = request;
    signal.throwIfAborted();
    const kept = this.#takeIdle(origin);
    try {
      if (kept) return await this.#sendOn(kept, request);
    } catch (error) {
      // A server may close an idle connection just as a request sets out on it.
      if (signal.aborted || !hasCode(error, "Connection") || kept?.hasHeard || request.body?.isSpent) throw error;
    }
    return this.#sendOn(await this.#connect(origin, signal), request);
  }

  ref(): void {
    for (const { socket } of this.#lines) socket.ref();
  }

  unref(): void {
    for (const { socket } of this.#lines) socket.unref();
  }

  close(): void {
    this.#isClosed = true;
    for (const { socket } of this.#lines) socket.destroy();
  }

  async #sendOn(line: Line, request: HttpRequest): Promise<HttpResponse> {
    const { method, origin, target, signal, heartbeat } = request;
    const { log, settings } = this.#context;
    const unlisten = onAbort(signal, () => line.socket.destroy());
    const release = (isReusable: boolean): void => {
      unlisten();
      this.#release(origin, line, isReusable);
    };
    try {
      const [, path, query] = /^([^?]*)(?:\?(.*))?/s.exec(target) ?? [];
      log("command", `${method} ${this.#isHome(origin) ? "" : origin}${path}${query ? "?***" : ""}`);
      const { head, isSent } = await exchange(line, request, settings.timeout);
      // Some servers quote the request in their reason.
      head.reason = head.reason.replace(/[?&]\S+|\S+=\S+/g, "***").slice(0, 200);
      log("reply", `${head.status} ${head.reason}`);
      heartbeat?.();
      return new HttpResponse(head, line, { method, heartbeat, release: (isWhole) => release(isWhole && isSent) });
    } catch (error) {
      release(false);
      throw error;
    }
  }

  async #connect(origin: string, signal: AbortSignal): Promise<Line> {
    if (this.#connectors.size > MOST_IDLE) this.#connectors.clear();
    const connector = this.#connectors.get(origin) ?? new Connector(origin, this.#context, this.#isHome(origin));
    this.#connectors.set(origin, connector);
    const line = await connector.connect(signal);
    this.#lines.add(line);
    line.socket.once("close", () => this.#lines.delete(line));
    if (!this.#isClosed) return line;
    line.socket.destroy();
    throw stopped();
  }

  #takeIdle(origin: string): Line | undefined {
    for (const { line } of this.#idle) if (!line.isFit) line.socket.destroy();
    this.#idle = this.#idle.filter(({ line }) => line.isFit);
    const at = this.#idle.findLastIndex((each) => each.origin === origin);
    return at < 0 ? undefined : this.#idle.splice(at, 1)[0]?.line;
  }

  #release(origin: string, line: Line, isReusable: boolean): void {
    if (!isReusable || !line.isFit) line.socket.destroy();
    else if (this.#idle.push({ origin, line }) > MOST_IDLE) this.#idle.shift()?.line.socket.destroy();
  }
}
