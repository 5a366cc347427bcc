export { fileProtocol } from "./file.ts";
export { loadMemProtocol } from "./mem.ts";
