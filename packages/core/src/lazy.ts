import { intercept, invoke, type RequestMethod } from "./layers/intercept.ts";
import type { NetworkProtocol, ProtocolFactory, ProtocolTraits } from "./protocol.ts";
import type { ResolvedSettings } from "./settings/settings.ts";

/** The methods of a protocol that is a whole file system, short of making links. */
export const FILE_SYSTEM_METHODS: readonly RequestMethod[] = [
  "operationListChildren",
  "operationGet",
  "operationPut",
  "operationMkDir",
  "operationRemove",
  "operationRename",
  "operationStat",
  "operationSetAttributes",
  "operationRealPath",
];

/** What must be known of a protocol before its code is loaded. */
export interface ProtocolOutline {
  methods: readonly RequestMethod[];
  traits(settings: ResolvedSettings): ProtocolTraits;
}

/** A factory that loads the real one when an instance first connects. */
export function lazyProtocol(
  { methods, traits }: ProtocolOutline,
  load: () => Promise<ProtocolFactory>,
): ProtocolFactory {
  const shape: NetworkProtocol = Object.fromEntries(methods.map((method) => [method, () => {}]));
  return (context) => {
    let real: NetworkProtocol = {};
    return {
      ...intercept(shape, {
        call: (method, request) => invoke(real, method, request),
        stream: (method, request) => invoke(real, method, request),
      }),
      traits: traits(context.settings),
      async connect(request) {
        const factory = await load();
        request.signal.throwIfAborted();
        real = factory(context);
        await real.connect?.(request);
      },
      close: () => real.close?.(),
      ref: () => real.ref?.(),
      unref: () => real.unref?.(),
    };
  };
}
