import type { GetRequest, NetworkProtocol, ProtocolRequest, PutRequest } from "../protocol/index.ts";

/** The requests that yield many values. */
const STREAM_METHODS = ["operationListChildren", "operationGet"] as const;

/** The requests that have one answer. */
const CALL_METHODS = [
  "operationPut",
  "operationMkDir",
  "operationRemove",
  "operationRename",
  "operationStat",
  "operationSetAttributes",
  "operationSymlink",
  "operationRealPath",
  "operationTimes",
  "operationChecksum",
  "operationSignedUrl",
  "operationOffer",
  "operationAccept",
] as const;

export const REQUEST_METHODS: readonly RequestMethod[] = [...STREAM_METHODS, ...CALL_METHODS];

export type StreamMethod = (typeof STREAM_METHODS)[number];
export type CallMethod = (typeof CALL_METHODS)[number];
export type RequestMethod = StreamMethod | CallMethod;

/** Any request, `connect` included. Only a put has `data`. */
export type AnyRequest = Omit<ProtocolRequest, "path"> & Partial<PutRequest> & Pick<GetRequest, "reuseChunks">;

/** Two functions that stand in for all of a protocol's request methods. */
export interface RequestHandlers {
  call(method: CallMethod | "connect", request: AnyRequest): Promise<unknown>;
  stream(method: StreamMethod, request: AnyRequest): AsyncIterable<unknown>;
}

/** Calls a method of a protocol by its name. */
export function invoke(protocol: NetworkProtocol, method: StreamMethod, request: AnyRequest): AsyncIterable<unknown>;
export function invoke(
  protocol: NetworkProtocol,
  method: CallMethod | "connect",
  request: AnyRequest,
): Promise<unknown>;
export function invoke(protocol: NetworkProtocol, method: RequestMethod | "connect", request: AnyRequest): unknown {
  return (protocol[method] as (request: AnyRequest) => unknown).call(protocol, request);
}

/** A plain object with the same methods and traits as `protocol`, whose requests go to `handlers`. */
export function wrapRequests(protocol: NetworkProtocol, handlers: RequestHandlers): NetworkProtocol {
  const { traits } = protocol;
  // A list of its own is how a layer says that it passes those fields on.
  const wrapped: Record<string, unknown> = {
    traits: traits?.putOptions ? { ...traits, putOptions: [...traits.putOptions] } : traits,
  };
  const has = (method: keyof NetworkProtocol): boolean => typeof protocol[method] === "function";
  for (const method of STREAM_METHODS.filter(has)) {
    wrapped[method] = (request: AnyRequest) => handlers.stream(method, request);
  }
  for (const method of [...CALL_METHODS, "connect" as const].filter(has)) {
    wrapped[method] = (request: AnyRequest) => handlers.call(method, request);
  }
  for (const method of (["close", "ref", "unref"] as const).filter(has)) wrapped[method] = () => protocol[method]?.();
  return wrapped;
}

/** Passes on a put's data, running each pull through `pull`. Breaking out of a loop over the result does not close the source. */
export function tapData(
  data: AsyncIterable<Uint8Array>,
  pull: (source: AsyncIterator<Uint8Array>) => Promise<IteratorResult<Uint8Array>>,
): AsyncIterable<Uint8Array> {
  let source: AsyncIterator<Uint8Array> | undefined;
  const next = (): Promise<IteratorResult<Uint8Array>> => {
    source ??= data[Symbol.asyncIterator]();
    return pull(source);
  };
  return { [Symbol.asyncIterator]: () => ({ next }) };
}
