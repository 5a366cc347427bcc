import { execFileSync } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import { expect, it, vi } from "vitest";
import { start, urlop } from "../support/command.ts";
import { failure, operatorAt, record, testRegistry } from "../support/library.ts";
import { AWKWARD, noise, readTree, scratch, writeTree } from "../support/trees.ts";
import { makeKey } from "./sshd.ts";
import { authority, CHACHA_ALONE, fingerprintOf, READ, relayCommand, serverWithFile } from "./system-ssh.ts";

it("takes a tree to a server that has only ChaCha20, and back", async () => {
  const { home: cwd, url } = await serverWithFile({ extra: CHACHA_ALONE });
  const expected = readTree(writeTree(`${cwd}/tree`, { ...AWKWARD, big: noise(20_000_000) }));
  for (const ends of [
    ["tree", url],
    [`${url}/tree`, "back"],
  ])
    expect(await urlop(["cp", "-r", ...ends], { cwd })).toMatchObject({ code: 0, stderr: "" });
  expect(readTree(`${cwd}/back`)).toEqual(expected);
});

it.each(["KexAlgorithms sntrup761x25519-sha512@openssh.com", "Ciphers aes128-ctr\nMACs umac-128-etm@openssh.com"])(
  "reads from a server with %j",
  async (extra) => expect(await (await serverWithFile({ extra })).cat()).toMatchObject(READ),
);

it("starts no program where none is needed or allowed, and says why it cannot go on", async () => {
  const [usual, chacha] = [await serverWithFile(), await serverWithFile({ extra: CHACHA_ALONE })];
  const PATH = writeTree(scratch(), { ssh: '#!/bin/sh\n: > "$0.ran"\n' });
  fs.chmodSync(`${PATH}/ssh`, 0o755);
  expect(await usual.cat([], { PATH })).toMatchObject(READ);
  expect((await chacha.cat(["-o", "sftp.transport=builtin"], { PATH })).stderr).toContain("-o sftp.transport=auto");
  writeTree(chacha.home, { "config.toml": '"sftp.transport" = "builtin"\n' });
  expect((await chacha.cat(["--config", "config.toml"], { PATH })).stderr).toContain("-o sftp.transport=auto");
  expect(fs.readdirSync(PATH)).toEqual(["ssh"]);
  expect((await failure(chacha.read({ "sftp.transport": undefined }))).message).toContain(
    "the setting sftp.transport=auto",
  );
  expect((await chacha.cat([], { PATH: scratch() })).stderr).toMatch(/cipher.*ssh could try, but it is not installed/);
});

it("remembers that a host needs the system's ssh", async () => {
  const server = await serverWithFile({ extra: CHACHA_ALONE });
  const registry = testRegistry();
  const log = record<{ message: string }>(registry.log$);
  const operator = operatorAt(server.url, { ...server.settings, "sftp.transport": "auto", registry });
  await operator.stat("a");
  await server.kill().then(server.restart);
  await operator.stat("a");
  const steps = log.flatMap(({ message }) => /^(connecting to|using the system's ssh)/.exec(message)?.[0] ?? []);
  expect(steps).toEqual(["connecting to", "using the system's ssh", "using the system's ssh"]);
});

it("logs in with a user certificate: beside the key, named in the config, or in the agent", async () => {
  const ca = authority();
  const server = await serverWithFile({ extra: `TrustedUserCAKeys ${ca.file}` });
  const { home, identity, cat } = server;
  fs.writeFileSync(server.authorized, "");
  expect((await cat()).code).toBe(4);
  ca.certify(identity, "-n", "root");
  expect(await cat()).toMatchObject(READ);
  expect(await cat(["-i", identity])).toMatchObject(READ);

  const env = { SSH_AUTH_SOCK: `${home}/agent` };
  await once(start("ssh-agent", ["-D", "-a", env.SSH_AUTH_SOCK]).child.stdout, "data");
  await start("ssh-add", [identity], { env }).ended;
  fs.renameSync(`${identity}-cert.pub`, `${home}/badge`);
  server.configure("CertificateFile ~/badge");
  expect(await cat()).toMatchObject(READ);
  fs.rmSync(identity);
  server.configure(`IdentityAgent ${env.SSH_AUTH_SOCK}`);
  expect(await cat()).toMatchObject(READ);
  expect((await cat(["-o", "sftp.agent="])).code).toBe(4);
});

it("trusts a host certificate only for its own name, from a known authority, and over no pin", async () => {
  const [ca, key] = [authority(), `${scratch()}/host`];
  const publicKey = makeKey(key);
  const certified = async (name: string) => {
    ca.certify(key, "-h", "-n", name);
    const server = await serverWithFile({ extra: `HostKey ${key}\nHostCertificate ${key}-cert.pub` });
    // As Notepad saves it.
    const trust = (line: string) => fs.writeFileSync(server.knownHosts, `\ufeff${line}\r\n`, "utf16le");
    trust(`@cert-authority * ${ca.publicKey}`);
    return { ...server, trust };
  };
  expect((await (await certified("another.example")).cat()).code).toBe(4);
  const { cat, read, trust } = await certified("127.0.0.1");
  expect(await cat()).toMatchObject(READ);
  for (const pin of [publicKey, fingerprintOf(`${key}.pub`)])
    expect(await read({ "sftp.hostKey": pin })).toBe("the text");
  expect((await failure(read({ "sftp.hostKey": fingerprintOf(ca.file) }))).message).toContain(
    "is not the one in sftp.hostKey",
  );
  trust(`@cert-authority * ${authority().publicKey}`);
  expect(await cat()).toMatchObject({ code: 4, stderr: expect.stringContaining("SHA256:") });
  trust("");
  expect((await failure(read())).message).toContain(`sftp.hostKey=${fingerprintOf(`${key}.pub`)}`);
});

it("obeys a binary revocation list and a KnownHostsCommand", async () => {
  const { home, cat, configure, knownHosts, identity } = await serverWithFile();
  configure("RevokedHostKeys ~/revoked");
  for (const [revoked, code] of [
    [`${identity}.pub`, 0],
    [`${home}/host.pub`, 4],
  ] as const) {
    execFileSync("ssh-keygen", ["-q", "-k", "-f", `${home}/revoked`, revoked]);
    expect([
      (await cat()).code,
      (await cat(["-o", `sftp.hostKey=${fs.readFileSync(`${home}/host.pub`)}`])).code,
    ]).toEqual([code, code]);
  }
  fs.renameSync(knownHosts, `${home}/elsewhere`);
  configure("KnownHostsCommand /bin/grep -F %H %d/elsewhere");
  expect(await cat()).toMatchObject(READ);
});

it("goes through a ProxyCommand, and never round it", async () => {
  const { home: cwd, pub, port, cat, configure, knownHosts } = await serverWithFile();
  const relay = relayCommand();
  configure(
    `Host far\n HostName behind.invalid\n Port ${port}\n User root\n StrictHostKeyChecking accept-new\n ProxyCommand ${relay.command} %n %h %r '100%%' %p`,
  );
  expect(await urlop(["cat", `sftp://far${pub}/a`], { cwd })).toMatchObject(READ);
  expect(relay.calls()).toEqual([`far behind.invalid root 100% ${port}`]);
  execFileSync("ssh-keygen", ["-F", `[behind.invalid]:${port}`, "-f", knownHosts]);
  configure("ProxyCommand no-such-program %h");
  expect((await cat()).stderr).toMatch(/the ProxyCommand cannot be run.*no-such-program/);
  expect((await cat(["-o", "sftp.transport=builtin"])).stderr).toMatch(/has a ProxyCommand.*-o sftp.transport=auto/);
});

it("goes through two jump hosts, each with its own key and host key", async () => {
  const [far, inner, outer] = [
    await serverWithFile({ extra: CHACHA_ALONE }),
    await serverWithFile(),
    await serverWithFile(),
  ];
  const section = (name: string, { port, identity }) =>
    `Host ${name}\n HostName 127.0.0.1\n Port ${port}\n User root\n IdentityFile ${identity}\n`;
  far.configure(`${section("outer", outer)}${section("inner", inner)}${section("far", far)} ProxyJump outer,inner`);
  const cat = (...words: string[]) =>
    urlop(["cat", "-o", "retryFor=0", ...words, `sftp://far${far.pub}/a`], { cwd: far.home });
  fs.appendFileSync(far.knownHosts, fs.readFileSync(outer.knownHosts));
  expect(await cat("-o", "sftp.transport=system")).toMatchObject({
    code: 4,
    stderr: expect.stringContaining(`:${inner.port}`),
  });
  fs.appendFileSync(far.knownHosts, fs.readFileSync(inner.knownHosts));
  expect(await cat()).toMatchObject(READ);
  await inner.kill();
  expect(await cat("-o", "sftp.transport=system")).toMatchObject({
    code: 5,
    stderr: expect.stringContaining("the jump host cannot connect"),
  });
});

it.each(["builtin", "system"])(
  "connects from the config's address, in its family, by the transport %s",
  async (choice) => {
    const { read, configure, authorized } = await serverWithFile();
    fs.writeFileSync(authorized, `from="127.0.0.7" ${fs.readFileSync(authorized)}`);
    const by = (config: string, more = {}) => read({ "sftp.transport": choice, ...configure(config), ...more });
    expect((await failure(by(""))).code).toBe("LoginIncorrect");
    expect(await by("BindAddress 127.0.0.7")).toBe("the text");
    expect(await by("BindAddress 127.0.0.8", { "tcp.localAddress": "127.0.0.7" })).toBe("the text");
    expect((await failure(by("AddressFamily inet6"))).code).not.toBe("LoginIncorrect");
  },
);

it("leaves BindInterface to the system's ssh", async () => {
  const { cat, configure } = await serverWithFile();
  configure("BindInterface lo");
  expect(await cat()).toMatchObject(READ);
  configure("BindInterface absent0");
  expect(await cat(["-o", "retryFor=0"])).toMatchObject({ code: 5, stderr: expect.stringContaining("absent0") });
});

it("uses the connection that the user's ssh has open, unless a setting says who logs in", async () => {
  const { home, port, cat, configure, identity, knownHosts, authorized } = await serverWithFile();
  const options = [`ControlPath=${home}/shared-${port}`, `UserKnownHostsFile=${knownHosts}`, "IdentityAgent=none"];
  start("ssh", [
    "-F",
    "none",
    "-MN",
    "-i",
    identity,
    "-p",
    `${port}`,
    ...options.map((each) => `-o${each}`),
    "root@127.0.0.1",
  ]);
  await vi.waitFor(() => fs.statSync(`${home}/shared-${port}`), { timeout: 60_000 });
  fs.writeFileSync(authorized, "");
  configure("ControlMaster auto\nControlPersist yes\nControlPath ~/shared-%p");
  expect(await cat()).toMatchObject(READ);
  expect((await cat(["-i", identity])).code).toBe(4);
});

it("leaves out the config's commands, forwardings and terminal", async () => {
  const { home, read, configure, port } = await serverWithFile();
  const settings = configure(`PermitLocalCommand yes\nLocalCommand touch ${home}/ran\nRemoteCommand touch ${home}/ran
    RequestTTY force\nExitOnForwardFailure yes\nLocalForward 127.0.0.1:${port} 127.0.0.1:1\nSessionType none
    StdinNull yes\nForkAfterAuthentication yes\nLogLevel QUIET\nControlMaster yes\nControlPath ${home}/ran`);
  expect([await read(settings), fs.existsSync(`${home}/ran`)]).toEqual(["the text", false]);
});
