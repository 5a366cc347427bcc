import fs from "node:fs";
import { describe, expect, it } from "vitest";
import { codeOf, operatorAt } from "../support/library.ts";
import { expectNothingMisread, expectTransfers, OPTIONAL_VERBS } from "../support/locked-down.ts";
import { writeTree } from "../support/trees.ts";
import { type Make, startServer } from "./servers.ts";

const limit = (verbs: string[], rule = "DenyAll") => `<Limit ${verbs.join(" ")}>\n${rule}\n</Limit>`;

const DENY: Record<string, (verbs: string[]) => string> = {
  proftpd: (verbs) => limit(verbs.map((verb) => (verb === "SITE" ? "SITE_CHMOD" : verb))),
  vsftpd: (verbs) => `cmds_denied=${verbs}`,
  pyftpdlib: (verbs) => `--deny=${verbs}`,
};

async function start(make: Make, rule: string) {
  const server = await startServer(make, { extra: [rule] });
  return { url: server.url, folder: server.pub, handOver: server.handOver };
}

describe.each<Make>(["proftpd", "vsftpd", "pyftpdlib"])("%s", (make) => {
  // A plain get or put sends none of these, so one run stands for them all.
  const unused = ["SYST", "STAT", "REST", "APPE", "MKD", "SITE", "NOOP", "ABOR", "NLST", "PASV"];
  const singly = OPTIONAL_VERBS.filter((verb) => !unused.includes(verb)).map((verb) => [verb]);
  const sets = [...singly, unused, ["SIZE", "MDTM", "MLST"], ["MLSD", "LIST"], ["FEAT", "CWD"]];

  it.each(sets.map((verbs) => [verbs]))("gets, puts and mirrors with %j denied", async (verbs) => {
    const server = await start(make, DENY[make](verbs));
    await expectTransfers(server, { renames: !verbs.some((verb) => /^RN/.test(verb)) });
    await expectNothingMisread(server, { lists: true });
  });

  it("gets and puts with all of them denied", async () => {
    const server = await start(make, DENY[make](OPTIONAL_VERBS.filter((verb) => verb !== "PASV")));
    await expectTransfers(server, { renames: false });
    await expectNothingMisread(server, { lists: false });
  });
});

it.each<[Make, string, boolean]>([
  ["proftpd", `${limit(["ALL"])}\n${limit(["STOR", "RETR"], "AllowAll")}`, false],
  ["proftpd", `${limit(["ALL"])}\n${limit(["STOR", "RETR", "CWD", "PWD"], "AllowAll")}`, false],
  ["proftpd", limit(["DIRS"]), true],
  ["proftpd", limit(["MLSD", "LIST", "NLST"]), true],
  ["vsftpd", "cmds_allowed=USER,PASS,TYPE,PASV,RETR,STOR", false],
  ["vsftpd", "dirlist_enable=NO", true],
  ["pyftpdlib", "--permissions=rw", false],
  ["pyftpdlib", "--permissions=erwfd", true],
])("gets and puts on %s with %j", async (make, rule, renames) => {
  const server = await start(make, rule);
  await expectTransfers(server, { renames });
  await expectNothingMisread(server, { lists: false });
});

it.each<[Make, string[]]>([
  ["proftpd", ["MLSD"]],
  ["proftpd", ["MLSD", "LIST"]],
  ["vsftpd", ["LIST"]],
  ["pyftpdlib", ["MLSD", "LIST"]],
])("tells an unreadable directory from an empty one on %s with %j denied", async (make, verbs) => {
  const { url, folder, handOver } = await start(make, DENY[make](verbs));
  writeTree(folder, { "unreadable/a": "1", "shut/a": "1", empty: null });
  handOver();
  fs.chmodSync(`${folder}/unreadable`, 0o311);
  fs.chmodSync(`${folder}/shut`, 0o644);
  const list = (path) => operatorAt(url).listChildren(path);
  expect([await list("empty"), await codeOf(list("unreadable")), await codeOf(list("shut"))]).toEqual([
    [],
    "PermissionDenied",
    "PermissionDenied",
  ]);
});

it("does not take a directory for missing where ProFTPD denies CWD only to it", async () => {
  const { url, folder } = await start("proftpd", `<Directory ~/pub/d>\n${limit(["DIRS"])}\n</Directory>`);
  writeTree(folder, { "d/a": "1" });
  const at = operatorAt(url);
  expect([await codeOf(at.listChildren("d")), await codeOf(at.listChildren("missing"))]).toEqual([
    "PermissionDenied",
    "NotFound",
  ]);
});
