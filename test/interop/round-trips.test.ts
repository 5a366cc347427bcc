import { sync } from "urlop";
import { expect, it } from "vitest";
import { record, testRegistry } from "../support/library.ts";
import { startTrustedStub } from "../support/sftp-stub.ts";
import { scratch, writeTree } from "../support/trees.ts";
import { startServer } from "./servers.ts";
import { startWebServer } from "./web-servers.ts";

/** The longest chain of commands that each came after the answer to the one before. */
function roundTrips(log): number {
  const unanswered = [];
  let depth = 0;
  for (const { level, message } of log) {
    if (level === "command") unanswered.push(depth + 1);
    else if (level === "reply" && /^[2-5]\d\d( |$)/.test(message)) depth = unanswered.shift() ?? depth;
  }
  return depth;
}

/** What one more file costs on one connection: in an upload, in a download, and in a sync with nothing to do. */
async function costs(url, settings = {}, count = roundTrips) {
  const totals = [];
  for (const size of [4, 8]) {
    const local = writeTree(scratch(), Object.fromEntries(Array.from({ length: size }, (_, at) => [at, "text"])));
    const [far, back] = [`${url}/${size}`, scratch()];
    for (const [from, to] of [
      [local, far],
      [far, back],
      [far, back],
    ]) {
      const registry = testRegistry();
      const log = record(registry.log$);
      await sync(from, to, { ...settings, registry, connections: 1 });
      totals.push(count(log));
    }
  }
  const [up, down, idle] = [0, 1, 2].map((at) => (totals[at + 3] - totals[at]) / 4);
  return { up, down, idle };
}

it.each(["vsftpd", "proftpd", "pure-ftpd"])(
  "waits on %s's control connection at most three times for a file",
  async (make) => {
    const { up, down, idle } = await costs((await startServer(make)).url);
    expect(up).toBeLessThanOrEqual(3);
    expect(down).toBeLessThanOrEqual(2);
    expect(idle).toBe(0);
  },
);

it("sends WebDAV three requests for an upload, and one for a download", async () => {
  expect(await costs((await startWebServer("apache")).dav)).toEqual({ up: 3, down: 1, idle: 0 });
});

it("sends SFTP a fixed few requests for a file", async () => {
  const { stub, settings } = await startTrustedStub();
  // Nothing waits for the answer to a CLOSE after a read, so the last may come after the count.
  const count = () => stub.requests.splice(0).filter((request) => !request.startsWith("CLOSE")).length;
  expect(await costs(stub.url.replace(/\/$/, ""), settings, count)).toEqual({ up: 5, down: 5, idle: 0 });
});
