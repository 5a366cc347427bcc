import fs from "node:fs";
import { copy } from "urlop";
import { describe, expect, it } from "vitest";
import { codeOf, failure, namesOf, operatorAt, testRegistry, textOf } from "../../../../test/support/library.ts";
import { startScriptedFtp } from "../../../../test/support/scripted-ftp.ts";
import { scratch } from "../../../../test/support/trees.ts";

describe("names that are not UTF-8", () => {
  const cyrillic = "\udcff\udcf1.txt";

  it("keep their bytes", async () => {
    const server = await startScriptedFtp({ files: { [`d/${cyrillic}`]: "x" }, on: { OPTS: "501 No" } });
    const local = scratch();
    await copy(`${server.url}/d/.`, local, { registry: testRegistry() });
    expect(fs.readdirSync(local, { encoding: "hex" })).toEqual(["fff12e747874"]);
  });

  it("are read and written in the given charset, which refuses what it cannot spell", async () => {
    const server = await startScriptedFtp({ files: { [cyrillic]: "x", "\udc98": "unmapped" } });
    const at = operatorAt(server.url, { "ftp.encoding": "windows-1251" });
    expect([await namesOf(at.listChildren()), await textOf(at.get("яс.txt")), await textOf(at.get("\udc98"))]).toEqual([
      ["яс.txt", "\udc98"],
      "x",
      "unmapped",
    ]);
    expect((await failure(at.put("日本", ""))).message).toMatch(/cannot spell/);
    expect((await failure(operatorAt(server.url, { "ftp.encoding": "utf-16" }).listChildren())).message).toMatch(
      /ftp.encoding/,
    );
  });
});

it("refuses a name that a Windows server would take for another, or that a trimming server would", async () => {
  const windows = await startScriptedFtp({ on: { GREETING: "220 Microsoft FTP Service" } });
  expect([await codeOf(operatorAt(windows.url).put("a:b.txt", "x")), windows.sent("STOR")]).toEqual([
    "Unsupported",
    [],
  ]);
  const trimming = await startScriptedFtp({
    files: { a: "kept", b: "other" },
    on: { SIZE: (session, name) => `213 ${fs.statSync(session.path(name.trim())).size}` },
  });
  expect([await codeOf(operatorAt(trimming.url).rename("b", "a ")), trimming.sent("RNTO")]).toEqual([
    "Unsupported",
    [],
  ]);
});
