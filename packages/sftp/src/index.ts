export { SftpProtocol } from "./protocol.ts";
