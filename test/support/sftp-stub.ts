import { type SftpStubOptions, startSftpStub } from "urlop/sftp-stub";
import { onTestFinished } from "vitest";

/** A stub for one test, and the settings that trust it and leave the user's own SSH files alone. */
export async function startTrustedStub(options?: SftpStubOptions) {
  const stub = await startSftpStub(options);
  onTestFinished(() => stub.close());
  return { stub, settings: { "sftp.hostKey": stub.hostKey, "sftp.configFile": "", "sftp.localKeys": false } };
}
