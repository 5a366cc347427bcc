import { unlessAborted } from "../abort.ts";
import { hasCode, UrlError } from "../error.ts";
import type { NetworkProtocol } from "../protocol/index.ts";
import { TimeSlice } from "../time-slice.ts";
import { toUrlError } from "../to-url-error.ts";
import { checkedAnswer, chunkCheck, listingCheck, protocolViolation } from "./answers.ts";
import { type AnyRequest, invoke, tapData, wrapRequests } from "./wrap.ts";

/** How long a stopped request gets to close its files, before the guard stops waiting for it. */
const GRACE_MS = 40;

/** Tells the guard's owner how a request ended badly. */
export interface GuardListener {
  /** A request did not run to its end, so the connection may be in the middle of an answer. */
  interrupted(): void;
  /** The instance cannot be trusted with another request. */
  broken(): void;
}

/** Holds a plugin to the interface: it ends when stopped, fails only with a UrlError, and gives only valid answers. */
export function guardLayer(protocol: NetworkProtocol, listener: GuardListener): NetworkProtocol {
  function failure(thrown: unknown, signal: AbortSignal): UrlError {
    const error = signal.aborted ? signal.reason : thrown;
    if (!(error instanceof UrlError) || hasCode(error, "Connection", "Timeout")) listener.broken();
    else if (signal.aborted) listener.interrupted();
    return toUrlError(error);
  }

  async function put(request: AnyRequest, source: AsyncIterable<Uint8Array>): Promise<unknown> {
    let bytes = 0;
    let ended = false;
    let sourceError: UrlError | undefined;
    const data = tapData(source, async (iterator) => {
      try {
        request.signal.throwIfAborted();
        const step = await unlessAborted(iterator.next(), request.signal);
        if (step.done) ended = true;
        else bytes += step.value.length;
        return step;
      } catch (error) {
        sourceError = toUrlError(error);
        listener.interrupted();
        throw sourceError;
      }
    });
    const answer = await unlessAborted(invoke(protocol, "operationPut", { ...request, data }), request.signal, GRACE_MS)
      // If reading the data failed, that is the error to report, even if the protocol hid it or wrapped it.
      .catch((error: unknown) => Promise.reject(sourceError ?? error));
    if (!ended && !sourceError && bytes + (request.offset ?? 0) === request.size)
      await data[Symbol.asyncIterator]().next();
    if (sourceError) throw sourceError;
    if (!ended) throw protocolViolation("operationPut", "returned before it had read all the data");
    return answer;
  }

  return wrapRequests(protocol, {
    async call(method, request) {
      const { signal, data } = request;
      signal.throwIfAborted();
      try {
        const answer = await (data
          ? put(request, data)
          : unlessAborted(invoke(protocol, method, request), signal, GRACE_MS));
        return checkedAnswer(method, answer);
      } catch (error) {
        throw failure(error, signal);
      }
    },

    async *stream(method, request) {
      const { signal } = request;
      signal.throwIfAborted();
      const check = method === "operationGet" ? chunkCheck : listingCheck();
      const slice = new TimeSlice();
      let iterator: AsyncIterator<unknown> | undefined;
      let suspended = false;
      try {
        iterator = iteratorOf(method, invoke(protocol, method, request));
        for (;;) {
          suspended = false;
          const step = await unlessAborted(iterator.next(), signal, GRACE_MS);
          suspended = !step.done;
          // A generator may answer a stop by returning, which must not be taken for the end of the data.
          signal.throwIfAborted();
          if (step.done) break;
          const value = check.accept(step.value);
          if (value !== undefined) yield value;
          if (slice.isOver) await slice.yieldTurn();
          signal.throwIfAborted();
        }
        check.end?.();
      } catch (error) {
        throw failure(error, signal);
      } finally {
        const closing = (async () => iterator?.return?.())().catch(() => listener.broken());
        if (suspended) {
          listener.interrupted();
          await unlessAborted(closing, signal, GRACE_MS).catch(() => listener.broken());
        }
      }
    },
  });
}

function iteratorOf(method: string, answer: unknown): AsyncIterator<unknown> {
  const iterable = Object(answer);
  const open = iterable[Symbol.asyncIterator] ?? iterable[Symbol.iterator];
  if (typeof open === "function" && typeof answer === "object") return open.call(iterable);
  // An async function in place of an async generator: its rejection must not go unhandled as well.
  Promise.resolve(answer).catch(() => {});
  throw protocolViolation(method, "must return an async iterable; declare it as an async generator");
}
