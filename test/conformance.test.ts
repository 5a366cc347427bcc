import { tmpdir } from "node:os";
import { FileSystem } from "ftp-srv";
import { testProtocol } from "urlop/testkit";
import { onTestFinished, vi } from "vitest";
import { startFtpSrv } from "./support/ftp-srv.ts";
import { startTrustedStub } from "./support/sftp-stub.ts";
import { scratch } from "./support/trees.ts";

// The interoperability tests run the same suite with its default, larger size.
const largeSize = 8 * 1024 * 1024;

/** After a refused STOR, ftp-srv unlinks the name, and leaves the failure of that as an unhandled rejection. */
function keepFtpSrvFromUnlinking() {
  const { write } = FileSystem.prototype;
  const spy = vi.spyOn(FileSystem.prototype, "write").mockImplementation(function (...request) {
    const opened = write.apply(this, request);
    opened.stream.removeAllListeners("error").on("error", () => {});
    return opened;
  });
  onTestFinished(() => spy.mockRestore());
}

testProtocol({ url: tmpdir(), largeSize, setUp: async () => ({ url: scratch() }) });

testProtocol({ url: "mem://conformance/", largeSize });

testProtocol({
  url: "ftp://127.0.0.1/",
  largeSize,
  async setUp() {
    keepFtpSrvFromUnlinking();
    return { url: (await startFtpSrv()).url };
  },
  // ftp-srv drops quotes from a command, and reads a backslash as a slash.
  canHold: (name) => !/["\\]/.test(name),
});

testProtocol({
  url: "sftp://127.0.0.1/",
  largeSize,
  async setUp() {
    const { stub, settings } = await startTrustedStub();
    return { url: stub.url, ...settings };
  },
});
