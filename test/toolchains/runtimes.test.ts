import fs from "node:fs";
import { describe, expect, inject, it } from "vitest";
import { MAKES, startServer } from "../interop/servers.ts";
import { startSshd } from "../interop/sshd.ts";
import { startWebServer } from "../interop/web-servers.ts";
import { start } from "../support/command.ts";
import { readTree, scratch, writeTree } from "../support/trees.ts";
import { DIGEST, type End, LARGE, runTrial, tryEverything } from "./ends.ts";
import { cases, commandOf, RUNTIMES } from "./matrix.ts";

const app = inject("app");
const COMMAND = "node_modules/urlop/dist/cli/urlop.js";

const ENDS = cases<End[]>(
  [["disk", "ftp", "ftp, active", "ftpes", "sftp", "https"]],
  [
    ["mem", "ftps", "Pure-FTPd", "ProFTPD"],
    ["http", "dav", "davs", "ProFTPD's sftp"],
  ],
);

const flagsFor = (settings: object) => Object.entries(settings).flatMap(([name, value]) => ["-o", `${name}=${value}`]);

describe.each(RUNTIMES)("on %s", (runtime) => {
  const isNode = runtime.startsWith("node");
  const run = (...words: string[]) => start(...commandOf(runtime, ...words), { cwd: app }).ended;
  const urlop = (...words: string[]) => run(COMMAND, ...words);
  const refusal = (reason: string) => ({ code: 1, stdout: "", stderr: expect.stringContaining(reason) });

  for (const ends of ENDS)
    it(`the library moves the right bytes over ${ends.join("; ")}`, () =>
      runTrial(commandOf(runtime, "main.mjs"), app, ends));

  it("an app's everyday calls work on the disk, FTP, SFTP and a stand-in", async () => {
    const servers = [{ url: scratch() }, await startServer("vsftpd"), await startSshd()];
    const ends = servers.map(({ url, settings }) => ({ url, settings }));
    const { code, stdout, stderr } = await run("everyday.mjs", JSON.stringify(ends));
    expect({ code, stderr }).toEqual({ code: 0, stderr: "" });
    const files = {
      blob: "a blob",
      web: "a web stream",
      written: "written, appended",
      euro: "€",
      request: "a request",
    };
    expect(JSON.parse(stdout)).toEqual({
      seen: Array(4).fill({ ...files, refused: "NotFound", routed: "undefined", range: "bl", exists: [true, false] }),
      policy: ["PermissionDenied", "NotFound"],
    });
  });

  it("a slow reader gets all of a download under TLS", async () => {
    const { url, pub, settings } = await startServer("pure-ftpd", { tls: "explicit" });
    writeTree(pub, { large: LARGE });
    expect(await run("slow-reader.mjs", `${url}/large`, JSON.stringify(settings))).toMatchObject({
      code: 0,
      stdout: `${DIGEST}\n`,
    });
  });

  it("the command copies a tree with links over SFTP, also by a path that has a backslash", async () => {
    const { url, pub, settings } = await startSshd();
    const tree = writeTree(`${scratch()}/back\\slash`, { "a\\b": "one", "a/b": "two", link: { link: "a\\b" } });
    expect(await urlop(...flagsFor(settings), "sync", `${tree}/`, url)).toMatchObject({ code: 0, stderr: "" });
    expect(readTree(pub)).toEqual(readTree(tree));
    expect(await urlop("cp", `${tree}/a/b`, `${tree}/link`)).toMatchObject({ code: 0, stderr: "" });
    expect(readTree(tree)).toEqual({ "a\\b": "two", "a/b": "two", link: { link: "a\\b" } });
  });

  it("a name that is not UTF-8 is copied exactly, or else refused", async () => {
    const [from, to] = [writeTree(scratch(), { "caf\udce9": "text" }), scratch()];
    const copied = await urlop("sync", `${from}/`, to);
    if (runtime === "deno") expect(copied).toMatchObject(refusal("the name is not UTF-8"));
    else expect(copied).toMatchObject({ code: 0, stderr: "" });
    expect(readTree(to)).toEqual(runtime === "deno" ? {} : readTree(from));
  });

  it("a sync keeps the copy of such a file, even where the runtime does not list the original", async () => {
    const { url, pub, handOver } = await startServer("vsftpd");
    const from = writeTree(scratch(), { "caf\udce9": "text", other: "" });
    writeTree(pub, { "caf\udce9": "text" });
    handOver();
    await run(...(runtime === "deno" ? ["--deny-ffi"] : []), COMMAND, "sync", "--delete", `${from}/`, url);
    expect(readTree(pub)).toEqual(readTree(from));
  });

  it.each(MAKES.filter((make) => make !== "pure-ftpd"))(
    "%s gets the resumed TLS session that it wants, or the error says why not",
    async (make) => {
      const { url, pub, settings } = await startServer(make, { tls: "explicit" });
      fs.writeFileSync(`${pub}/a`, "text");
      expect(await urlop(...flagsFor(settings), "cat", `${url}/a`)).toMatchObject(
        isNode ? { code: 0, stdout: "text" } : refusal("resume the TLS session, which"),
      );
    },
  );

  it("active mode works under TLS, or the error says why not", async () => {
    const { url, pub, settings } = await startServer("vsftpd", { tls: "explicit", extra: ["require_ssl_reuse=NO"] });
    fs.writeFileSync(`${pub}/a`, "text");
    expect(await urlop(...flagsFor({ ...settings, "ftp.mode": "active" }), "cat", `${url}/a`)).toMatchObject(
      runtime === "bun" ? refusal("Bun cannot start TLS in active mode") : { code: 0, stdout: "text" },
    );
  });

  it("a trusted certificate for another name is refused", async () => {
    const { url, settings } = await startServer("pure-ftpd", { tls: "explicit", host: "127.0.0.2" });
    const listed = await urlop(...flagsFor(settings), "ls", url);
    expect(listed.code).not.toBe(0);
    expect(listed.stderr).toContain("it is for another name");
  });

  it("a limit on the version of TLS and a local address are obeyed, or else refused", async () => {
    const extra = "Require expr \"%{SSL_PROTOCOL} == 'TLSv1.2' || %{REMOTE_ADDR} == '127.0.0.3'\"";
    const { http, pub, settings } = await startWebServer("apache", { tls: true, extra });
    fs.writeFileSync(`${pub}/a`, "text");
    for (const [setting, reason] of [
      ["tls.maxVersion=1.2", "this runtime ignores"],
      ["tcp.localAddress=127.0.0.3", "Bun cannot choose the local address"],
    ])
      expect(await urlop(...flagsFor(settings), "-o", setting, "cat", `${http}/a`)).toMatchObject(
        runtime === "bun" ? refusal(reason) : { code: 0, stdout: "text" },
      );
  });

  it("a cipher list is obeyed, or else refused", async () => {
    const cipher = "TLS_CHACHA20_POLY1305_SHA256";
    const extra = `Require expr "%{SSL_CIPHER} == '${cipher}'"`;
    const { http, pub, settings } = await startWebServer("apache", { tls: true, extra });
    fs.writeFileSync(`${pub}/a`, "text");
    expect(await urlop(...flagsFor({ ...settings, "tls.ciphers": cipher }), "cat", `${http}/a`)).toMatchObject(
      isNode ? { code: 0, stdout: "text" } : refusal("this runtime ignores"),
    );
  });

  it("require and import give one copy, and each part loads on demand", () =>
    tryEverything(commandOf(runtime, "everything.mjs"), app));
});
