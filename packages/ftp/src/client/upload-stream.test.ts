import { once } from "node:events";
import { Readable } from "node:stream";
import { finished, pipeline } from "node:stream/promises";
import { expect, it } from "vitest";
import { loggedIn, newClient } from "../../../../test/support/ftp-client.ts";
import { codeOf, failure, gate } from "../../../../test/support/library.ts";
import { noise, readTree, summarise } from "../../../../test/support/trees.ts";

it("stores what is piped in, an empty file, and an addition", async () => {
  const { client, server } = await loggedIn();
  await pipeline(Readable.from([noise(3_000_000), "end"]), client.write("big"));
  await finished(client.write("empty").end());
  client.write("log").end("a");
  await finished(client.write("log", { append: true }).end("b"));
  const big = summarise(Buffer.concat([noise(3_000_000), Buffer.from("end")]));
  expect(readTree(server.root)).toEqual({ big, empty: "", log: "ab" });
});

it("finishes only once the server has confirmed the file", async () => {
  const [received, confirm] = [gate(), gate<string>()];
  const STOR = (session, name) => session.receive(name).then(() => received.open() ?? confirm.opened);
  const { client } = await loggedIn({ on: { STOR } });
  const stream = client.write("a").end("text");
  await received.opened;
  expect(stream.writableFinished).toBe(false);
  confirm.open("552 Quota exceeded");
  expect((await failure(finished(stream))).message).toMatch(/no space/);
});

it("fails when the server keeps fewer bytes than it confirms", async () => {
  const { client } = await loggedIn({ on: { SIZE: "213 2" } });
  expect(await codeOf(finished(client.write("a").end("text")))).toBe("Integrity");
});

it("holds back its source while the server does not read", async () => {
  const { client } = await loggedIn({ on: { STOR: async (session) => void (await session.open()) } }, { timeout: 300 });
  let pulled = 0;
  function* endless() {
    for (; ; pulled++) yield Buffer.alloc(2 ** 20);
  }
  expect(await codeOf(pipeline(endless(), client.write("a")))).toBe("Timeout");
  expect(pulled).toBeLessThan(64);
});

it("lets the writer reuse a buffer once its write is done", async () => {
  const { client, server } = await loggedIn();
  const [stream, buffer] = [client.write("a"), Buffer.alloc(2)];
  for (const letter of "abc") await new Promise((done) => stream.write(buffer.fill(letter), done));
  await finished(stream.end());
  expect(readTree(server.root)).toEqual({ a: "aabbcc" });
});

it("drops the commands behind it when it is destroyed, and runs those that come afterwards", async () => {
  const { client, server } = await loggedIn({ files: { final: "old" } });
  const stream = client.write("temporary");
  const renaming = client.rename("temporary", "final");
  await new Promise((done) => stream.write("half", done));
  const unsent = new Promise((done) => stream.write(noise(20_000_000), done));
  stream.destroy();
  expect([await client.pwd(), await codeOf(renaming), await unsent]).toMatchObject([
    "/",
    "Stopped",
    { code: "Stopped" },
  ]);
  expect([readTree(server.root).final, stream.writableFinished]).toEqual(["old", false]);
});

it.each([false, true])("leaves the old file if it is destroyed before its first byte (begun: %s)", async (isBegun) => {
  const { client, server } = await loggedIn({ files: { a: "old" } });
  const stream = client.write("a");
  const removing = client.remove("a");
  if (isBegun) await new Promise<void>((begun) => client.commandStarted$.subscribe(() => begun()));
  await once(stream.destroy(), "close");
  expect([await codeOf(removing), await client.size("a"), server.sent("STOR")]).toEqual(["Stopped", 3, []]);
});

it("passes on its source's error, and leaves the client usable", async () => {
  const { client } = await loggedIn();
  async function* broken() {
    yield noise(100_000);
    throw new Error("no more");
  }
  await expect(pipeline(broken(), client.write("a"))).rejects.toThrow("no more");
  expect(await client.pwd()).toBe("/");
});

it("fails if its command is refused, is dropped, or has no connection", async () => {
  const { client } = await loggedIn();
  expect(await codeOf(finished(client.write("no/such").end("x")))).toBe("Failed");
  client.cd("missing").catch(() => {});
  expect(await codeOf(finished(client.write("a")))).toBe("Stopped");
  expect(await failure(finished(newClient().write("a")))).toMatchObject({ code: "Connection", reason: "NotConnected" });
});

it("throws for an option that it lacks", () => {
  expect(() => newClient().write("a", { flags: "a" } as never)).toThrow(/the option flags is not valid here.*append/);
});
