import fs from "node:fs";
import { getText } from "urlop";
import { expect, it } from "vitest";
import { urlop } from "../support/command.ts";
import { codeOf, failure, gate, testRegistry } from "../support/library.ts";
import { closedPort, listen } from "../support/sockets.ts";
import { scratch, writeTree } from "../support/trees.ts";
import { makeKey, startProftpdSftp } from "./sshd.ts";
import { processesWith, relayCommand, SYSTEM, serverWithFile, startDoorman } from "./system-ssh.ts";

const password = ` it's "$(a)" \\n 100% é `;

it("logs in to ProFTPD with the URL's password, or with one from the prompt", async () => {
  const { url, pub, settings } = await startProftpdSftp();
  writeTree(pub, { a: "the text" });
  const read = (at: string, prompt?) =>
    getText(`${at}/a`, { ...settings, ...SYSTEM, registry: testRegistry({ prompt }) });
  expect(await read(url)).toBe("the text");
  const bare = new URL(url);
  const answers = ["mistyped", decodeURIComponent(bare.password)];
  bare.password = "";
  expect(await read(bare.href, async () => answers.shift())).toBe("the text");
});

it("sends a password once and whole, and no empty one in the place of none", async () => {
  const { read, passwords } = await startDoorman();
  expect(await codeOf(read({}))).toBe("LoginIncorrect");
  expect(await codeOf(read({ password: "two\nlines" }))).toBe("Unsupported");
  expect(await codeOf(read({ password }))).toBe("LoginIncorrect");
  expect(passwords).toEqual([password]);
});

it("does not send a password again to a server that hangs up on it", async () => {
  const { read, passwords } = await startDoorman((attempt, hangUp) =>
    attempt.method === "password" ? hangUp() : attempt.reject(["password"]),
  );
  expect([await codeOf(read({ password })), passwords]).toEqual(["LoginIncorrect", [password]]);
});

it("gives keyboard-interactive the password once, and the prompt any other question", async () => {
  const answers: string[] = [];
  const { read, passwords } = await startDoorman((attempt) => {
    const refuse = () => attempt.reject(["keyboard-interactive", "password"]);
    if (attempt.method !== "keyboard-interactive") return refuse();
    const questions = ["Password: ", "Enter passphrase for key '/a': "].map((prompt) => ({ prompt, echo: false }));
    attempt.prompt(questions, (given) => {
      if (Array.isArray(given)) answers.push(...given);
      refuse();
    });
  });
  const registry = { prompt: async () => "typed", settings: { "sftp.passphrase": "not for the server" } };
  expect(await codeOf(read({ password }, registry))).toBe("LoginIncorrect");
  expect([answers, passwords]).toEqual([[password, "typed"], []]);
});

it("keeps the password out of arguments and files, and a key's passphrase from the server", async () => {
  const [asked, secret] = [gate<() => void>(), `secret-${process.pid}-${await closedPort()}`];
  const { read, passwords } = await startDoorman((attempt) => {
    const refuse = () => attempt.reject(["password"]);
    if (attempt.method === "password") asked.open(refuse);
    else refuse();
  });
  const key = `${scratch()}/key`;
  makeKey(key, "ed25519", secret);
  expect(await codeOf(read({ password: secret }, { settings: { "sftp.identityFile": key } }))).toBe("LoginIncorrect");
  expect(passwords).toEqual([]);

  const user = `${process.pid}%user`;
  const reading = codeOf(read({ user, password: secret }));
  const refuse = await asked.opened;
  const [, folder] = /-F (\S+)\//.exec(processesWith(`-l ${user}`)[0]);
  const files = fs.readdirSync(folder).filter((name) => fs.statSync(`${folder}/${name}`).isFile());
  expect(fs.statSync(folder).mode & 0o777).toBe(0o700);
  expect(files.map((name) => fs.readFileSync(`${folder}/${name}`)).join()).not.toContain(secret);
  expect(processesWith(secret)).toEqual([]);
  refuse();
  expect(await reading).toBe("LoginIncorrect");
});

it.each([
  "ProxyJump ann@127.0.0.1:PORT",
  "ProxyCommand ssh -F none -o UserKnownHostsFile=KNOWN -o PubkeyAuthentication=no -p PORT -W %h:%p ann@127.0.0.1",
])("does not give the target's password to the host of %s", async (line) => {
  const [{ read, configure, url, knownHosts, port }, gateway] = [await serverWithFile(), await startDoorman()];
  fs.appendFileSync(knownHosts, gateway.knownHost);
  const settings = configure(
    `Host far\nHostName 127.0.0.1\n${line.replace("PORT", `${gateway.port}`).replace("KNOWN", knownHosts)}`,
  );
  const at = url.replace(`root@127.0.0.1:${port}`, `ann:secret@far:${port}`);
  expect(await codeOf(read(settings, {}, at))).toBe("LoginIncorrect");
  expect(gateway.passwords).toEqual([]);
  expect(await codeOf(read(settings, { prompt: async () => "typed" }, at))).toBe("LoginIncorrect");
  expect(new Set(gateway.passwords)).toEqual(new Set(["typed"]));
});

it("fails at once with the server's words when the password has expired", async () => {
  const words = "Your password is too old\x1b[2J";
  const doorman = await startDoorman((attempt) =>
    attempt.method === "password" ? attempt.requestChange(words, () => {}) : attempt.reject(["password"]),
  );
  const error = await failure(doorman.read({ password }));
  expect(error).toMatchObject({ code: "LoginIncorrect", message: expect.stringContaining("expired") });
  expect([error.detail.includes("Your password is too old"), error.detail.includes("\x1b")]).toEqual([true, false]);
  expect(doorman.passwords).toEqual([password]);

  // As sshd ends every session of such an account. It hides these words from a subsystem.
  const { read } = await serverWithFile({
    extra: "ForceCommand printf 'WARNING: Your password has expired.\\033[2J\\n' >&2; exit 1",
  });
  expect(await failure(read({ retryFor: "1m" }))).toMatchObject({
    code: "LoginIncorrect",
    detail: "WARNING: Your password has expired. [2J",
  });
});

it("gives each of ssh's other failures its code", async () => {
  const { read, url, port, configure, authorized } = await serverWithFile();
  const at = (other: number) => url.replace(`:${port}`, `:${other}`);
  expect(await failure(read({}, {}, at(await closedPort())))).toMatchObject({
    code: "Connection",
    reason: "ConnectionRefused",
  });
  // The resolver refuses an empty label without asking a server.
  expect(await codeOf(read(configure("HostName no..such.invalid")))).toBe("HostNotFound");
  const silent = await listen(() => {});
  expect(await codeOf(read({ timeout: 500 }, {}, at(silent.port)))).toBe("Timeout");
  expect(await codeOf(read(configure("ConnectTimeout 1"), {}, at(silent.port)))).toBe("Timeout");
  expect((await failure(read(configure("Ciphers rot13")))).message).toContain("rot13");
  fs.writeFileSync(authorized, "");
  expect(await failure(read())).toMatchObject({
    code: "LoginIncorrect",
    detail: expect.stringContaining("(publickey)"),
  });
  const broken = await serverWithFile({ command: "/bin/false" });
  expect((await failure(broken.read())).message).toContain("the server ended the session before SFTP began");
});

it("gives the server an odd user's name as it is", async () => {
  const { read, users } = await startDoorman();
  const names = ["CORP\\ann b", `o'b "x" #1`, "$(id);`id`", "ann@corp%h", "a=b"];
  for (const user of names) expect(await codeOf(read({ user }))).toBe("LoginIncorrect");
  expect(users).toEqual(names);
});

it("takes no host or user for an option, a config line or shell text", async () => {
  const { home: cwd, port, configure } = await serverWithFile();
  const relay = relayCommand();
  const refuses = async (login: string) => {
    const { code, stderr } = await urlop(["ls", "-o", "sftp.transport=system", `sftp://${login}:${port}/`], { cwd });
    expect([login, code, /invalid URL|cannot (be given|go into)/.test(stderr)]).toEqual([login, 2, true]);
  };
  const users = (...names: string[]) => names.map((name) => `${encodeURIComponent(name)}@127.0.0.1`);
  configure(`ProxyCommand ${relay.command} %p`);
  for (const login of ["-oProxyCommand=id", "a$(id)", "a'b", ...users("-oProxyCommand=id", "a\nProxyCommand id")])
    await refuses(login);
  configure(`ProxyCommand ${relay.command} %r %p`);
  for (const login of users("$(id)", "a'b", "%h")) await refuses(login);
  configure(`Host 127.0.0.1\nProxyJump %r@gate\nHost gate\nProxyCommand ${relay.command} %r %p`);
  await refuses(users("$(id)")[0]);
  expect(relay.calls()).toEqual([]);
});
