export { loadS3Protocol } from "./protocol.ts";
