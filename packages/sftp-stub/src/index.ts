export { startSftpStub } from "./start.ts";
export type { SftpFaults, SftpLoginMethod, SftpStub, SftpStubOptions } from "./types.ts";
