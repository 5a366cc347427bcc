import { hasCode, onAbort, type ProtocolContext } from "@urlop/core";
import { Connector } from "./connect.ts";
import type { HttpConnection } from "./connection.ts";
import { exchange, type PreparedRequest } from "./exchange.ts";
import { Response } from "./response.ts";

/** Redirects may lead to any number of hosts, and only the latest connections to them are kept. */
const MAX_IDLE = 8;

/**
 * Third-party connections are pooled apart: they skip the user's pin, so they must never serve a request that needs it.
 */
const poolKey = ({ origin, thirdParty }: PreparedRequest): string => `${thirdParty} ${origin}`;

/** The HTTP connections of one protocol instance. It keeps them alive, and opens another when all are busy. */
export class HttpPool {
  readonly #context: ProtocolContext;
  readonly #closed: AbortSignal | undefined;
  readonly #connectors = new Map<string, Connector>();
  readonly #open = new Set<HttpConnection>();
  #idle: { key: string; connection: HttpConnection }[] = [];

  /**
   * When `closed` aborts, the connections are destroyed, but for those whose body is being read: another instance may
   * have taken that over. After that, or without the signal, none is kept for reuse.
   */
  constructor(context: ProtocolContext, closed: AbortSignal | undefined) {
    this.#context = context;
    this.#closed = closed;
    onAbort(closed, () => {
      for (const { socket, isStreaming } of this.#open) if (!isStreaming) socket.destroy();
    });
  }

  async preconnect(request: PreparedRequest): Promise<void> {
    this.#release(request, await this.#connect(request), true);
  }

  async send(request: PreparedRequest): Promise<Response> {
    request.signal.throwIfAborted();
    const idle = this.#takeIdle(request);
    try {
      if (idle) return await this.#sendOn(idle, request);
    } catch (error) {
      // A server may close an idle connection just as a request is sent on it, so try once more on a new one.
      const isRepeatable = !request.once && !request.body?.isSpent && !idle?.hasResponded;
      if (request.signal.aborted || !hasCode(error, "Connection") || !isRepeatable) throw error;
    }
    return this.#sendOn(await this.#connect(request), request);
  }

  async #sendOn(connection: HttpConnection, request: PreparedRequest): Promise<Response> {
    const { method, origin, target, thirdParty, signal, heartbeat } = request;
    const { log, settings } = this.#context;
    const unlisten = onAbort(signal, () => connection.socket.destroy());
    const release = (isReusable: boolean): void => {
      unlisten();
      this.#release(request, connection, isReusable);
    };
    try {
      const [, path, query] = /^([^?]*)(?:\?(.*))?/s.exec(target) ?? [];
      log("command", `${method} ${thirdParty ? origin : ""}${path}${query ? "?***" : ""}`);
      const { head, isSent } = await exchange(connection, request, settings.timeout);
      // Some servers quote the request in their reason.
      head.reason = head.reason.replace(/[?&]\S+|\S+=\S+/g, "***").slice(0, 200);
      log("reply", `${head.status} ${head.reason}`);
      heartbeat?.();
      return new Response(head, connection, { method, heartbeat, release: (isWhole) => release(isWhole && isSent) });
    } catch (error) {
      release(false);
      throw error;
    }
  }

  async #connect(request: PreparedRequest): Promise<HttpConnection> {
    if (this.#connectors.size > MAX_IDLE) this.#connectors.clear();
    const key = poolKey(request);
    const connector = this.#connectors.get(key) ?? new Connector(request, this.#context);
    this.#connectors.set(key, connector);
    const connection = await connector.connect(request.signal);
    this.#open.add(connection);
    connection.socket.once("close", () => this.#open.delete(connection));
    return connection;
  }

  #takeIdle(request: PreparedRequest): HttpConnection | undefined {
    for (const { connection } of this.#idle) if (!connection.isReusable) connection.socket.destroy();
    this.#idle = this.#idle.filter(({ connection }) => connection.isReusable);
    const at = this.#idle.findLastIndex(({ key }) => key === poolKey(request));
    const connection = at < 0 ? undefined : this.#idle.splice(at, 1)[0]?.connection;
    connection?.socket.ref();
    return connection;
  }

  #release(request: PreparedRequest, connection: HttpConnection, isReusable: boolean): void {
    connection.socket.unref();
    if (!isReusable || !connection.isReusable || this.#closed?.aborted !== false) connection.socket.destroy();
    else if (this.#idle.push({ key: poolKey(request), connection }) > MAX_IDLE)
      this.#idle.shift()?.connection.socket.destroy();
  }
}
