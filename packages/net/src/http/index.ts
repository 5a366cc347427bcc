// HTTP/1.1 over the socket layers, for the web protocols and for S3. It is not node:http, which allocates and copies
// each chunk of a body, and cannot read a socket into memory that is used again.
export { HttpAgent } from "./agent.ts";
export { dateIn, describeFile, isEncoded, versionIn } from "./describe.ts";
export type { HttpBody, HttpRequest } from "./exchange.ts";
export { isHeader } from "./head.ts";
export { readRange } from "./range.ts";
export type { HttpResponse } from "./response.ts";
export { refusal, retryAfterIn } from "./status.ts";
