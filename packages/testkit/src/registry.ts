import {
  defaultRegistry,
  Endpoint,
  type NetworkProtocol,
  type ProtocolFactory,
  type ProtocolRegistry,
  settingsIn,
  UrlOperator,
} from "@urlop/core";
import type { TestProtocolOptions } from "./options.ts";

/** A child of the options' registry, in which the factory of the scheme under test is wrapped. */
export function registryWith(
  options: TestProtocolOptions,
  wrap: (factory: ProtocolFactory) => ProtocolFactory,
): ProtocolRegistry {
  const { registry: parent = defaultRegistry } = options;
  const { scheme } = Endpoint.parse(options.url, options).location.origin;
  // An unknown scheme is left for the operator to report, with the names of the known ones.
  if (!parent.has(scheme)) return parent.createChild();
  const { factory, ...declared } = parent.registrationOf(scheme);
  return parent.createChild().register(scheme, wrap(factory), declared);
}

/** The object that the plugin's factory returns, with no layer over it. It is never connected. */
export function declarationOf(options: TestProtocolOptions): NetworkProtocol {
  const made: NetworkProtocol[] = [];
  const registry = registryWith(options, (factory) => (context) => {
    const protocol = factory(context);
    made.push(protocol);
    return protocol;
  });
  new UrlOperator(options.url, { ...settingsIn(options), registry }).supportedOperations();
  return made[0] ?? {};
}
