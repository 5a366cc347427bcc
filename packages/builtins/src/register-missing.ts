import { ProtocolRegistry } from "@urlop/core";

type Plugin = (registry: ProtocolRegistry) => ProtocolRegistry;

/** Adds the plugins' protocols. A scheme that is taken, as by another installed copy of urlop, is left as it is. */
export function registerMissing(registry: ProtocolRegistry, plugins: Plugin[]): void {
  const offered = plugins.reduce((all, plugin) => plugin(all), new ProtocolRegistry());
  for (const scheme of offered.schemes().filter((each) => !registry.has(each))) {
    const { factory, ...options } = offered.registrationOf(scheme);
    registry.register(scheme, factory, options);
  }
}
