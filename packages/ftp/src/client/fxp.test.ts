import fs from "node:fs";
import { expect, it } from "vitest";
import { loggedIn, newClient } from "../../../../test/support/ftp-client.ts";
import { codeOf, failure, gate, testRegistry } from "../../../../test/support/library.ts";
import { noise, readTree, summarise } from "../../../../test/support/trees.ts";

const FILE = noise(300_000);
const NO_DIALLING = { EPRT: "500 Illegal", PORT: "500 Illegal" };

async function pair(atSource = {}, atTarget = {}) {
  const [from, to] = [
    await loggedIn({ files: { a: FILE }, on: atSource }),
    await loggedIn({ files: { a: "old" }, on: atTarget }),
  ];
  return { source: from.client, target: to.client, from: from.server, to: to.server };
}

it("copies in its turn in both queues, also in both directions at once", async () => {
  const { source, target, from, to } = await pair();
  target.mkdir("d");
  target.cd("d");
  await Promise.all([source.fxp("a", target), target.fxp("/a", source, "back"), target.rename("a", "b")]);
  expect([readTree(to.root), readTree(from.root).back]).toEqual([{ a: "old", "d/b": summarise(FILE) }, "old"]);
});

it("has the target dial where the source will not, and fails as Unsupported where neither will", async () => {
  const one = await pair(NO_DIALLING);
  await one.source.fxp("a", one.target);
  expect(readTree(one.to.root)).toEqual({ a: summarise(FILE) });
  const { source, target, to } = await pair(NO_DIALLING, NO_DIALLING);
  expect([await codeOf(source.fxp("a", target)), readTree(to.root)]).toEqual(["Unsupported", { a: "old" }]);
  await source.get("a", target.write("a"));
  expect(readTree(to.root)).toEqual({ a: summarise(FILE) });
});

it.each([
  ["is missing", { SIZE: "550 Failed", RETR: "550 Failed", LIST: (session) => session.send("") }, "NotFound"],
  ["breaks off", { RETR: (session) => session.send("half", "426 Broken") }, "Connection"],
  ["sends too little", { RETR: (session) => session.send("half") }, "Integrity"],
])("keeps the old file and both connections when the source %s", async (_, on, code) => {
  const { source, target, to } = await pair(on);
  const [copying, behind] = [source.fxp("a", target), target.remove("a")];
  expect([await codeOf(copying), await codeOf(behind)]).toEqual([code, "Stopped"]);
  expect([readTree(to.root), await source.pwd(), await target.pwd()]).toEqual([{ a: "old" }, "/", "/"]);
});

it("does not empty a file that is copied onto itself", async () => {
  const { source, from } = await pair();
  const second = newClient();
  second.connectToHost("127.0.0.1", from.port);
  second.login();
  await source.fxp("a", second, "./a");
  expect(readTree(from.root)).toEqual({ a: summarise(FILE) });
});

it("replaces a file on a server that will not rename over one", async () => {
  const RNTO = (session, name, usual) => (fs.existsSync(session.path(name)) ? "553 Exists" : usual());
  const { source, target, to } = await pair({}, { RNTO });
  await source.fxp("a", target);
  expect(readTree(to.root)).toEqual({ a: summarise(FILE) });
});

it.each(["source", "target"])("is stopped by an abort of the %s, and leaves no partial", async (side) => {
  const begun = gate();
  const RETR = async (session) => {
    const data = await session.open();
    data.write("half");
    await begun.opened;
    data.end();
    return "426 Aborted";
  };
  const { to, ...clients } = await pair({ RETR });
  const copying = codeOf(clients.source.fxp("a", clients.target));
  await new Promise((storing) => to.events.once("STOR", storing));
  const aborted = clients[side].abort();
  begun.open();
  await aborted;
  expect([await copying, await clients.target.pwd(), await clients.source.pwd()]).toEqual(["Stopped", "/", "/"]);
  expect(readTree(to.root)).toEqual({ a: "old" });
});

it("fails when the target's command is dropped or has no connection, and frees the target when the source's is", async () => {
  const { source, target } = await pair();
  target.cd("missing").catch(() => {});
  expect((await failure(source.fxp("a", target))).message).toMatch(/dropped from the target's queue/);
  expect((await failure(source.fxp("a", newClient()))).reason).toBe("NotConnected");
  source.cd("missing").catch(() => {});
  expect([await codeOf(source.fxp("a", target)), await target.size("a")]).toEqual(["Stopped", 3]);
});

it("refuses a target that is the same client, no client or no file, and an option that it lacks", async () => {
  const { source, target } = await pair();
  expect([
    await codeOf(source.fxp("a", source, "b")),
    await codeOf(source.fxp("a", "b" as never)),
    await codeOf(source.fxp("a", target, "d/")),
    await codeOf(source.fxp("a", target, "a", { noClobber: true } as never)),
  ]).toEqual(["Parse", "Parse", "InvalidUrl", "Parse"]);
});

it("takes no part, at either end, under a policy that checks connections", async () => {
  const { source, to, target, from } = await pair();
  const tenant = await loggedIn({ files: { a: "own" } }, { registry: testRegistry({ policy: { allow: () => true } }) });
  expect([await codeOf(source.fxp("a", tenant.client)), await codeOf(tenant.client.fxp("a", target))]).toEqual([
    "Unsupported",
    "Unsupported",
  ]);
  expect([from, to, tenant.server].flatMap((server) => server.sent("EPRT"))).toEqual([]);
});
