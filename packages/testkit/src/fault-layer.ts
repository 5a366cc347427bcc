import { type AnyRequest, invoke, type Layer, sliced, UrlError, unlessAborted, wrapRequests } from "@urlop/core";

/** What goes wrong with one request. */
export interface Fault {
  /**
   * - `error`: it fails before it does anything.
   * - `lateError`: it does its work, and then fails.
   * - `cut`: a get, put or listing fails partway.
   * - `short`: a get or put loses its end in silence, and a listing ends as incomplete.
   * - `hang`: it never answers, until it is stopped.
   */
  kind: "error" | "lateError" | "cut" | "short" | "hang";
  /** How many bytes or entries pass first. The default is 0. */
  after?: number;
  /** The default is a temporary `Connection` error. */
  error?: Error;
  /** Called as it strikes. */
  onStrike?(): void;
}

/** A request that may be given a fault. */
export interface FaultedRequest {
  /** Such as `operationGet`. */
  method: string;
  path: string;
}

/** A layer that asks `choose` about each request, and breaks it as told. Add it with `registry.use`. */
export function faultLayer(choose: (request: FaultedRequest) => Fault | undefined): Layer {
  function strike(fault: Fault): never {
    fault.onStrike?.();
    throw fault.error ?? new UrlError("Connection", "an injected fault", { temporary: true });
  }

  async function begin(
    method: string,
    { path = "", signal }: AnyRequest,
    isPartway: boolean,
  ): Promise<Fault | undefined> {
    const fault = choose({ method, path });
    if (fault?.kind === "hang") {
      fault.onStrike?.();
      await unlessAborted(new Promise(() => {}), signal);
    }
    return fault && (fault.kind === "error" || (fault.kind !== "lateError" && !isPartway)) ? strike(fault) : fault;
  }

  async function* bytes(chunks: AsyncIterable<Uint8Array>, fault: Fault): AsyncGenerator<Uint8Array> {
    yield* sliced(chunks, { length: fault.after ?? 0 });
    if (fault.kind === "cut") strike(fault);
    fault.onStrike?.();
  }

  async function* entries(listing: AsyncIterable<unknown>, fault: Fault): AsyncGenerator<unknown> {
    let left = fault.after ?? 0;
    for await (const entry of listing) {
      if (left-- === 0) break;
      yield entry;
    }
    // A listing that ended early in silence could not be told from a whole one, by urlop or by anything else.
    strike(fault.kind === "short" ? { error: new UrlError("Parse", "the listing is incomplete"), ...fault } : fault);
  }

  return (protocol) =>
    wrapRequests(protocol, {
      async call(method, request) {
        const fault = await begin(method, request, request.data !== undefined);
        const isPartway = fault && fault.kind !== "lateError" && request.data;
        const answer = await invoke(
          protocol,
          method,
          isPartway ? { ...request, size: undefined, data: bytes(isPartway, fault) } : request,
        );
        return fault?.kind === "lateError" ? strike(fault) : answer;
      },
      async *stream(method, request) {
        const fault = await begin(method, request, true);
        const values = invoke(protocol, method, request);
        if (!fault || fault.kind === "lateError") yield* values;
        else
          yield* method === "operationGet" ? bytes(values as AsyncIterable<Uint8Array>, fault) : entries(values, fault);
        if (fault?.kind === "lateError") strike(fault);
      },
    });
}
