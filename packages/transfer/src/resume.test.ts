import { createHash } from "node:crypto";
import fs from "node:fs";
import { copy } from "urlop";
import { describe, expect, it } from "vitest";
import { codeOf, failure, never, testRegistry } from "../../../test/support/library.ts";
import { atFirst, startScriptedFtp } from "../../../test/support/scripted-ftp.ts";
import { noise, readTree, scratch, setTime, summarise, writeTree } from "../../../test/support/trees.ts";

const DATA = noise(1_000_000);
const WHOLE = { big: summarise(DATA) };
const run = (from, to, options?) => copy(from, to, { registry: testRegistry(), ...options });

const cutDownload = (count) => (session, name) => {
  const bytes = fs.readFileSync(session.path(name)).subarray(session.offset, session.offset + count);
  const isWhole = session.offset + count >= DATA.length;
  session.offset = 0;
  return session.send(bytes, isWhole ? "226 Done" : "426 Broken");
};
const cutUpload = (count) => (session, name) =>
  session.receive(name, { most: count }).then(() => void session.socket.destroy());

describe.each(["down", "up"])("an interrupted copy %s", (way) => {
  /** Leaves an old target, and a partial with 300,000 bytes. */
  async function interrupted(on = {}) {
    const [verb, cut] = way === "down" ? ["RETR", cutDownload] : ["STOR", cutUpload];
    const server = await startScriptedFtp({ on: { ...on, [verb]: atFirst(1, cut(300_000)) } });
    const local = scratch();
    const [source, target] = way === "down" ? [server.root, local] : [local, server.root];
    setTime(`${writeTree(source, { big: DATA })}/big`, "2020-01-02T03:04:05Z");
    writeTree(target, { big: "old" });
    const urls = way === "down" ? [`${server.url}/big`, local] : [`${local}/big`, server.url];
    await failure(run(...urls, { retryFor: 0 }));
    return { source, target, urls, again: () => run(...urls) };
  }

  it("keeps the old file, and the same call moves only what is missing", async () => {
    const { target, urls, again } = await interrupted();
    const url = way === "down" ? urls[0] : `file://${urls[0]}`;
    const hash = createHash("sha256")
      .update(`${url}\n1000000\n${Date.parse("2020-01-02T03:04:05Z")}`)
      .digest("hex")
      .slice(0, 16);
    expect(readTree(target)).toEqual({ big: "old", [`big.${hash}.partial`]: summarise(DATA.subarray(0, 300_000)) });
    expect([(await again()).bytes, readTree(target)]).toEqual([700_000, WHOLE]);
  });

  it("starts again if the source has changed, and clears the stale partial", async () => {
    const { source, target, again } = await interrupted();
    writeTree(source, { big: noise(1_000_000, "other") });
    expect([(await again()).bytes, readTree(target)]).toEqual([1_000_000, readTree(source)]);
  });

  it.each([
    ["refuses", "502 No"],
    ["accepts and ignores", "350 Sure"],
  ])("is completed on a server that %s an offset", async (_, REST) => {
    const { target, again } = await interrupted({ REST, APPE: "502 No" });
    await again();
    expect(readTree(target)).toEqual(WHOLE);
  });

  it.each([
    [1_000_000, 0],
    [1_000_001, 1_000_000],
  ])("with a partial of %i bytes moves %i", async (size, moved) => {
    const { target, again } = await interrupted();
    fs.writeFileSync(`${target}/${fs.readdirSync(target).find((name) => name !== "big")}`, noise(size));
    expect([(await again()).bytes, readTree(target)]).toEqual([moved, WHOLE]);
  });
});

it("appends where the server takes APPE but not REST", async () => {
  const server = await startScriptedFtp({ on: { REST: "502 No", STOR: atFirst(1, cutUpload(300_000)) } });
  await run(`${writeTree(scratch(), { big: DATA })}/big`, server.url);
  expect([readTree(server.root), server.sent("APPE").length]).toEqual([WHOLE, 1]);
});

it("goes on through any number of cuts, for as long as each try gets further", async () => {
  const server = await startScriptedFtp({ files: { big: DATA }, on: { RETR: cutDownload(100_000) } });
  const local = scratch();
  expect([(await run(`${server.url}/big`, local, { retryFor: 300 })).bytes, readTree(local)]).toEqual([
    1_000_000,
    WHOLE,
  ]);
});

it("takes up a stalled download, and one whose server was restarted", async () => {
  const stall = async (session) => (await session.open()).write(DATA.subarray(0, 100_000)) || never();
  const stalling = await startScriptedFtp({
    files: { big: DATA },
    on: { RETR: atFirst(1, (session) => stall(session).then(never)) },
  });
  const crash = async (session) => {
    await session.send(DATA.subarray(0, 100_000), "");
    crashing.stop();
    setTimeout(crashing.restart, 200);
  };
  const crashing = await startScriptedFtp({ files: { big: DATA }, on: { RETR: atFirst(1, crash) } });
  for (const server of [stalling, crashing]) {
    const local = scratch();
    expect([
      (await run(`${server.url}/big`, local, { timeout: 1000, retryFor: "20s" })).bytes,
      readTree(local),
    ]).toEqual([1_000_000, WHOLE]);
  }
});

it("gives up on a whole tree at once when its host is gone, but not for one file that always breaks", async () => {
  const files = Object.fromEntries(Array.from({ length: 30 }, (_, at) => [`d/${at}`, "x"]));
  const picky = await startScriptedFtp({
    files,
    on: { RETR: (session, name, usual) => (name === "/d/0" ? void session.socket.destroy() : usual()) },
  });
  expect((await failure(run(`${picky.url}/d`, scratch(), { retryFor: 0, connections: 1 }))).summary).toMatchObject({
    files: 29,
    failures: { length: 1 },
  });
  const dying = await startScriptedFtp({ files, on: { RETR: () => dying.stop() } });
  expect((await failure(run(`${dying.url}/d`, scratch(), { retryFor: 0, connections: 1 }))).summary).toMatchObject({
    files: 0,
    failures: [{ code: "Connection" }],
  });
});

it("does not retry a permanent refusal", async () => {
  const server = await startScriptedFtp({ files: { big: DATA }, on: { RETR: "550 Permission denied" } });
  expect([await codeOf(run(`${server.url}/big`, scratch())), server.sent("RETR").length]).toEqual([
    "PermissionDenied",
    1,
  ]);
});

it("never copies a partial, and clears only those of the files that arrive", async () => {
  const mark = ".0123456789abcdef.partial";
  const root = writeTree(scratch(), {
    "from/a": "a",
    [`from/b${mark}`]: "p",
    "from/c.partial": "c",
    [`to/a${mark}`]: "stale",
    [`to/z${mark}`]: "another's",
  });
  await run(`${root}/from/.`, `${root}/to`);
  expect(readTree(`${root}/to`)).toEqual({ a: "a", "c.partial": "c", [`z${mark}`]: "another's" });
});

it("shortens a long name's partial by whole characters", async () => {
  const name = "é".repeat(127);
  const server = await startScriptedFtp();
  await run(`${writeTree(scratch(), { [name]: "x" })}/${name}`, server.url);
  expect([server.sent("STOR"), readTree(server.root)]).toEqual([
    [expect.stringMatching(/^STOR \/é{115}\.[0-9a-f]{16}\.partial$/)],
    { [name]: "x" },
  ]);
});

it.each([
  ["keeps", false, 700_000],
  ["empties", true, 1_700_000],
])("resumes by REST where APPE is refused, and sees whether the server %s the file", async (_, empties, moved) => {
  let attempts = 0;
  const STOR = (session, name, usual) => {
    if (empties && session.offset > 0) fs.truncateSync(session.path(name));
    return ++attempts === 1 ? cutUpload(300_000)(session, name) : usual();
  };
  const [server, local] = [
    await startScriptedFtp({ on: { APPE: "502 No", STOR } }),
    writeTree(scratch(), { big: DATA }),
  ];
  await failure(run(`${local}/big`, server.url, { retryFor: 0 }));
  expect([(await run(`${local}/big`, server.url)).bytes, readTree(server.root)]).toEqual([moved, WHOLE]);
});

it("sends a file whole to a server that fails its resumption with no reason", async () => {
  const refuse = (session, _, usual) => (session.offset ? session.reply("552 Illegal seek") : usual());
  let isFirst = true;
  const STOR = (session, name, usual) => (isFirst ? cutUpload(300_000) : refuse)(session, name, usual);
  const server = await startScriptedFtp({ on: { STOR, APPE: "552 Illegal seek" } });
  const source = `${writeTree(scratch(), { big: DATA })}/big`;
  await failure(run(source, server.url, { retryFor: 0 }));
  isFirst = false;
  await run(source, server.url);
  expect(readTree(server.root)).toEqual(WHOLE);
});

describe("a partial in the short form", () => {
  const name = `${"long-".repeat(11)}name.bin`;
  /** As version 3 of the format has it: the name's first 29 bytes, and 8 digits of its SHA-256. */
  const stem = "long-long-long-long-long-long-e510048d";
  const tooLong = (session, path) =>
    path.replace(/.*\//, "").length > name.length ? session.reply("553 Could not create file.") : session.receive(path);

  it("is written where the usual one is too long, and resumed by the next run", async () => {
    const STOR = (session, path) => (path.includes(stem) ? cutUpload(300_000) : tooLong)(session, path);
    const server = await startScriptedFtp({ files: { [name]: "old" }, on: { STOR } });
    const source = `${writeTree(scratch(), { [name]: DATA })}/${name}`;
    await failure(run(source, server.url, { retryFor: 0 }));
    expect(fs.readdirSync(server.root).sort()).toEqual([
      expect.stringMatching(new RegExp(`^${stem}\\.[0-9a-f]{16}\\.partial$`)),
      name,
    ]);
    expect([(await run(source, server.url)).bytes, readTree(server.root)]).toEqual([700_000, { [name]: WHOLE.big }]);
  });
});
