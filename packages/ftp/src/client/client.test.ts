import fs from "node:fs";
import { Readable, Writable } from "node:stream";
import { expect, it } from "vitest";
import { loggedIn } from "../../../../test/support/ftp-client.ts";
import { codeOf, failure, namesOf, record, textOf } from "../../../../test/support/library.ts";
import { noise, readTree, scratch } from "../../../../test/support/trees.ts";

it("does each command", async () => {
  const { server, client } = await loggedIn({ on: { SITE: "200 Done" } });
  const [infos, time] = [record(client.listInfo$), new Date("2011-12-13T14:15:16Z")];
  client.mkdir("d");
  client.put("d/a", "01234");
  client.append("d/a", Readable.from(["567", "89"]));
  client.put("d/a", "xy", { offset: 4 });
  client.rename("d/a", "d/b");
  client.setModifiedTime("d/b", time);
  client.chmod("d/b", 0o40);
  expect([
    await client.size("d/b"),
    await client.modifiedTime("d/b"),
    await textOf(client.get("d/b", { offset: 3 })),
  ]).toEqual([10, time, "3xy6789"]);
  expect([await namesOf(client.list("d")), await client.nameList("d"), await client.pwd(), infos.length]).toEqual([
    ["b"],
    ["b"],
    "/",
    1,
  ]);
  expect([
    await client.cd("d"),
    await client.cdUp(),
    await client.system(),
    (await client.site("IDLE 5")).code,
  ]).toEqual(["/d", "/", "UNIX Type: L8", 200]);
  client.remove("d/b");
  await client.rmdir("d");
  expect([readTree(server.root), server.sent("SITE")]).toEqual([{}, ["SITE CHMOD 040 d/b", "SITE IDLE 5"]]);
  for (const method of ["get", "cd", "size", "remove"])
    expect(await codeOf(client[method]("missing"))).toBe("NotFound");
});

it("takes a refusal of a raw command for a result, and refuses two commands in one", async () => {
  const { client, server } = await loggedIn({});
  const [replies, log] = [record(client.rawCommandReply$), record(client.log$)];
  const [bogus, next] = [client.rawCommand("BOGUS"), client.rawCommand("pass hunter2")];
  expect([await bogus, await next]).toEqual(replies);
  expect([replies[0], JSON.stringify(log).includes("hunter2")]).toEqual([
    { code: 500, text: "Unknown command", lines: ["500 Unknown command"] },
    false,
  ]);
  expect([await codeOf(client.rawCommand("NOOP\r\nDELE a")), server.sent("DELE")]).toEqual(["InvalidUrl", []]);
});

it("converts line ends for ASCII, and goes back to binary", async () => {
  const { client, server } = await loggedIn({});
  await client.put("a", "x\ny\n", { type: "ascii" });
  expect([
    readTree(server.root).a,
    await textOf(client.get("a", { type: "ascii" })),
    await textOf(client.get("a")),
  ]).toEqual(["x\r\ny\r\n", "x\ny\n", "x\r\ny\r\n"]);
});

it("gets into a stream, and stays usable when that stream fails", async () => {
  const { client } = await loggedIn({ files: { big: noise(3_000_000) } }, { getLimit: "1M" });
  const path = `${scratch()}/big`;
  expect([await client.get("big", fs.createWriteStream(path)), fs.readFileSync(path).equals(noise(3_000_000))]).toEqual(
    [3_000_000, true],
  );
  const broken = new Writable({ write: (_chunk, _encoding, done) => done(new Error("disk on fire")) });
  expect((await failure(client.get("big", broken))).message).toMatch(/disk on fire/);
  expect([await codeOf(client.get("big")), await client.pwd()]).toEqual(["LimitExceeded", "/"]);
});
