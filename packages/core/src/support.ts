import type { NetworkProtocol } from "./protocol/index.ts";

/** The operator's methods that a protocol may or may not support. */
export type OperationName = keyof typeof METHODS;

const METHODS = {
  listChildren: ["operationListChildren"],
  stat: ["operationStat", "operationListChildren"],
  get: ["operationGet"],
  put: ["operationPut"],
  mkdir: ["operationMkDir"],
  remove: ["operationRemove"],
  rename: ["operationRename"],
  setAttributes: ["operationSetAttributes"],
  symlink: ["operationSymlink"],
} as const;

/** What an operator can do with this protocol, counting what the framework fills in. */
export function operationsOf(protocol: NetworkProtocol): OperationName[] {
  return (Object.keys(METHODS) as OperationName[]).filter((name) => supports(protocol, name));
}

/** Whether an operator can do one thing with this protocol. */
export function supports(protocol: NetworkProtocol, name: OperationName): boolean {
  return METHODS[name].some((method) => typeof protocol[method] === "function");
}
