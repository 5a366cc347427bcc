import { tmpdir } from "node:os";
import { testProtocol } from "urlop/testkit";
import { startFtpSrv } from "./support/ftp-srv.ts";
import { startTrustedStub } from "./support/sftp-stub.ts";
import { scratch } from "./support/trees.ts";

// The interoperability tests run the same suite with its default, larger size.
const largeSize = 8 * 1024 * 1024;

testProtocol({ url: tmpdir(), largeSize, setUp: async () => ({ url: scratch() }) });

testProtocol({ url: "mem://conformance/", largeSize });

testProtocol({
  url: "ftp://127.0.0.1/",
  largeSize,
  setUp: async () => ({ url: (await startFtpSrv()).url }),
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
