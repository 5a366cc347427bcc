import {
  type Endpoint,
  type GetRequest,
  type Location,
  type NetworkProtocol,
  type ProtocolFactory,
  type ProtocolRequest,
  type PutReceipt,
  type PutRequest,
  tapData,
  toUrlError,
} from "@urlop/core";
import { collect } from "./data.ts";
import { Unobservable } from "./rule.ts";

/** An instance that has the methods which the rule needs. */
export type Instance = Required<NetworkProtocol>;

type Borrower = (instance: Instance, request: ProtocolRequest) => Promise<void>;

/**
 * Reaches the plugin's own instance, below the layers that drop traits and request fields. It sends a get down the
 * stack and takes it over at the bottom. So the pool connects and closes the instance as usual, and the path is the
 * one that the layers have made of it.
 */
export class RawAccess {
  readonly #borrowers: Borrower[] = [];
  readonly #locate: (path: string) => { endpoint: Endpoint; location: Location; signal: AbortSignal };

  constructor(locate: (path: string) => { endpoint: Endpoint; location: Location; signal: AbortSignal }) {
    this.#locate = locate;
  }

  /** Wraps a factory, so that its instances can be borrowed. */
  install(factory: ProtocolFactory): ProtocolFactory {
    const borrowers = this.#borrowers;
    return (context) => {
      const instance = factory(context) as Instance;
      if (!instance.operationGet) return instance;
      async function* operationGet(request: GetRequest): AsyncGenerator<Uint8Array> {
        const borrower = borrowers.shift();
        const { path, signal, heartbeat, link } = request;
        if (borrower) await borrower(instance, { path, signal, heartbeat, ...(link && { link }) });
        else yield* instance.operationGet(request);
      }
      return { ...instance, operationGet };
    };
  }

  /** Lends a connected instance to `work`, with the fields that every request for `path` has. */
  async borrow<T>(path: string, work: (instance: Instance, request: ProtocolRequest) => Promise<T>): Promise<T> {
    const { endpoint, location, signal } = this.#locate(path);
    let outcome: PromiseSettledResult<T> | undefined;
    const borrower: Borrower = async (instance, request) => {
      [outcome] = await Promise.allSettled([work(instance, request)]);
      // The pool replaces an instance that throws anything but a UrlError.
      if (outcome.status === "rejected") throw new Error("the instance may be in the middle of a request");
    };
    this.#borrowers.push(borrower);
    const [carrier] = await Promise.allSettled([collect(endpoint.get(location, { signal }))]);
    if (this.#borrowers.includes(borrower)) this.#borrowers.splice(this.#borrowers.indexOf(borrower), 1);
    if (outcome?.status === "fulfilled") return outcome.value;
    if (outcome) throw toUrlError(outcome.reason);
    throw carrier.status === "rejected" ? carrier.reason : new Unobservable("a layer answers gets by itself");
  }

  get(path: string, fields: Partial<GetRequest> = {}): Promise<Buffer> {
    return this.borrow(path, (instance, request) =>
      collect(instance.operationGet({ ...request, ...fields }), request.heartbeat),
    );
  }

  put(path: string, data: AsyncIterable<Uint8Array>, fields: Partial<PutRequest> = {}): Promise<PutReceipt> {
    return this.borrow(path, async (instance, request) => {
      const beating = tapData(data, (source) => {
        request.heartbeat?.();
        return source.next();
      });
      return Object(await instance.operationPut({ ...request, ...fields, data: beating }));
    });
  }
}
