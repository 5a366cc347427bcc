import { describe, expect, it } from "vitest";
import { urlop } from "../support/command.ts";
import { readTree, scratch, writeTree } from "../support/trees.ts";
import { type Make, startServer } from "./servers.ts";

/** Runs the command against an FTP server with these limits, and gives how it ended and both trees. */
async function run(make: Make, extra: string, here, there, words: (url: string) => string[]) {
  const { url, pub, handOver } = await startServer(make, { extra: [extra] });
  const cwd = writeTree(scratch(), here);
  writeTree(pub, there);
  handOver();
  const { code, stderr } = await urlop(words(url), { cwd });
  return { code, stderr, here: readTree(cwd), there: readTree(pub) };
}

describe.each<[Make, string]>([
  ["proftpd", "<Limit DIRS READ>\nDenyAll\n</Limit>\n<Limit CWD PWD>\nAllowAll\n</Limit>"],
  ["proftpd", "<Limit ALL>\nDenyAll\n</Limit>\n<Limit STOR CWD PWD>\nAllowAll\n</Limit>"],
  ["vsftpd", "cmds_denied=SIZE,MDTM,LIST,NLST"],
])("a drop box on %s that shows nothing, by %j", (make, limits) => {
  it.each([[["-n"]], [["-n", "--inplace"]], [["-u", "--inplace"]]])("keeps its file from cp %j", async (flags) =>
    expect(
      await run(make, limits, { d: "1" }, { d: "precious" }, (url) => ["cp", ...flags, "d", `${url}/d`]),
    ).toMatchObject({
      code: 4,
      there: { d: "precious" },
    }),
  );

  it("takes a plain copy in place", async () =>
    expect(await run(make, limits, { d: "1" }, {}, (url) => ["cp", "--inplace", "d", `${url}/`])).toMatchObject({
      code: 0,
      there: { d: "1" },
    }));
});

describe.each<[Make, string]>([
  ["proftpd", "<Limit DELE RMD XRMD>\nDenyAll\n</Limit>"],
  ["vsftpd", "cmds_denied=DELE,RMD,XRMD"],
])("%s that allows no removal", (make, limits) => {
  it("is left with no marker by a copy to a new directory", async () =>
    expect((await run(make, limits, { "s/a": "1" }, {}, (url) => ["cp", "-r", "s", `${url}/new`])).there).toEqual({
      "new/a": "1",
    }));

  it("is left with no marker by a move over a tree", async () =>
    expect(await run(make, limits, { "s/a": "1" }, { "s/a": "2" }, (url) => ["mv", "s", `${url}/`])).toEqual({
      code: 0,
      stderr: "",
      here: {},
      there: { "s/a": "1" },
    }));
});

it("moves over a file where only its kind of name may be written", async () =>
  expect(
    await run("proftpd", 'PathAllowFilter "\\.csv$"', { "a.csv": "1" }, { "a.csv": "22" }, (url) => [
      "mv",
      "--inplace",
      "a.csv",
      `${url}/`,
    ]),
  ).toEqual({ code: 0, stderr: "", here: {}, there: { "a.csv": "1" } }));

it("keeps an extra that the source refuses to speak of, and deletes the others", async () =>
  expect(
    await run("vsftpd", "deny_file=.*", { "d/.DS_Store": "x", "d/old": "x" }, { "d/a": "1" }, (url) => [
      "sync",
      "--delete",
      `${url}/d`,
      "d",
    ]),
  ).toEqual({
    code: 4,
    stderr: expect.stringMatching(/\.DS_Store: was kept, .* --exclude/),
    here: { "d/.DS_Store": "x", "d/a": "1" },
    there: { "d/a": "1" },
  }));
