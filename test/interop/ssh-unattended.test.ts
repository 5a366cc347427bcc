// Logins with nobody to ask, as in a scheduled job.
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import { createServer } from "node:net";
import { beforeEach, describe, expect, it, onTestFinished, vi } from "vitest";
import { failure } from "../support/library.ts";
import { scratch } from "../support/trees.ts";
import { listWith as list, startLoginServer } from "./login-servers.ts";
import { makeKey, startSshd } from "./sshd.ts";
import { authority, startDoorman } from "./system-ssh.ts";

const LOCAL = { "sftp.identityFile": "", "sftp.localKeys": true };
const AUTO = { ...LOCAL, "sftp.transport": "auto" };
const TRANSPORTS = ["builtin", "system"];

beforeEach(() => {
  vi.stubEnv("HOME", scratch());
  vi.stubEnv("SSH_AUTH_SOCK", "");
  return () => vi.unstubAllEnvs();
});

/** Makes a key whose passphrase is `sesame`. */
function lockedKey(...flags: string[]): string {
  const path = `${scratch()}/key`;
  execFileSync("ssh-keygen", ["-q", "-t", "ecdsa", "-a", "1", "-N", "sesame", "-f", path, ...flags]);
  return path;
}

describe.each([
  ["password", { password: "sesame" }],
  ["answer", { dialogue: [["", "Password: ", "sesame"]] }],
] as [string, Parameters<typeof startLoginServer>[0]][])("a server that takes only a %s", (sent, plan) => {
  it("is not sent a key's passphrase, unless that is given as both", async () => {
    const [server, key] = [await startLoginServer(plan), lockedKey()];
    fs.writeFileSync(`${key}.phrase`, "sesame");
    const phrases = ["--old-passphrase", `${key}.phrase`, "--new-passphrase", `${key}.phrase`];
    execFileSync("puttygen", [key, "-P", ...phrases, "--ppk-param", "version=2", "-o", `${key}.ppk`]);
    for (const [config, settings] of [
      ["", { "sftp.identityFile": key }],
      ["", { "sftp.identityFile": `${key}.ppk` }],
      ["", { "sftp.privateKey": fs.readFileSync(key, "utf8") }],
      ["", { "sftp.identityFile": key, "sftp.transport": "system" }],
    ] as const) {
      const { message } = await failure(list(server, config, { ...settings, password: "sesame" }));
      expect([server.tries(), message]).toEqual([[], expect.stringContaining("the password opens a key")]);
    }
    await list(server, "", { "sftp.identityFile": key, "sftp.passphrase": "sesame", password: "sesame" });
    await list(server, "", { "sftp.identityFile": `${key}.pub`, password: "sesame" });
    // A key that only the config names was not chosen along with this password.
    await list(server, `IdentityFile ${key}`, { ...LOCAL, password: "sesame" });
    expect(server.tries()).toEqual(Array(3).fill(`${sent} sesame`));
  });
});

it("presses Enter for a server that asks for no more than that", async () => {
  const dialogue = [
    ["", "Password: ", "right"],
    ["", "Press Enter to go on", ""],
  ];
  const server = await startLoginServer({ dialogue });
  await list(server, "", { password: "right" });
  expect(server.tries()).toEqual(["answer right", "answer "]);
});

describe("a question for a code", () => {
  it.each(TRANSPORTS)("gets no answer by the %s transport, and the password goes once", async (transport) => {
    const server = await startLoginServer({
      password: "other",
      dialogue: [
        ["", "Password: ", "right"],
        ["", "Verification code: ", "123"],
      ],
    });
    const config = "PreferredAuthentications keyboard-interactive,password";
    const error = await failure(list(server, config, { password: "right", "sftp.transport": transport }));
    expect(server.tries()).toEqual(["answer right"]);
    expect(error).toMatchObject({
      code: "LoginIncorrect",
      message: expect.stringContaining('an answer to "Verification code:", and nobody could be asked'),
    });
  });

  it("holds back a password that is asked for along with it", async () => {
    const answers: string[] = [];
    const { port, knownHost } = await startDoorman((attempt) => {
      if (attempt.method !== "keyboard-interactive") return attempt.reject(["keyboard-interactive"]);
      const questions = ["Password: ", "Code: "].map((prompt) => ({ prompt, echo: false }));
      attempt.prompt(questions, (given) => {
        if (Array.isArray(given)) answers.push(...given);
        attempt.reject(["keyboard-interactive"]);
      });
    });
    const settings = { "sftp.hostKey": knownHost.replace(/^\S+ /, "").trim(), password: "right" };
    const { message } = await failure(list({ url: `sftp://ann@127.0.0.1:${port}/`, settings }));
    expect(answers).toEqual([]);
    expect(message).toContain('tried keyboard-interactive; it wants an answer to "Code:"');
  });
});

describe("the system's ssh names sftp.passphrase for a locked IdentityFile", () => {
  it("that has a certificate, and still goes on to another key", async () => {
    const [ca, key] = [authority(), lockedKey()];
    ca.certify(key, "-n", "root");
    const server = await startSshd({ extra: `TrustedUserCAKeys ${ca.file}` });
    const { message, detail } = await failure(list(server, `IdentityFile ${key}`, AUTO));
    expect(message).toContain(`the passphrase of ${key} is missing or wrong; the setting sftp.passphrase`);
    expect(detail).not.toContain("agent refused");
    await list(server, `IdentityFile ${key}`, { ...AUTO, "sftp.passphrase": "sesame" });
    const both = `IdentityFile ${key}\nIdentityFile ${server.identity}`;
    fs.appendFileSync(server.authorized, fs.readFileSync(`${key}.pub`));
    await list(server, both, { ...LOCAL, "sftp.transport": "system" });
  });

  it("that hides its public key", async () => {
    const [server, key] = [await startSshd(), lockedKey("-m", "PEM")];
    fs.renameSync(`${key}.pub`, server.authorized);
    const { message } = await failure(list(server, `IdentityFile ${key}`, { ...LOCAL, "sftp.transport": "system" }));
    expect(message).toContain("the setting sftp.passphrase");
  });
});

describe("with no ssh on the PATH, auto goes on", () => {
  it("from a smart card to the password", async () => {
    const server = await startLoginServer({ password: "right", mostKeys: 6 });
    vi.stubEnv("PATH", scratch());
    const config = "PKCS11Provider /no/card.so";
    await list(server, config, { ...AUTO, password: "right" });
    expect(server.tries()).toEqual(["password right"]);
    expect((await failure(list(server, config, AUTO))).message).toMatch(/PKCS11Provider.*is not installed/);
    expect((await failure(list(server, config, { ...AUTO, password: "wrong" }))).message).toContain("none to use");
  });

  it("from an accepted certificate to another key", async () => {
    const [ca, key] = [authority(), `${scratch()}/key`];
    makeKey(key);
    ca.certify(key, "-n", "root");
    const server = await startSshd({ extra: `TrustedUserCAKeys ${ca.file}` });
    vi.stubEnv("PATH", scratch());
    expect(await list(server, `IdentityFile ${server.identity}`, { ...AUTO, "sftp.identityFile": key })).toEqual([]);
  });

  it("past an open connection at the ControlPath", async () => {
    const { url, identity, knownHosts } = await startSshd();
    const socket = `${scratch()}/master`;
    const master = createServer().listen(socket);
    onTestFinished(() => void master.close());
    await once(master, "listening");
    vi.stubEnv("PATH", scratch());
    const config = `ControlPath ${socket}\nIdentityFile ${identity}\nUserKnownHostsFile ${knownHosts}`;
    expect(await list({ url, settings: {} }, config, AUTO)).toEqual([]);
  });
});

it.each(TRANSPORTS)("says what a jump host that wants a password needs, by the %s transport", async (transport) => {
  const [far, gate] = [await startSshd(), await startDoorman()];
  fs.appendFileSync(far.knownHosts, gate.knownHost);
  const config = `Host far\nHostName 127.0.0.1\nProxyJump ann@127.0.0.1:${gate.port}`;
  const server = { ...far, url: far.url.replace("127.0.0.1", "far") };
  const { message } = await failure(list(server, config, { password: "for far", "sftp.transport": transport }));
  expect(message).toMatch(/as ann: this jump host asks for a password, and nobody could be asked;.* IdentityFile/);
  expect(gate.passwords).toEqual([]);
});
