import { execFileSync } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import type { AddressInfo } from "node:net";
import ssh2, { type AuthContext } from "ssh2";
import { getText } from "urlop";
import { onTestFinished } from "vitest";
import { urlop } from "../support/command.ts";
import { testRegistry } from "../support/library.ts";
import { scratch, writeTree } from "../support/trees.ts";
import { makeKey, startSshd } from "./sshd.ts";

export const SYSTEM = { "sftp.transport": "system" } as const;
export const CHACHA_ALONE = "Ciphers chacha20-poly1305@openssh.com";

/** A real sshd with the file `a`, and ways to read that with the command and with the library over the system's ssh. */
export async function serverWithFile(options?: Parameters<typeof startSshd>[0]) {
  const server = await startSshd(options);
  const { home, url } = server;
  writeTree(server.pub, { a: "the text" });
  return {
    ...server,
    /** Writes ~/.ssh/config, and gives the setting that names it. */
    configure: (text: string) => ({ "sftp.configFile": `${writeTree(home, { ".ssh/config": text })}/.ssh/config` }),
    cat: (words: string[] = [], env = {}) => urlop(["cat", ...words, `${url}/a`], { cwd: home, env }),
    read: (settings = {}, registry = {}, at = url) =>
      getText(`${at}/a`, {
        registry: testRegistry({ ...registry, settings: { ...server.settings, ...SYSTEM, retryFor: 0, ...settings } }),
      }),
  };
}

/** How the command ends when it has read that file. */
export const READ = { code: 0, stdout: "the text", stderr: "" };

/** A certificate authority. `certify` writes KEY-cert.pub. */
export function authority() {
  const path = `${scratch()}/ca`;
  return {
    publicKey: makeKey(path),
    file: `${path}.pub`,
    certify: (key: string, ...flags: string[]) =>
      execFileSync("ssh-keygen", ["-q", "-s", path, "-I", "test", ...flags, `${key}.pub`]),
  };
}

export const fingerprintOf = (path: string) =>
  /SHA256:\S+/.exec(execFileSync("ssh-keygen", ["-l", "-f", path], { encoding: "utf8" }))[0];

/** A ProxyCommand that connects to the loopback port in its last argument, and the arguments that it has been given. */
export function relayCommand() {
  const folder = writeTree(scratch(), {
    "relay.cjs": `require("fs").appendFileSync(__dirname + "/calls", process.argv.slice(2).join(" ") + "\\n");
      process.stdin.pipe(require("net").connect(process.argv.at(-1), "127.0.0.1")).pipe(process.stdout);`,
    calls: "",
  });
  return {
    command: `"${process.execPath}" ${folder}/relay.cjs`,
    calls: () => fs.readFileSync(`${folder}/calls`, "utf8").split("\n").slice(0, -1),
  };
}

/** The command lines of the running processes that have `text` in theirs. */
export function processesWith(text: string): string[] {
  return fs.readdirSync("/proc").flatMap((pid) => {
    try {
      const line = fs.readFileSync(`/proc/${pid}/cmdline`, "utf8").replaceAll("\0", " ");
      return /^\d+$/.test(pid) && line.includes(text) ? [line] : [];
    } catch {
      return [];
    }
  });
}

/** An SSH server that records each login, and leaves the verdict to `decide`. By default it wants a password, and takes none. */
export async function startDoorman(
  decide = (attempt: AuthContext, _hangUp: () => void) => attempt.reject(["password"]),
) {
  const path = `${scratch()}/host`;
  const hostKey = makeKey(path);
  const [passwords, users]: string[][] = [[], []];
  const server = new ssh2.Server({ hostKeys: [fs.readFileSync(path)] }, (client) => {
    client.on("error", () => {});
    client.on("authentication", (attempt) => {
      if (attempt.method === "none") users.push(attempt.username);
      if (attempt.method === "password") passwords.push(attempt.password);
      decide(attempt, () => client.end());
    });
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  const { port } = server.address() as AddressInfo;
  const settings = { ...SYSTEM, "sftp.hostKey": hostKey, "sftp.configFile": "", "sftp.localKeys": false };
  return {
    port,
    passwords,
    users,
    knownHost: `[127.0.0.1]:${port} ${hostKey}\n`,
    read: (login: { user?: string; password?: string }, registry = {}) =>
      getText(`sftp://127.0.0.1:${port}/a`, { user: "ann", ...login, ...settings, registry: testRegistry(registry) }),
  };
}
