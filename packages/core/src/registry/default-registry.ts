import type { NestedContext, NetworkProtocol, ProtocolFactory } from "../protocol/index.ts";
import { ProtocolRegistry, type RegisterOptions } from "./registry.ts";

// A plugin may import another installed copy of urlop than its host does. Both must find the same registry.
const KEY = Symbol.for("urlop.defaultRegistry");
const shared = globalThis as { [KEY]?: ProtocolRegistry };
shared[KEY] ??= new ProtocolRegistry();

/** The registry that is used where the options name no other. */
export const defaultRegistry: ProtocolRegistry = shared[KEY];

/** Adds a nested protocol, whose URLs have the form `scheme:INNER!/path`, to the default registry. */
export function registerNetworkProtocol(
  scheme: string,
  factory: (context: NestedContext) => NetworkProtocol,
  options: RegisterOptions & { nested: true },
): void;
/** Adds a protocol to the default registry. */
export function registerNetworkProtocol(scheme: string, factory: ProtocolFactory, options?: RegisterOptions): void;
export function registerNetworkProtocol(
  scheme: string,
  factory: (context: NestedContext) => NetworkProtocol,
  options?: RegisterOptions,
): void {
  defaultRegistry.register(scheme, factory as ProtocolFactory, options);
}
