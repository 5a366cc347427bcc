export { type Fault, type FaultedRequest, faultLayer } from "./fault-layer.ts";
export type { TestProtocolOptions } from "./options.ts";
export { testProtocol } from "./test-protocol.ts";
