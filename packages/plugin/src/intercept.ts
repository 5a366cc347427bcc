import {
  type AnyRequest,
  checkedAnswer,
  invoke,
  type Layer,
  type NetworkProtocol,
  type RequestMethod,
  type StreamMethod,
  UrlError,
  wrapRequests,
} from "@urlop/core";

/** One request on its way to a protocol. Testing `method` narrows the type of `request`. */
export type InterceptedCall = {
  [Method in RequestMethod]: {
    /** The protocol's method, such as `operationGet`. */
    readonly method: Method;
    readonly request: Parameters<NonNullable<NetworkProtocol[Method]>>[0];
    /** The root of the host, without the password. */
    readonly url: URL;
  };
}[RequestMethod];

/**
 * Makes a layer of one function, which sees every request. `next()` sends the call on, and `next(changed)` sends
 * another in its place. It gives what the method gives: an async iterable for a get or a listing, and otherwise a
 * promise. The function may be async. What it returns is the answer, and if it returns nothing, `next`'s answer stands.
 * The layer has the protocol's methods and traits.
 */
export function intercept(
  handle: (call: InterceptedCall, next: (call?: InterceptedCall) => unknown) => unknown,
): Layer {
  if (typeof handle !== "function") throw new UrlError("Parse", "intercept takes a function: (call, next) => next()");
  return (protocol, { url }) => {
    const send = (call: InterceptedCall): unknown => {
      if (!call?.request || typeof protocol[call.method] !== "function")
        throw new UrlError("Failed", "next takes nothing, or a call to a method that the protocol has");
      return invoke(protocol, call.method as StreamMethod, call.request);
    };
    const answer = async (method: RequestMethod, request: AnyRequest): Promise<unknown> => {
      const call = { method, request, url } as InterceptedCall;
      let sent: unknown;
      const own = await handle(call, (changed = call) => {
        sent = send(changed);
        // The function may be busy with something else when it fails.
        Promise.resolve(sent).catch(() => {});
        return sent;
      });
      // A function that forgets to return must not make a change seem done while it is running, or after it failed.
      return own === undefined ? sent : own;
    };
    return wrapRequests(protocol, {
      call: async (method, request) =>
        method === "connect" ? invoke(protocol, method, request) : checkedAnswer(method, await answer(method, request)),
      async *stream(method, request) {
        const values = Object(await answer(method, request));
        if (!(Symbol.asyncIterator in values || Symbol.iterator in values))
          throw new UrlError("Failed", `an interceptor must return an iterable for ${method}, such as next()`);
        yield* values;
      },
    });
  };
}
