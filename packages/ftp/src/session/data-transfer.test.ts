import { once } from "node:events";
import { text } from "node:stream/consumers";
import { copy } from "urlop";
import { describe, expect, it } from "vitest";
import { codeOf, failure, never, operatorAt, testRegistry, textOf } from "../../../../test/support/library.ts";
import { startScriptedFtp } from "../../../../test/support/scripted-ftp.ts";
import { noise, readTree, scratch, summarise, writeTree } from "../../../../test/support/trees.ts";

const files = { a: "0123456789" };

describe("the end of a transfer", () => {
  it("is not the final reply, if that overtakes the data", async () => {
    const big = noise(5_000_000);
    const early = async (session) => {
      const data = await session.open();
      session.reply("226 Done");
      data.end(big);
    };
    const server = await startScriptedFtp({ files: { big }, on: { RETR: early } });
    expect(summarise(await operatorAt(server.url).get("big"))).toBe(summarise(big));
  });

  it.each([
    ["426 after a clean close", { RETR: (session) => session.send("01234", "426 Broken") }, "Connection"],
    ["226 for too few bytes", { RETR: (session) => session.send("01234") }, "Integrity"],
    ["226 for too many bytes", { SIZE: "213 4" }, "Integrity"],
    [
      "a short file with no reply",
      { RETR: (session) => session.send("01234", "").then(() => void session.socket.end()) },
      "Connection",
    ],
    [
      "no reply and no size",
      { SIZE: "502 No", RETR: (session) => session.send(files.a, "").then(() => void session.socket.end()) },
      "Connection",
    ],
  ])("is not %s", async (_, on, code) => {
    const server = await startScriptedFtp({ files, on });
    expect(await codeOf(operatorAt(server.url).get("a"))).toBe(code);
  });

  it("is the end of the data where sizes are known to be wrong", async () => {
    const server = await startScriptedFtp({ files, on: { SIZE: "213 99" } });
    const local = scratch();
    expect((await failure(copy(`${server.url}/a`, local, { registry: testRegistry() }))).message).toMatch(
      /checkSize=false/,
    );
    expect([readTree(local), server.sent("RETR").length]).toEqual([{}, 2]);
    await copy(`${server.url}/a`, local, { registry: testRegistry(), checkSize: false });
    expect(readTree(local)).toEqual(files);
  });

  it.each([
    ["closed", (session) => void session.socket.end()],
    ["gone silent", never],
  ])("is proved by the size if the control connection has %s", async (_, die) => {
    const server = await startScriptedFtp({
      files,
      on: {
        RETR: (session) => session.send(files.a, "").then(() => die(session)),
        STOR: (session, path) => session.receive(path).then(() => die(session)),
      },
    });
    const at = operatorAt(server.url, { timeout: "1.5s" });
    expect(await textOf(at.get("a"))).toBe(files.a);
    await at.put("b", "sent");
    expect(readTree(server.root).b).toBe("sent");
  });

  it("is not a 226 for an upload that was stored short", async () => {
    const server = await startScriptedFtp({
      files,
      on: { STOR: (session, path) => session.receive(path, { most: 2 }).then(() => "226 Stored") },
    });
    expect(
      await codeOf(copy(`${writeTree(scratch(), { a: "new data" })}/a`, server.url, { registry: testRegistry() })),
    ).toBe("Integrity");
    expect(readTree(server.root)).toEqual(files);
  });

  it("names a full disk", async () => {
    const server = await startScriptedFtp({
      on: { STOR: (session, path) => session.receive(path, { most: 2 }).then(() => "552 Exceeded storage allocation") },
    });
    expect((await failure(operatorAt(server.url).put("a", noise(20_000_000)))).message).toMatch(/no space left/);
  });

  it.each([
    ["at once", true],
    ["afterwards", false],
  ])("is found when NOOPs sent meanwhile are answered %s", async (_, atOnce) => {
    const slow = async (session) => {
      const data = await session.open();
      for (let count = 0; count < 2; count++)
        await once(server.events, "NOOP").then(() => atOnce && session.reply("200 Here"));
      data.end(files.a);
      return "226 Done";
    };
    const server = await startScriptedFtp({ files, on: { RETR: slow, NOOP: () => (atOnce ? undefined : "200 Here") } });
    const at = operatorAt(server.url, { "ftp.noopInterval": 5 });
    expect([
      await textOf(at.get("a")),
      (await at.stat("a", { followLinks: true })).size,
      server.sent("USER").length,
    ]).toEqual([files.a, 10, 1]);
  });
});

it.each([
  ["refuses", "502 No"],
  ["accepts and ignores", "350 Sure"],
])("gives the right range from a server that %s REST", async (_, REST) => {
  const at = operatorAt((await startScriptedFtp({ files, on: { REST } })).url);
  expect([await text(at.read("a", { offset: 2, length: 3 })), await text(at.read("a", { offset: 7 }))]).toEqual([
    "234",
    "789",
  ]);
});
