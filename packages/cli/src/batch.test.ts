import { describe, expect, it } from "vitest";
import { urlop } from "../../../test/support/command.ts";
import { startScriptedFtp } from "../../../test/support/scripted-ftp.ts";
import { readTree, scratch, writeTree } from "../../../test/support/trees.ts";

const oneLine = (pattern) => expect.stringMatching(new RegExp(`^urlop: [^\\n]*(${pattern.source})[^\\n]*\\n$`));

describe("batch", () => {
  const script = (url) => `# comment\n\nmkdir "${url}/a b"\ncat ${url}/missing\nurlop mkdir ${url}/c  # note\n`;

  it.each([
    [[], { "a b": null }],
    [["--keep-going"], { "a b": null, c: null }],
  ])("with %j names the failing line, over one connection", async (flags, tree) => {
    const server = await startScriptedFtp();
    const input = Buffer.from(`\ufeff${script(server.url).replaceAll("\n", " \r\n")}`, "utf16le");
    expect(await urlop(["batch", ...flags, "-"], { input })).toMatchObject({
      code: 3,
      stderr: oneLine(/line 4: .*missing/),
    });
    expect([readTree(server.root), server.sessions.length]).toEqual([tree, 1]);
  });
});

it("copies the sources in a list, or the listed paths below a source", async () => {
  const cwd = writeTree(scratch(), {
    "s/a b": "1",
    "s/d/c": "2",
    "s/other": "3",
    sources: "s/a b\r\n\r\ns/d/c\r\n",
    paths: '"a b"\nd/c  \n',
  });
  expect((await urlop(["cp", "--files-from", "sources", "flat"], { cwd })).code).toBe(0);
  expect((await urlop(["cp", "--files-from", "paths", "s", "tree"], { cwd })).code).toBe(0);
  expect([readTree(`${cwd}/flat`), readTree(`${cwd}/tree`)]).toEqual([
    { "a b": "1", c: "2" },
    { "a b": "1", "d/c": "2" },
  ]);
});
