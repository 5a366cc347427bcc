import { createHash } from "node:crypto";
import { expect } from "vitest";
import { startServer } from "../interop/servers.ts";
import { startSshd } from "../interop/sshd.ts";
import { startWebServer } from "../interop/web-servers.ts";
import { start } from "../support/command.ts";
import { AWKWARD, noise, readTree, scratch, writeTree } from "../support/trees.ts";

/** Large enough for a socket's reader to pause, reuse its memory and go into bulk mode. */
const LARGE = noise(24_000_001);
const DIGEST = createHash("sha1").update(LARGE).digest("hex");

const TREE = { ...AWKWARD, "large.bin": LARGE };

const web = async (kind: "http" | "dav", tls: boolean) => {
  const server = await startWebServer("apache", { tls });
  return { ...server, url: server[kind], isReadOnly: kind === "http" };
};

/** Each starts a server, in which `pub` is the directory at `url`. */
const ENDS = {
  disk: (pub = scratch()) => ({ url: `file://${pub}`, pub }),
  mem: () => ({ url: "mem://volume" }),
  ftp: () => startServer("vsftpd"),
  "ftp, active": async () => ({ ...(await startServer("vsftpd")), settings: { "ftp.mode": "active" } }),
  ftpes: () => startServer("vsftpd", { tls: "explicit", extra: ["require_ssl_reuse=NO"] }),
  ftps: () => startServer("vsftpd", { tls: "implicit", extra: ["require_ssl_reuse=NO"] }),
  "ftpes, resumed": () => startServer("vsftpd", { tls: "explicit" }),
  sftp: () => startSshd(),
  http: () => web("http", false),
  https: () => web("http", true),
  dav: () => web("dav", false),
  davs: () => web("dav", true),
};

export type End = keyof typeof ENDS;
export const ALL_ENDS = Object.keys(ENDS) as End[];

/** Starts a server. A tree is to go from `source` to it, unless it is there already, and from it to `back`. */
export async function startEnd(name: End) {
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
