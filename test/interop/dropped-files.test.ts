import fs from "node:fs";
import { describe, expect, it } from "vitest";
import { startReverseProxy } from "../support/reverse-proxy.ts";
import { noise, readTree, scratch, writeTree } from "../support/trees.ts";
import { CLEAN, startHost, withCommand } from "./hosts.ts";
import { startServer } from "./servers.ts";
import { hardQuota, startProftpdSftp } from "./sshd.ts";

type Options = Parameters<typeof startProftpdSftp>[0];

const PROFTPD = {
  SFTP: (options: Options) => startProftpdSftp(options).then(withCommand),
  FTP: (options: Options) => startServer("proftpd", options).then(withCommand),
};

describe.each(["SFTP", "FTP"] as const)("ProFTPD's %s with a hard quota", (protocol) => {
  const start = () => PROFTPD[protocol]({ extra: hardQuota(1000) });

  it.each(["mv --inplace", "mv", "cp"])("fails %s of a larger file, which stays", async (command) => {
    const { url, pub, cwd, run } = await start();
    const before = readTree(writeTree(cwd, { big: noise(5000) }));
    const { code, stderr } = await run(...command.split(" "), "big", url);
    expect([readTree(cwd), readTree(pub)]).toEqual([before, {}]);
    expect([code, stderr]).toEqual([1, expect.stringContaining("big")]);
  });

  it("keeps the old file when its replacement is dropped", async () => {
    const { url, pub, cwd, run, serve } = await start();
    serve({ big: "old" });
    writeTree(cwd, { big: noise(5000) });
    const { code } = await run("sync", "--delete", ".", url);
    expect([readTree(pub), code]).toEqual([{ big: "old" }, 1]);
  });

  it("has a file that fits moved to it in place", async () => {
    const { url, pub, cwd, run } = await start();
    writeTree(cwd, { small: "fits" });
    expect(await run("mv", "--inplace", "small", url)).toMatchObject(CLEAN);
    expect([readTree(cwd), readTree(pub)]).toEqual([{}, { small: "fits" }]);
  });
});

/** Starts a server that moves each upload into `taken`, under a new name, before it reads the next request. */
async function startDropBox(protocol: "SFTP" | "FTP" | "WebDAV", taken: string) {
  if (protocol !== "WebDAV") {
    fs.chmodSync(taken, 0o777);
    const script = `${writeTree(scratch(), { take: `/bin/mv "$1" ${taken}/$$` })}/take`;
    const extra = ["LoadModule mod_exec.c", "ExecEngine on", `ExecOnCommand STOR /bin/sh ${script} %f`];
    return PROFTPD[protocol]({ chroot: false, extra });
  }
  const host = await startHost("nginx");
  const proxy = await startReverseProxy(host.port, async ({ method }, _, forward) => {
    if (method !== "PUT") return;
    const answer = await forward();
    for (const name of fs.readdirSync(host.pub)) fs.renameSync(`${host.pub}/${name}`, `${taken}/${proxy.heard.length}`);
    answer();
  });
  return { ...host, url: `dav://127.0.0.1:${proxy.port}/pub` };
}

describe.each(["SFTP", "FTP", "WebDAV"] as const)("a drop box on %s that takes each file away", (protocol) => {
  async function send(...words: string[]) {
    const taken = scratch();
    const { url, cwd, run } = await startDropBox(protocol, taken);
    writeTree(cwd, { "order.csv": "one crate" });
    const { code, stderr } = await run(...words, "order.csv", `${url}/`);
    return { delivered: Object.values(readTree(taken)), isKept: fs.existsSync(`${cwd}/order.csv`), code, stderr };
  }
  const delivered = ["one crate"];

  it("gets an order once from cp --inplace, which warns", async () => {
    const stderr = expect.stringContaining("not seen to arrive");
    expect(await send("cp", "--inplace")).toEqual({ delivered, isKept: true, code: 0, stderr });
  });

  it("gets it once from a plain cp, which fails and advises --inplace", async () => {
    const stderr = expect.stringContaining("--inplace");
    expect(await send("cp")).toEqual({ delivered, isKept: true, code: protocol === "WebDAV" ? 3 : 1, stderr });
  });

  it("gets it once from mv --inplace, which keeps the source and names the way out", async () => {
    const stderr = expect.stringContaining("checkSize=false");
    expect(await send("mv", "--inplace")).toEqual({ delivered, isKept: true, code: 1, stderr });
  });

  it("gets it once from a move that asks for no proof", async () => {
    expect(await send("mv", "--inplace", "-o", "checkSize=false")).toMatchObject({ delivered, isKept: false, code: 0 });
  });
});
