import fs from "node:fs";
import { Readable } from "node:stream";
import { finished } from "node:stream/promises";
import { UrlError } from "urlop";
import { describe, expect, it } from "vitest";
import { loggedIn } from "../../../../test/support/ftp-client.ts";
import { codeOf, failure } from "../../../../test/support/library.ts";
import { atFirst } from "../../../../test/support/scripted-ftp.ts";
import { noise, readTree, scratch, setTime, summarise } from "../../../../test/support/trees.ts";

const resume = { resume: true };
const FILE = noise(1_000_000);
const MIB = 2 ** 20;

/** The same bytes, but for one. */
function edited(bytes: Buffer, at: number) {
  const copy = Buffer.from(bytes);
  copy[at] ^= 1;
  return copy;
}

function* inChunks(bytes: Buffer) {
  for (let at = 0; at < bytes.length; at += 65_536) yield bytes.subarray(at, at + 65_536);
}

describe("get", () => {
  /** Sends 300,000 bytes, and hangs up. */
  const cut =
    (meanwhile = (_path: string): unknown => undefined) =>
    async (session, name) => {
      await session.send(fs.readFileSync(session.path(name)).subarray(session.offset, session.offset + 300_000), "");
      meanwhile(`${session.path(name)}`);
      session.socket.destroy();
    };

  it("logs in again after each cut, in the same directory, and fetches only the rest", async () => {
    const { client, server } = await loggedIn({ files: { "d/a": FILE }, on: { RETR: atFirst(2, cut()) } });
    const local = scratch();
    client.login("ann", "secret");
    client.cd("d");
    const [count, after] = [client.get("a", fs.createWriteStream(`${local}/a`), resume), client.pwd()];
    expect([await count, await after, readTree(local)]).toEqual([FILE.length, "/d", { a: summarise(FILE) }]);
    expect([server.sent("REST"), server.sent("PASS").at(-1)]).toEqual([["REST 298976", "REST 597952"], "PASS secret"]);
  });

  it.each([
    ["a stall", async (session) => void (await session.open()).write(FILE.subarray(0, 5000))],
    ["a broken data connection", (session) => session.send(FILE.subarray(0, 5000), "426 Broken")],
    ["a success with too few bytes", (session) => session.send(FILE.subarray(0, 5000))],
  ])("goes on after %s", async (_, fault) => {
    const { client } = await loggedIn(
      { files: { a: FILE }, on: { RETR: atFirst(1, fault) } },
      { timeout: "1s", retryFor: "20s" },
    );
    expect(summarise(await client.get("a", resume))).toBe(summarise(FILE));
  });

  it.each([
    ["refuses REST", { REST: "502 No" }],
    ["ignores REST", { REST: "350 Sure" }],
    ["has no MDTM", { MDTM: "500 No" }],
    ["has no SIZE", { SIZE: "500 No" }],
  ])("gives the right bytes from a server that %s", async (_, on) => {
    const { client } = await loggedIn({ files: { a: FILE }, on: { ...on, RETR: atFirst(1, cut()) } });
    expect(summarise(await client.get("a", resume))).toBe(summarise(FILE));
  });

  it.each([
    ["size", Buffer.concat([FILE, FILE]), 0, {}],
    ["time", edited(FILE, 9), 5000, {}],
    ["bytes, with the same size and time", noise(FILE.length, "other"), 0, {}],
    ["early byte, where there is no MDTM", edited(FILE, 9), 0, { MDTM: "500 No" }],
  ])("fails when the file has another %s after the cut", async (_, bytes, time, on) => {
    const replace = (path) => fs.writeFileSync(path, bytes) ?? setTime(path, time);
    const { client, server } = await loggedIn({ files: { a: FILE }, on: { ...on, RETR: atFirst(1, cut(replace)) } });
    setTime(`${server.root}/a`, 0);
    expect(await failure(client.get("a", resume))).toMatchObject({
      code: "Integrity",
      message: expect.stringContaining("has changed"),
    });
  });

  it("gives up when the server stays away, and does not retry a refusal", async () => {
    const { client, server } = await loggedIn(
      {
        files: { a: FILE },
        on: { RETR: (session, name, usual) => (name === "a" ? cut(() => server.stop())(session, name) : usual()) },
      },
      { retryFor: 300 },
    );
    expect([await codeOf(client.get("missing", resume)), server.sent("RETR").length]).toEqual(["NotFound", 1]);
    expect(await failure(client.get("a", resume))).toMatchObject({ code: "Connection", reason: "ConnectionRefused" });
  });
});

describe("put", () => {
  /** Stores some bytes, and hangs up. */
  const cut =
    (most: number, meanwhile = (_path: string): unknown => undefined) =>
    async (session, name) => {
      await session.receive(name, { most });
      meanwhile(`${session.path(name)}`);
      session.socket.destroy();
    };
  const verbs = (server) => server.commands.map((line) => line.split(" ")[0]).filter((verb) => /STOR|APPE/.test(verb));

  it.each([
    ["its start", FILE.subarray(0, 400_000), ["APPE"]],
    ["all of it", FILE, ["APPE"]],
    ["nothing", Buffer.alloc(0), ["STOR"]],
    ["a start that differs in one byte", edited(FILE.subarray(0, 400_000), 200_000), ["STOR"]],
    ["more", Buffer.concat([FILE, FILE]), ["STOR"]],
  ])("stores the right file where the server has %s", async (_, old, expected) => {
    for (const data of [FILE, Readable.from(inChunks(FILE))]) {
      const { client, server } = await loggedIn({ files: { a: old } });
      await client.put("a", data, resume);
      expect([readTree(server.root), verbs(server)]).toEqual([{ a: summarise(FILE) }, expected]);
    }
  });

  it("goes on after a cut, also for write", async () => {
    const { client, server } = await loggedIn({ on: { STOR: cut(300_000) } });
    await client.put("a", FILE, resume);
    await finished(client.write("b", resume).end(FILE));
    expect(readTree(server.root)).toEqual({ a: summarise(FILE), b: summarise(FILE) });
    expect(verbs(server)).toEqual(["STOR", "APPE", "STOR", "APPE"]);
  });

  it.each([
    ["refuses to append", { APPE: "451 Restart not permitted" }],
    ["appends from the start", { APPE: async (session, name) => (await session.receive(name)) ?? "226 Stored" }],
    ["lets nothing be read", { RETR: "550 Permission denied" }],
    ["has no SIZE", { SIZE: "500 No" }],
  ])("starts again on a server that %s", async (_, on) => {
    const { client, server } = await loggedIn({ on: { ...on, STOR: atFirst(1, cut(300_000)) } });
    await client.put("a", FILE, resume);
    expect(readTree(server.root)).toEqual({ a: summarise(FILE) });
  });

  it("goes on with the comparison when reading back is cut, although the server reports success", async () => {
    const RETR = atFirst(1, (session) => session.send(FILE.subarray(0, 100_000)));
    const { client, server } = await loggedIn({ files: { a: FILE.subarray(0, 400_000) }, on: { RETR } });
    await client.put("a", FILE, resume);
    expect([readTree(server.root), verbs(server), server.sent("REST")]).toEqual([
      { a: summarise(FILE) },
      ["APPE"],
      ["REST 100000"],
    ]);
  });

  it("starts again when the server shows an older version after the cut", async () => {
    const restore = (path) => fs.writeFileSync(path, edited(FILE.subarray(0, 300_000), 150_000));
    const { client, server } = await loggedIn({ on: { STOR: atFirst(1, cut(300_000, restore)) } });
    await client.put("a", FILE, resume);
    expect(readTree(server.root)).toEqual({ a: summarise(FILE) });
  });

  it("resumes a stream that is longer than what is kept of it, and fails if the part before that has changed", async () => {
    const long = noise(48 * MIB);
    const tamper = (path) => path.endsWith("b") && fs.writeFileSync(path, edited(fs.readFileSync(path), 5));
    const { client, server } = await loggedIn({ on: { STOR: cut(40 * MIB, tamper) } });
    await client.put("a", Readable.from(inChunks(long)), resume);
    expect(readTree(server.root)).toEqual({ a: summarise(long) });
    expect(await codeOf(client.put("b", Readable.from(inChunks(long)), resume))).toBe("Integrity");
    expect([await client.size("b"), server.sent("APPE")]).toEqual([40 * MIB, ["APPE a"]]);
  });

  it("does not take a source that failed for one that ended", async () => {
    const { client } = await loggedIn();
    async function* broken() {
      yield FILE;
      throw new UrlError("Connection", "the source went away", { temporary: true });
    }
    expect((await failure(client.put("a", broken(), resume))).message).toMatch(/source went away/);
  });
});

it("refuses resume with ascii, an upload's offset, or append, and a file's name in place of a stream", async () => {
  const { client, server } = await loggedIn({ files: { a: "old" } });
  expect([
    await codeOf(client.get("a", { resume: true, type: "ascii" })),
    await codeOf(client.put("a", "x", { resume: true, offset: 1 })),
    await codeOf(client.append("a", "x", resume)),
    await codeOf(client.get("a", "local" as never)),
  ]).toEqual(["Unsupported", "Parse", "Parse", "Parse"]);
  expect(readTree(server.root)).toEqual({ a: "old" });
});
