import { sync } from "urlop";
import { expect, it } from "vitest";
import { record, testRegistry } from "../../../../test/support/library.ts";
import { startScriptedFtp } from "../../../../test/support/scripted-ftp.ts";
import { readTree, scratch, setTime, writeTree } from "../../../../test/support/trees.ts";

const DENIED = "550 Permission denied";
const othersFiles = (_, argument, usual) => (argument.endsWith(".partial") ? usual() : DENIED);

/** Syncs one file over a newer one of the same size. */
async function syncOlder(content, on) {
  const [server, from] = [await startScriptedFtp({ files: { a: "new" }, on }), writeTree(scratch(), { a: content })];
  setTime(`${from}/a`, "2015-01-01");
  const syncing = sync(from, server.url, { registry: testRegistry() });
  const events = record(syncing);
  const { files } = await syncing;
  return { files, tree: readTree(server.root), isWarned: events.some(({ type }) => type === "warning") };
}

it.each([
  ["has no way to", { features: ["SIZE", "MDTM"] }],
  ["offers and refuses to", { on: { MFMT: DENIED } }],
])("goes by newer-than, and says so, where the server %s set times", async (_, script) => {
  const [server, from] = [await startScriptedFtp(script), writeTree(scratch(), { a: "1" })];
  const again = () => sync(from, server.url, { registry: testRegistry() });
  setTime(`${from}/a`, "2015-01-01");
  await again();
  const second = again();
  const events = record(second);
  expect([(await second).files, events.find(({ type }) => type === "warning").message]).toEqual([
    0,
    expect.stringMatching(/does not keep times/),
  ]);
  setTime(`${writeTree(from, { a: "2" })}/a`, Date.now() + 5000);
  expect((await again()).files).toBe(1);
  expect(readTree(server.root)).toEqual({ a: "2" });
});

it("puts an older version back over a file that only its owner may give a time", async () => {
  expect(await syncOlder("old", { MFMT: othersFiles })).toEqual({ files: 1, tree: { a: "old" }, isWarned: false });
});

it("compares the bytes where it can neither set a time nor write a file of its own", async () => {
  const readOnly = { MFMT: DENIED, STOR: DENIED };
  expect(await syncOlder("new", readOnly)).toEqual({ files: 0, tree: { a: "new" }, isWarned: false });
  await expect(syncOlder("old", readOnly)).rejects.toMatchObject({ code: "PermissionDenied" });
});
