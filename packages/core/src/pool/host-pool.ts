import { onAbort } from "../abort.ts";
import { UrlError } from "../error.ts";
import type { NetworkProtocol } from "../protocol/index.ts";
import { toUrlError } from "../to-url-error.ts";
import { Connection, type HostSpec, type PoolMember } from "./connection.ts";
import { StarvedPuts } from "./starved-puts.ts";

/** A request for a connection. */
export interface LeaseRequest {
  client: PoolMember;
  signal: AbortSignal;
  /** A download, which ends only when its consumer has taken all of it. */
  isDownload?: boolean;
  /** Gives no connection, rather than wait, when downloads hold them all. */
  yieldsToDownloads?: boolean;
  /** A range of a split file, which gains nothing from a connection that carries another. */
  isPart?: boolean;
}

/** A connection on loan for one request. */
export interface Lease {
  protocol: NetworkProtocol;
  /** A second call does nothing. */
  release(): void;
  /** Whether requests are waiting, and only the end of a download can free a connection for them. */
  isHoldingUpOthers(): boolean;
  /** Awaits a put's next chunk. The code that makes it may be waiting for a connection itself. */
  awaitSource<T>(chunk: Promise<T>): Promise<T>;
}

interface Waiter extends LeaseRequest {
  since: number;
  grant(lease: Lease | undefined): void;
  refuse(error: unknown): void;
}

const hasRoom = ({ holders, capacity }: Connection): boolean => holders.length < capacity;

/** The connections that share one host, login and settings, and the requests that wait for them. */
export class HostPool {
  /** An instance to read the methods and traits from. */
  readonly sample: NetworkProtocol;

  readonly #spec: HostSpec;
  readonly #creator: PoolMember;
  readonly #onEmpty: () => void;
  readonly #connections = new Set<Connection>();
  readonly #closing = new Map<Connection, Promise<void>>();
  readonly #waiters = new Set<Waiter>();
  /** The instance behind `sample`. It becomes the first connection. */
  #unopened: Connection | undefined;
  #downloads = 0;
  readonly #starved = new StarvedPuts((since) => this.#refuseIfStuck(since));
  /** A login needed the prompt. No connection is then opened only for speed, since it would prompt again. */
  #hasPrompted = false;
  /** The setting `connections`, or fewer once the server has refused one. */
  #maxConnections: number;

  constructor(spec: HostSpec, creator: PoolMember, onEmpty: () => void) {
    this.#spec = {
      ...spec,
      prompt: (...question) => {
        this.#hasPrompted = true;
        return spec.prompt(...question);
      },
    };
    this.#onEmpty = onEmpty;
    this.#maxConnections = spec.settings.connections;
    this.#creator = creator;
    this.#unopened = this.#create();
    this.sample = this.#unopened.protocol;
  }

  acquire(request: LeaseRequest): Promise<Lease | undefined> {
    if (this.#waiters.size === 0 && !request.isPart && !request.signal.aborted) {
      for (const connection of this.#connections)
        if (connection.state === "ready" && hasRoom(connection))
          return Promise.resolve(this.#lend(connection, request));
    }
    return new Promise((resolve, reject) => {
      request.signal.throwIfAborted();
      const dequeuing =
        <V>(settle: (value: V) => void) =>
        (value: V) => {
          this.#waiters.delete(waiter);
          unlisten();
          settle(value);
        };
      const waiter: Waiter = {
        ...request,
        since: performance.now(),
        grant: dequeuing(resolve),
        refuse: dequeuing(reject),
      };
      const unlisten = onAbort(request.signal, () => {
        waiter.refuse(request.signal.reason);
        if (this.#waiters.size === 0) for (const connection of this.#inState("opening")) this.#close(connection);
      });
      this.#waiters.add(waiter);
      this.#dispatch();
    });
  }

  /** Starts logins until there are `count` connections, for requests that are sure to come. */
  growTo(count: number, client: PoolMember): void {
    if (this.#hasPrompted || this.#inState("ready").length === 0) return;
    const added = Math.min(count, this.#maxConnections - this.#closing.size) - this.#connections.size;
    for (let index = 0; index < added; index++) void this.#open(client);
  }

  /** Gives up a client's share. With `disconnect`, the connections that nobody else has used are closed. */
  async leave(client: PoolMember, disconnect: boolean): Promise<void> {
    for (const connection of [...this.#connections]) {
      const isOwn = connection.clients.has(client) && connection.clients.size === 1;
      const isUnwanted = connection.state === "opening" ? this.#waiters.size === 0 : disconnect;
      if (isOwn && isUnwanted && connection.holders.length === 0) this.#close(connection);
      else connection.clients.delete(client);
    }
    this.#dispatch();
    await Promise.all([...this.#closing].map(([connection, closed]) => connection.clients.has(client) && closed));
  }

  /** Closes the connections that are not in use. The others close when their requests end. */
  async close(): Promise<void> {
    for (const connection of this.#inState("ready")) connection.retire();
    if (this.#waiters.size === 0) for (const connection of this.#inState("opening")) this.#close(connection);
    await Promise.all(this.#closing.values());
  }

  #create(): Connection {
    return new Connection(this.#spec, this.#creator, (retired) => retired.holders.length || this.#close(retired));
  }

  #inState(state: Connection["state"]): Connection[] {
    return [...this.#connections].filter((connection) => connection.state === state);
  }

  #dispatch(): void {
    if (this.#waiters.size === 0 && this.#connections.size > 0) return;
    const ready = this.#inState("ready");
    for (const waiter of this.#waiters) {
      const first = ready.find(hasRoom);
      if (!first) break;
      const free = waiter.isPart ? this.#forPart(ready.filter(hasRoom)) : first;
      if (free) waiter.grant(this.#lend(free, waiter));
    }
    if (this.#connections.size === 0) this.#maxConnections = this.#spec.settings.connections;
    if (this.#waiters.size > 0) this.#grow(ready);
    else if (this.#connections.size + this.#closing.size === 0) this.#onEmpty();
  }

  /** The connection with the fewest ranges on it, or none if it is better to wait for a new one. */
  #forPart(free: Connection[]): Connection | undefined {
    const best = free.reduce((least, each) => (each.parts < least.parts ? each : least));
    const mayGrow = this.#connections.size < this.#maxConnections || this.#inState("opening").length > 0;
    return best.parts > 0 && mayGrow && !this.#hasPrompted && Number.isFinite(best.capacity) ? undefined : best;
  }

  #grow(ready: Connection[]): void {
    const opening = this.#inState("opening").length;
    const parts = ready.some(hasRoom) ? this.#waiters.size : 0;
    // One login goes first, so that a wrong password is tried only once.
    const wanted = ready[0] ? parts || Math.ceil(this.#waiters.size / ready[0].capacity) : 1;
    // A connection that is closing still counts against the server's limit.
    const room = this.#maxConnections - this.#connections.size - this.#closing.size;
    const added = Math.min(wanted - opening, room);
    for (let count = 0; count < added; count++) void this.#open();

    if (!this.#isBlockedBy(this.#downloads)) return;
    for (const waiter of this.#waiters) if (waiter.yieldsToDownloads) waiter.grant(undefined);
  }

  /** Whether requests are waiting, and just this many leases hold all the connections. */
  #isBlockedBy(count: number): boolean {
    const leases = [...this.#connections].reduce((sum, { holders }) => sum + holders.length, 0);
    return (
      this.#waiters.size > 0 &&
      this.#inState("opening").length + this.#closing.size === 0 &&
      leases > 0 &&
      leases === count
    );
  }

  /** A put cannot give its connection back halfway, so a request that its data waits for would wait for ever. */
  #refuseIfStuck(starvedSince: number): void {
    const { timeout } = this.#spec.settings;
    if (!timeout || !this.#isBlockedBy(this.#starved.count)) return;
    const message =
      "every connection is held by an upload that is waiting for its data; if that data depends on this request, raise the setting connections";
    for (const { since, refuse } of this.#waiters)
      if (performance.now() - Math.max(since, starvedSince) >= timeout) refuse(new UrlError("LimitExceeded", message));
  }

  async #open(owner?: PoolMember): Promise<void> {
    let connection: Connection | undefined;
    try {
      connection = this.#unopened ?? this.#create();
      this.#unopened = undefined;
      this.#connections.add(connection);
      if (owner) connection.clients.add(owner);
      for (const { client } of this.#waiters) connection.clients.add(client);
      await connection.open();
      this.#idleOrClose(connection);
    } catch (thrown) {
      if (connection && !this.#connections.has(connection)) return;
      if (connection) this.#connections.delete(connection);
      this.#onRefused(toUrlError(thrown), connection);
      if (connection) this.#close(connection);
    }
    queueMicrotask(() => this.#dispatch());
  }

  #onRefused(error: UrlError, connection: Connection | undefined): void {
    // Servers word their limit in many ways, so any refusal of an extra connection is taken for it.
    if (this.#connections.size > 0) {
      this.#maxConnections = this.#connections.size;
      connection?.log(
        "info",
        `going on with ${this.#maxConnections} connection(s), since one more failed: ${error.message}`,
      );
    } else {
      for (const waiter of this.#waiters) waiter.refuse(error);
    }
  }

  #lend(connection: Connection, { client, isDownload, isPart }: LeaseRequest): Lease {
    if (connection.holders.length === 0) connection.setIdle(false);
    connection.holders.push(client);
    connection.clients.add(client);
    if (isDownload) this.#downloads++;
    if (isPart) connection.parts++;
    let isHeld = true;
    const release = (): void => {
      if (!isHeld) return;
      isHeld = false;
      this.#starved.forget(release);
      connection.holders.splice(connection.holders.indexOf(client), 1);
      if (isDownload) this.#downloads--;
      if (isPart) connection.parts--;
      if (connection.holders.length === 0) this.#idleOrClose(connection);
      this.#dispatch();
    };
    return {
      protocol: connection.protocol,
      release,
      isHoldingUpOthers: () => this.#isBlockedBy(this.#downloads + this.#starved.count),
      awaitSource: (chunk) => (isHeld ? this.#starved.during(release, chunk) : chunk),
    };
  }

  #idleOrClose(connection: Connection): void {
    if (connection.state === "retired") {
      this.#close(connection);
      return;
    }
    connection.setIdle(true);
  }

  #close(connection: Connection): void {
    this.#connections.delete(connection);
    if (this.#closing.has(connection)) return;
    const closed = connection.close().then(() => {
      this.#closing.delete(connection);
      this.#dispatch();
    });
    this.#closing.set(connection, closed);
  }
}
