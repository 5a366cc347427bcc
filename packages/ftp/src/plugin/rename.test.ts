import fs from "node:fs";
import { copy } from "urlop";
import { describe, expect, it } from "vitest";
import { testRegistry } from "../../../../test/support/library.ts";
import { startScriptedFtp } from "../../../../test/support/scripted-ftp.ts";
import { readTree, scratch, writeTree } from "../../../../test/support/trees.ts";

describe("a rename onto a file", () => {
  const upload = async (RNTO, options = {}) => {
    const server = await startScriptedFtp({ files: { a: "old" }, on: { RNTO } });
    const error = await copy(`${writeTree(scratch(), { a: "new" })}/a`, server.url, {
      registry: testRegistry(),
      ...options,
    }).then(
      () => undefined,
      (each) => each,
    );
    return { error, tree: readTree(server.root) };
  };
  const whenTaken = (reply) => (session, name, usual) => (fs.existsSync(session.path(name)) ? reply : usual());

  it.each([
    ["is refused", whenTaken("553 File exists")],
    ["is reported and not done", whenTaken("250 Renamed")],
    ["is refused and done all the same", async (_session, _name, usual) => (await usual()) && "553 Failed"],
  ])("still replaces it where that %s", async (_, RNTO) =>
    expect(await upload(RNTO)).toEqual({ error: undefined, tree: { a: "new" } }),
  );

  it("puts the old file back if the new one cannot take its name", async () => {
    const { error, tree } = await upload((session, _, usual) =>
      session.renaming.endsWith(".partial") ? "553 No" : usual(),
    );
    expect([error.code, tree]).toEqual(["PermissionDenied", { a: "old" }]);
  });

  it("names the option inPlace where no rename works, and needs none with it", async () => {
    expect(await upload("553 No")).toEqual({
      error: expect.objectContaining({ message: expect.stringContaining("the option inPlace") }),
      tree: { a: "old" },
    });
    expect(await upload("553 No", { inPlace: true })).toEqual({ error: undefined, tree: { a: "new" } });
  });
});
