import {
  type AnyRequest,
  invoke,
  type NetworkProtocol,
  type ProtocolContext,
  type ProtocolTraits,
  type RequestMethod,
  UrlError,
  wrapRequests,
} from "@urlop/core";

/** A protocol whose code is loaded on first use. What it supports is stated here, so that asking loads nothing. */
export interface LazyProtocol<Context extends ProtocolContext> {
  /** Its request methods, such as `operationGet`. */
  methods: readonly RequestMethod[];
  /** Its traits. Those of the loaded object are not read. */
  traits?: ProtocolTraits | ((context: Context) => ProtocolTraits);
  /** Imports the code, and gives the factory. It is called each time that an instance connects. */
  load(): Promise<(context: Context) => NetworkProtocol>;
}

/** A factory that loads the real one when an instance first connects. */
export function lazyFactory<Context extends ProtocolContext>(
  lazy: LazyProtocol<Context>,
): (context: Context) => NetworkProtocol {
  const { methods, traits } = lazy;
  const shape: NetworkProtocol = Object.fromEntries(methods.map((method) => [method, () => {}]));
  return (context) => {
    let real: NetworkProtocol = {};
    return {
      ...wrapRequests(shape, {
        call: (method, request: AnyRequest) => invoke(real, method, request),
        stream: (method, request: AnyRequest) => invoke(real, method, request),
      }),
      traits: typeof traits === "function" ? traits(context) : traits,
      async connect(request) {
        const factory = await lazy.load();
        request.signal.throwIfAborted();
        real = factory(context);
        const missing = methods.find((method) => typeof real[method] !== "function");
        if (missing) throw new UrlError("Failed", `the plugin lists ${missing} in its methods, but does not have it`);
        await real.connect?.(request);
      },
      close: () => real.close?.(),
      ref: () => real.ref?.(),
      unref: () => real.unref?.(),
    };
  };
}
