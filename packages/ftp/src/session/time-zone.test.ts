import fs from "node:fs";
import { sync } from "urlop";
import { describe, expect, it } from "vitest";
import { operatorAt, testRegistry } from "../../../../test/support/library.ts";
import { startScriptedFtp, unixLine } from "../../../../test/support/scripted-ftp.ts";
import { scratch, setTime, writeTree } from "../../../../test/support/trees.ts";

const HOUR = 3_600_000;
const RECENT = Math.floor(Date.now() / 1000) * 1000 - 48 * HOUR;
const SETTINGS = { "ftp.utcOffset": "-05:00" };
const stamp = (time: number) => new Date(time).toISOString().replace(/\D/g, "").slice(0, 14);

/** A server of no known make. Each of the three commands is this many hours ahead of UTC. */
async function serve(times: Record<string, number | string>, { list = -5, mdtm = -5, mfmt = 0 } = {}) {
  const server = await startScriptedFtp({
    files: Object.fromEntries(Object.keys(times).map((name) => [name, "text"])),
    on: {
      LIST: (session) =>
        session.send(
          session
            .entries()
            .map(({ name, stats }) =>
              unixLine(name, { size: stats.size, mtime: new Date(stats.mtimeMs + list * HOUR) }),
            )
            .join(""),
        ),
      MDTM: (session, name) => `213 ${stamp(fs.statSync(session.path(name)).mtimeMs + mdtm * HOUR)}`,
      async MFMT(session, argument, usual) {
        const reply = await usual();
        const path = `${session.path(argument.slice(15))}`;
        setTime(path, fs.statSync(path).mtimeMs - mfmt * HOUR);
        return reply;
      },
    },
  });
  for (const [name, time] of Object.entries(times)) setTime(`${server.root}/${name}`, time);
  return server;
}

const timeOf = async (operator, name) => (await operator.stat(name, { followLinks: true })).modified;

describe.each([
  ["local time", -5],
  ["UTC", 0],
])("with an offset given, and MDTM in %s,", (_, mdtm) => {
  it.each([
    ["is recent", { a: RECENT }],
    ["has a name that starts with a digit", { "20240101 a": RECENT }],
    ["is old, and beside a recent one", { a: "2020-03-04T12:00:00Z", b: RECENT }],
    [
      "is old, and beside one from near midnight",
      { a: "2020-03-04T12:00:00Z", b: "2020-03-04T02:00:00Z", c: "2020-03-04T06:00:00Z" },
    ],
  ])("a file has its true time if it %s", async (_, times) => {
    const [[name, time]] = Object.entries(times);
    const { url } = await serve(times, { mdtm });
    expect(await timeOf(operatorAt(url, SETTINGS), name)).toEqual(new Date(time));
  });

  it("a directory that showed nothing is looked at again once it has a recent file", async () => {
    const server = await serve({ a: "2020-03-04T17:00:00Z" }, { mdtm });
    const operator = operatorAt(server.url, SETTINGS);
    await timeOf(operator, "a");
    const listings = server.sent("LIST").length;
    await timeOf(operator, "a");
    expect(server.sent("LIST").length).toBe(listings);
    setTime(`${server.root}/a`, RECENT);
    expect(await timeOf(operator, "a")).toEqual(new Date(RECENT));
  });
});

it.each([0, -5])("settles a sync where MDTM is local and MFMT is %i hours ahead of UTC", async (mfmt) => {
  const [server, from] = [await serve({}, { mfmt }), writeTree(scratch(), { a: "text" })];
  setTime(`${from}/a`, RECENT);
  const run = () => sync(from, server.url, { ...SETTINGS, registry: testRegistry() });
  expect([(await run()).files, fs.statSync(`${server.root}/a`).mtimeMs, (await run()).files]).toEqual([1, RECENT, 0]);
});

it("does not take a date from summer time for a sign that MDTM is local", async () => {
  const time = "2020-07-04T04:30:00Z";
  const { url } = await serve({ a: time }, { list: -4, mdtm: 0 });
  expect(await timeOf(operatorAt(url, SETTINGS), "a")).toEqual(new Date(time));
});

it("lists nothing for a file's time where no offset is given", async () => {
  const server = await serve({ a: RECENT }, { mdtm: 0 });
  expect([await timeOf(operatorAt(server.url), "a"), server.sent("LIST")]).toEqual([new Date(RECENT), []]);
});
