import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { beforeEach, describe, expect, it, vi } from "vitest";
import { start, urlop } from "../support/command.ts";
import { codeOf, failure, testRegistry } from "../support/library.ts";
import { scratch, writeTree } from "../support/trees.ts";
import { listWith as list, startAgent, startLoginServer } from "./login-servers.ts";
import { makeKey, startProftpdSftp, startSshd } from "./sshd.ts";

/** Leaves the choice of keys to the config. */
const LOCAL = { "sftp.identityFile": "", "sftp.localKeys": true };

beforeEach(() => {
  vi.stubEnv("HOME", scratch());
  vi.stubEnv("SSH_AUTH_SOCK", "");
  return () => vi.unstubAllEnvs();
});

/** A user who gives these answers in turn. */
function typing(...answers: string[]) {
  const questions: string[] = [];
  const registry = testRegistry({ prompt: async (question) => answers[questions.push(question) - 1] });
  return { questions, options: { registry } };
}

describe("with seven other keys in the agent and six tries", () => {
  it("the named key works, from its file or from the agent", async () => {
    const server = await startSshd();
    const { identity, home } = server;
    vi.stubEnv("SSH_AUTH_SOCK", await startAgent(7));
    expect(await failure(list(server, "", LOCAL))).toMatchObject({
      code: "LoginIncorrect",
      message: expect.stringContaining("too many keys; name the right one with the setting sftp.identityFile"),
    });
    await list(server, "", { "sftp.localKeys": true });
    await list(server, `IdentityFile ${identity}`, LOCAL);

    const agent = await startAgent(7, identity);
    fs.rmSync(identity);
    vi.stubEnv("MY_AGENT", agent);
    for (const [file, socket] of [
      [identity, agent],
      [`${identity}.pub`, "$MY_AGENT"],
    ])
      await list(server, `IdentityFile ${file}\nIdentityAgent ${socket}`, LOCAL);
    vi.stubEnv("SSH_AUTH_SOCK", agent);
    await list(server, `IdentityFile ${identity}\nIdentityAgent SSH_AUTH_SOCK`, LOCAL);
    await list(server, "", { ...LOCAL, "sftp.identityFile": `${identity}.pub` });
    for (const line of ["IdentityAgent none", `IdentityAgent ${home}/gone`, "PubkeyAuthentication no"])
      expect(await codeOf(list(server, `IdentityFile ${identity}\n${line}`, LOCAL))).toBe("LoginIncorrect");
  });

  it("a given password gets its turn, and the config can keep the keys out", async () => {
    const server = await startLoginServer({ password: "right", mostKeys: 6 });
    vi.stubEnv("SSH_AUTH_SOCK", await startAgent(7));
    await list(server, "", { ...LOCAL, password: "right" });
    expect(server.tries()).toEqual([...Array(6).fill("key"), "password right"]);
    for (const config of [
      "PubkeyAuthentication no",
      "PreferredAuthentications password,publickey",
      "IdentitiesOnly yes",
    ]) {
      await list(server, config, { ...LOCAL, password: "right" });
      expect(server.tries()).toEqual(["password right"]);
    }
    expect(await codeOf(list(server, "", { ...LOCAL, password: "wrong" }))).toBe("LoginIncorrect");
    expect(server.tries().filter((each) => each !== "key")).toEqual(["password wrong"]);
  });
});

it("gives a password its turn at ProFTPD, which refuses a key only by its signature", async () => {
  const none = `${writeTree(scratch(), { none: "" })}/none`;
  const server = await startProftpdSftp({
    methods: "publickey password",
    extra: [`SFTPAuthorizedUserKeys file:${none}`],
  });
  expect(await list(server, "", { "sftp.agent": await startAgent(9), retryFor: 0 })).toEqual([]);
});

it("gives the agent its turn after the config's files have used up the tries", async () => {
  const server = await startSshd({ extra: "MaxAuthTries 2" });
  const files = ["a", "b"].map((name) => `${server.home}/${name}`);
  for (const file of files) makeKey(file);
  vi.stubEnv("SSH_AUTH_SOCK", await startAgent(0, server.identity));
  expect(await list(server, files.map((file) => `IdentityFile ${file}`).join("\n"), LOCAL)).toEqual([]);
});

it("offers the keys that ssh offers, in its order", async () => {
  const log = `${scratch()}/log`;
  const home = scratch();
  // sshd runs this for each key that it is offered.
  const server = await startSshd({
    extra: `MaxAuthTries 20\nAuthorizedKeysCommand /bin/sh -c "echo %f >> ${log}"\nAuthorizedKeysCommandUser root`,
  });
  for (const name of ["a", "b", "c", "d"]) makeKey(`${home}/${name}`);
  const agent = await startAgent(2, `${home}/c`, `${home}/d`);
  const named = (...names: string[]) => names.map((name) => `IdentityFile ${home}/${name}\n`).join("");
  for (const [lines, count] of [
    [`${named("a", "b", "c")}IdentitiesOnly yes`, 3],
    [named("d.pub", "c"), 4],
    ["IdentityFile none", 4],
    [`${named("b", "a")}IdentityAgent none`, 2],
  ] as const) {
    const config = `${lines}\nIdentityAgent ${agent}\nUserKnownHostsFile ${server.knownHosts}`;
    const offered = async (login: () => PromiseLike<unknown>) => {
      fs.writeFileSync(log, "");
      await login();
      return fs.readFileSync(log, "utf8").trim().split("\n");
    };
    writeTree(home, { config });
    const words = ["-F", `${home}/config`, "-p", `${server.port}`, "root@127.0.0.1", "true"];
    const bySsh = await offered(() => start("ssh", words).ended);
    expect(bySsh).toHaveLength(count);
    expect(await offered(() => failure(list(server, config, LOCAL)))).toEqual(bySsh);
  }
});

it("asks for a passphrase only once the server accepts the key, and as often as the config says", async () => {
  const server = await startSshd();
  const [other, mine] = ["other", "mine"].map((name) => `${server.home}/${name}`);
  for (const path of [other, mine])
    execFileSync("ssh-keygen", ["-q", "-t", "ed25519", "-a", "1", "-N", "sesame", "-f", path]);
  fs.renameSync(`${mine}.pub`, server.authorized);
  const config = `IdentityFile ${other}\nIdentityFile ${mine}\n`;
  const user = typing("wrong", "sesame");
  await list(server, config, { ...LOCAL, ...user.options });
  expect(user.questions).toEqual(Array(2).fill(`Passphrase for ${mine}: `));
  for (const [line, count] of [
    ["NumberOfPasswordPrompts 1", 1],
    ["BatchMode yes", 0],
  ] as const) {
    const { questions, options } = typing("wrong", "sesame");
    const { message } = await failure(list(server, config + line, { ...LOCAL, ...options }));
    expect([questions.length, message]).toEqual([count, expect.stringContaining("the setting sftp.passphrase")]);
  }
});

it("keeps from the server a password that is the passphrase of a refused key", async () => {
  const server = await startLoginServer({ password: "right", mostKeys: 6 });
  const key = `${scratch()}/key`;
  execFileSync("ssh-keygen", ["-q", "-t", "ed25519", "-a", "1", "-N", "sesame", "-f", key]);
  expect(await codeOf(list(server, "", { "sftp.identityFile": key, password: "sesame" }))).toBe("LoginIncorrect");
  expect(server.tries()).toEqual(["key"]);
});

describe("a server that wants two factors", () => {
  it("gets two keys", async () => {
    const server = await startSshd({ extra: "AuthenticationMethods publickey,publickey" });
    fs.appendFileSync(server.authorized, makeKey(`${server.home}/second`));
    expect((await failure(list(server))).message).toContain("a part of the login was accepted");
    await list(server, "", { "sftp.agent": await startAgent(1, `${server.home}/second`) });
  });

  it.each(["publickey+password", "password+publickey"])(
    "gets %s, with the key from a file or the agent",
    async (methods) => {
      const folder = scratch();
      fs.chmodSync(folder, 0o755);
      makeKey(`${folder}/key`);
      fs.writeFileSync(`${folder}/authorized`, execFileSync("ssh-keygen", ["-e", "-f", `${folder}/key.pub`]));
      const server = await startProftpdSftp({ methods, extra: [`SFTPAuthorizedUserKeys file:${folder}/authorized`] });
      expect(await codeOf(list(server))).toBe("LoginIncorrect");
      await list(server, "", { "sftp.identityFile": `${folder}/key` });
      await list(server, "", { "sftp.agent": await startAgent(1, `${folder}/key`) });
    },
  );
});

describe("a password", () => {
  const BOTH = { password: "right", dialogue: [["", "Password: ", "right"]] as [string, string, string][] };

  it("goes by the method that the config allows, and a wrong one goes once", async () => {
    const server = await startLoginServer(BOTH);
    for (const [config, sent] of [
      ["", "password"],
      ["BatchMode yes", "password"],
      ["PasswordAuthentication no", "answer"],
      ["PreferredAuthentications keyboard-interactive,password", "answer"],
    ]) {
      await list(server, config, { password: "right" });
      expect(await codeOf(list(server, config, { password: "wrong", ...typing("right").options }))).toBe(
        "LoginIncorrect",
      );
      expect(server.tries()).toEqual([`${sent} right`, `${sent} wrong`]);
    }
    const neither = "PasswordAuthentication no\nKbdInteractiveAuthentication no";
    expect((await failure(list(server, neither, { password: "right" }))).message).toContain("PasswordAuthentication");
    expect(await codeOf(list(server))).toBe("LoginIncorrect");
    expect(server.tries()).toEqual([]);
  });

  it.each([
    ["password", ""],
    ["answer", "PasswordAuthentication no\n"],
  ])("is asked for as often as the config says, to go as a %s", async (sent, config) => {
    const server = await startLoginServer(BOTH);
    await list(server, config, typing("a", "b", "right").options);
    expect(server.tries()).toHaveLength(3);
    for (const [line, answers, tries] of [
      ["", ["a", "b", "c", "right"], ["a", "b", "c"]],
      ["", ["a", "a", "right"], ["a"]],
      ["NumberOfPasswordPrompts 1", ["a", "right"], ["a"]],
      ["BatchMode yes", ["right"], []],
    ] as const) {
      expect(await codeOf(list(server, config + line, typing(...answers).options))).toBe("LoginIncorrect");
      expect(server.tries()).toEqual(tries.map((each) => `${sent} ${each}`));
    }
  });

  it("is followed by a code from the user, and a warning does not stop it", async () => {
    const server = await startLoginServer({
      dialogue: [
        ["", "Password: ", "right"],
        ["Your password will expire in 3 days.", "", ""],
        ["", "One-time password: ", "123456"],
      ],
    });
    await list(server, "", { password: "right", ...typing("123456").options });
    expect(server.tries()).toEqual(["answer right", "answer 123456"]);
  });

  it("is not sent again to a server that hangs up at it, unless that is only busy", async () => {
    const strict = await startLoginServer({ password: "", hangUp: [11, "Go away"] });
    const busy = await startLoginServer({ password: "", hangUp: [12, "Full"] });
    expect([
      await failure(list(strict, "", { password: "wrong" })),
      await failure(list(busy, "", { password: "right", retryFor: 0 })),
    ]).toMatchObject([
      { code: "LoginIncorrect", temporary: false, detail: "Go away" },
      { code: "Connection", temporary: true, detail: "Full" },
    ]);
  });
});

describe("an expired password fails at once with the server's words", () => {
  it.each([
    { password: "old", change: "Ninety days are up" },
    {
      dialogue: [
        ["", "Password: ", "old"],
        ["Ninety days are up", "", ""],
        ["", "Current password: ", "old"],
      ],
    },
    {
      dialogue: [
        ["", "Password: ", "old"],
        ["Ninety days are up", "Enter new password: ", "new"],
      ],
    },
  ] as Parameters<typeof startLoginServer>[0][])("from %j", async (plan) => {
    const server = await startLoginServer(plan);
    const user = typing("new");
    expect(await failure(list(server, "", { password: "old", ...user.options }))).toMatchObject({
      code: "LoginIncorrect",
      message: expect.stringContaining("expired"),
      detail: expect.stringContaining("Ninety days are up"),
    });
    expect([server.tries().length, user.questions]).toEqual([1, []]);
  });

  it("from OpenSSH, which hides them from a subsystem", async () => {
    const words = "Password change required but no TTY available.";
    const { url, home: cwd } = await startSshd({ extra: `ForceCommand echo ${words} >&2; exit 1` });
    expect(await urlop(["ls", url], { cwd })).toMatchObject({ code: 4, stderr: expect.stringContaining(words) });
  });
});
