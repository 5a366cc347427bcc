import { createHash } from "node:crypto";
import { expect } from "vitest";
import { startServer } from "../interop/servers.ts";
import { startProftpdSftp, startSshd } from "../interop/sshd.ts";
import { startWebServer } from "../interop/web-servers.ts";
import { start } from "../support/command.ts";
import { closedPort } from "../support/sockets.ts";
import { AWKWARD, noise, readTree, scratch, writeTree } from "../support/trees.ts";

/** Large enough for a socket's reader to pause, reuse its memory and go into bulk mode. */
export const LARGE = noise(24_000_001);
export const DIGEST = createHash("sha1").update(LARGE).digest("hex");

const TREE = { ...AWKWARD, "large.bin": LARGE };

const web = async (kind: "http" | "dav", tls: boolean) => {
  const server = await startWebServer("apache", { tls });
  return { ...server, url: server[kind], isReadOnly: kind === "http" };
};

const withoutResumption = (tls: "explicit" | "implicit") =>
  startServer("vsftpd", { tls, extra: ["require_ssl_reuse=NO"] });

/** Each starts a server, in which `pub` is the directory at `url`. */
const ENDS = {
  disk: (pub = scratch()) => ({ url: `file://${pub}`, pub }),
  mem: () => ({ url: "mem://volume" }),
  ftp: () => startServer("vsftpd"),
  "ftp, active": async () => ({ ...(await startServer("vsftpd")), settings: { "ftp.mode": "active" } }),
  ftpes: () => withoutResumption("explicit"),
  ftps: () => withoutResumption("implicit"),
  "Pure-FTPd": () => startServer("pure-ftpd", { tls: "explicit" }),
  ProFTPD: () => startServer("proftpd"),
  "ProFTPD's sftp": () => startProftpdSftp(),
  "ftpes, resumed": () => startServer("vsftpd", { tls: "explicit" }),
  sftp: () => startSshd(),
  http: () => web("http", false),
  https: () => web("http", true),
  dav: () => web("dav", false),
  davs: () => web("dav", true),
};

export type End = keyof typeof ENDS;

/** Starts a server. A tree is to go from `source` to it, unless it is there already, and from it to `back`. */
async function startEnd(name: End) {
  const { url, settings = {}, pub, isReadOnly } = await ENDS[name]();
  const tree = writeTree(isReadOnly ? `${pub}/tree` : scratch(), TREE);
  const back = `${scratch()}/back`;
  const expectCopies = () => {
    const wanted = readTree(tree);
    expect(readTree(back), `what came from ${name}`).toEqual(wanted);
    if (pub) expect(readTree(`${pub}/tree`), `what went to ${name}`).toEqual(wanted);
  };
  return { url, settings, source: isReadOnly ? undefined : tree, back, expectCopies };
}

/** Starts servers for `app/trial.cjs`, which finds them in `env`. `check` takes what it saw, and compares the bytes. */
export async function startTrial(names: End[]) {
  const ends = {};
  for (const name of names) ends[name] = await startEnd(name);
  const right = { got: DIGEST, streamed: DIGEST, listed: [["plain.txt", true]], missing: "NotFound" };
  return {
    env: { ENDS: JSON.stringify(ends) },
    check(seen: string) {
      expect(JSON.parse(seen)).toEqual(Object.fromEntries(names.map((name) => [name, right])));
      for (const name of names) ends[name].expectCopies();
    },
  };
}

/** Runs a program that makes the trial and prints what it saw. */
export async function runTrial([program, words]: [string, string[]], cwd: string, names: End[]): Promise<void> {
  const { env, check } = await startTrial(names);
  const { code, stdout, stderr } = await start(program, words, { cwd, env }).ended;
  expect({ code, stderr }).toEqual({ code: 0, stderr: "" });
  check(stdout);
}

/** Runs `app/everything.mjs`, or a bundle of it. */
export async function tryEverything([program, words]: [string, string[]], cwd: string): Promise<void> {
  const { url, pub } = await startServer("vsftpd");
  writeTree(pub, { "\udce4\udce0": "a name in windows-1251" });
  const env = { ENCODED: url, CLOSED: `127.0.0.1:${await closedPort()}` };
  const { code, stdout, stderr } = await start(program, words, { cwd, env }).ended;
  expect({ code, stderr }).toEqual({ code: 0, stderr: "" });
  expect(JSON.parse(stdout)).toEqual({
    ...{ registry: true, error: true, client: true, imported: true, required: true, greeting: "hello" },
    served: "from the stub",
    encoded: ["да"],
    certificate: "-----BEGIN CERTIFICATE-----",
    faultLayer: "function",
    s3: "Unsupported: npm install @aws-sdk/client-s3",
    queue: "Unsupported: npm install bullmq@6",
  });
}
