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

/** The counts for an upload of so many files, for their download, and for a sync with nothing to do. */
async function totalsFor(far, size, settings, count) {
  const local = writeTree(scratch(), Object.fromEntries(Array.from({ length: size }, (_, at) => [at, "text"])));
  const [back, totals] = [scratch(), []];
  for (const [from, to] of [
    [local, far],
    [far, back],
    [far, back],
  ]) {
    const registry = testRegistry();
    const log = record(registry.log$);
    await sync(from, to, { ...settings, registry, connections: 1 });
    totals.push(count(log));
    await registry.close();
  }
  return totals;
}

/**
 * What one more file costs on one connection. vsftpd ends a transfer's data and sends its 226 at the same moment. When
 * the 226 is read first, the command that follows the data seems to have waited for it. That can only add to a count,
 * while a real wait is in every run, so the least of several runs is the true figure.
 */
async function costs(url, settings = {}, count = roundTrips, runs = 1) {
  const least = async (size) => {
    const all = [];
    for (let run = 0; run < runs; run++) all.push(await totalsFor(`${url}/${size}-${run}`, size, settings, count));
    return [0, 1, 2].map((at) => Math.min(...all.map((totals) => totals[at])));
  };
  const [few, many] = [await least(4), await least(8)];
  const [up, down, idle] = [0, 1, 2].map((at) => (many[at] - few[at]) / 4);
  return { up, down, idle };
}

it.each(["vsftpd", "proftpd", "pure-ftpd"])(
  "waits on %s's control connection at most three times for a file",
  async (make) => {
    const { up, down, idle } = await costs((await startServer(make)).url, {}, roundTrips, make === "vsftpd" ? 7 : 1);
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
