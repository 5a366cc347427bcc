export { DavProtocol } from "./dav/protocol.ts";
export { WebProtocol } from "./web/protocol.ts";
