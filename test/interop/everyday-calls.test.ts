import fs from "node:fs";
import { Readable } from "node:stream";
import { describe, expect, it } from "vitest";
import { testEverydayCalls } from "../support/everyday-calls.ts";
import { codeOf, operatorAt } from "../support/library.ts";
import { noise, readTree, writeTree } from "../support/trees.ts";
import { startHost } from "./hosts.ts";
import { startServer } from "./servers.ts";
import { hardQuota, startProftpdSftp } from "./sshd.ts";
import { startWebServer } from "./web-servers.ts";

const UNIX = { appends: true, keepsTimes: true, keepsModes: true, hasLinks: true };

describe.each([
  // Its anonymous user may not change modes.
  ["vsftpd", { ...UNIX, keepsModes: false, refusal: "PermissionDenied" }],
  ["ProFTPD", UNIX],
  ["Pure-FTPd", UNIX],
  ["OpenSSH", { ...UNIX, isExclusive: true }],
  ["ProFTPD's SFTP", UNIX],
  ["Apache", {}],
  ["nginx", {}],
  ["rclone", {}],
])("%s", (name, can) => testEverydayCalls(() => startHost(name), can));

it("keeps a good file when the text to replace it is over the quota", async () => {
  const server = await startProftpdSftp({ extra: hardQuota(100_000) });
  const at = operatorAt(server.url, server.settings);
  await at.put("a", "good");
  await codeOf(at.put("a", noise(300_000)));
  expect(readTree(server.pub)).toEqual({ a: "good" });
});

describe.each(["vsftpd", "OpenSSH"])("text on %s", (name) => {
  it("goes in place where the directory refuses a partial, unless it is to be atomic", async () => {
    const { url, settings, pub } = await startHost(name, { "locked/a": "old" });
    fs.chmodSync(`${pub}/locked`, 0o555);
    const at = operatorAt(url, settings);
    expect(await codeOf(at.put("locked/a", "refused", { atomic: true }))).toBe("PermissionDenied");
    await at.put("locked/a", "new");
    expect(readTree(pub)).toEqual({ "locked/a": "new" });
  });

  it("leaves a shared file with its owner, and a read-only one as it is", async () => {
    const { url, settings, pub } = await startHost(name, { kept: "old" });
    writeTree(pub, { shared: "old" });
    fs.chmodSync(`${pub}/shared`, 0o666);
    fs.chmodSync(`${pub}/kept`, 0o444);
    const at = operatorAt(url, settings);
    await at.put("shared", "new");
    expect(await codeOf(at.put("kept", "new"))).toBe("PermissionDenied");
    expect([readTree(pub), fs.statSync(`${pub}/shared`).uid]).toEqual([{ kept: "old", shared: "new" }, 0]);
  });
});

it("leaves only one partial with an account that may neither rename nor remove", async () => {
  const server = await startServer("vsftpd", { extra: ["cmds_denied=RNFR,RNTO,DELE"] });
  const at = operatorAt(server.url);
  for (const text of ["one", "two", "three", "four"]) await at.put("a", text);
  const { a, ...others } = readTree(server.pub);
  expect([a, Object.values(others)]).toEqual(["four", ["two"]]);
});

it("says at once that ProFTPD is set to allow no appending", async () => {
  const server = await startServer("proftpd", { extra: ["<Directory />\nAllowStoreRestart off\n</Directory>"] });
  const at = operatorAt(server.url);
  await at.put("a", "old");
  expect([await codeOf(at.put("a", "x", { append: true })), readTree(server.pub)]).toEqual([
    "Unsupported",
    { a: "old" },
  ]);
});

it.each([
  ["apache", "dav"],
  ["apache", "http"],
  ["nginx-dav", "http"],
  ["rclone", "dav"],
])("replaces only the version that it was given, on %s by %s", async (make, scheme) => {
  const server = await startWebServer(make);
  const at = operatorAt(server[scheme]);
  await at.put("a", "first");
  const { version } = await at.stat("a");
  await at.put("a", "the second", { ifVersion: version });
  const stale = [at.put("a", "3", { ifVersion: version }), at.put("b", Readable.from(["4"]), { ifVersion: version })];
  expect(await Promise.all(stale.map(codeOf))).toEqual(["Integrity", "Integrity"]);
  expect(readTree(server.pub)).toEqual({ a: "the second" });
});
