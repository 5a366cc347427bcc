import { execFileSync } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import { getText, RateLimiter } from "urlop";
import { expect, it, onTestFinished, vi } from "vitest";
import { start } from "../support/command.ts";
import { codeOf, failure, operatorAt, testRegistry } from "../support/library.ts";
import { listen, startProxy } from "../support/sockets.ts";
import { noise, scratch, writeTree } from "../support/trees.ts";
import { makeKey } from "./sshd.ts";
import { fingerprintOf, relayCommand, SYSTEM, serverWithFile } from "./system-ssh.ts";

const NO_FILE = { "sftp.identityFile": undefined };

it("accepts only the key in sftp.hostKey, as a fingerprint or of the server's second type", async () => {
  const rsa = `${scratch()}/rsa`;
  const rsaKey = makeKey(rsa, "rsa");
  const { home, read, configure, identity, knownHosts, port } = await serverWithFile({ extra: `HostKey ${rsa}` });
  const [right, wrong] = [fingerprintOf(`${home}/host.pub`), fingerprintOf(identity)];
  const lax = configure("StrictHostKeyChecking no\nNoHostAuthenticationForLocalhost yes");
  expect((await failure(read({ "sftp.hostKey": wrong, ...lax }))).message).toContain("is not the one in sftp.hostKey");
  fs.writeFileSync(knownHosts, `[127.0.0.1]:${port} ${fs.readFileSync(`${identity}.pub`)}`);
  expect((await failure(read({ "sftp.hostKey": right }))).message).toContain("has changed");
  fs.rmSync(knownHosts);
  for (const pin of [`${wrong},${right}`, rsaKey]) expect(await read({ "sftp.hostKey": pin })).toBe("the text");
  expect(fs.existsSync(knownHosts)).toBe(false);
});

it("asks the registry's prompt about an unknown key, and adds it to sftp.knownHostsFile", async () => {
  const { home, read } = await serverWithFile();
  const settings = { "sftp.knownHostsFile": `${home}/it's "100%" new` };
  expect(await failure(read(settings))).toMatchObject({
    code: "Untrusted",
    message: expect.stringContaining(`sftp.hostKey=${fingerprintOf(`${home}/host.pub`)}`),
  });
  expect(await codeOf(read(settings, { prompt: async () => "no" }))).toBe("Untrusted");
  expect(await read(settings, { prompt: async () => "yes" })).toBe("the text");
  expect(await read(settings)).toBe("the text");
});

it.each(["rsa", "ecdsa", "ed25519"])("logs in with an encrypted %s key, as text and as PuTTY's file", async (type) => {
  const { home, read, authorized } = await serverWithFile();
  fs.writeFileSync(authorized, makeKey(`${home}/key`, type, "open sesame"));
  const text = { ...NO_FILE, "sftp.privateKey": fs.readFileSync(`${home}/key`, "utf8").replaceAll("\n", "\r\n") };
  expect(await read({ ...text, "sftp.passphrase": "open sesame" })).toBe("the text");
  expect((await failure(read(text))).message).toContain("the setting sftp.passphrase");
  fs.writeFileSync(`${home}/phrase`, "open sesame");
  execFileSync("puttygen", [`${home}/key`, "--old-passphrase", `${home}/phrase`, "-o", `${home}/key.ppk`]);
  fs.chmodSync(`${home}/key.ppk`, 0o644);
  expect(await read({ "sftp.identityFile": `${home}/key.ppk` }, { prompt: async () => "open sesame" })).toBe(
    "the text",
  );
});

it("gives sftp.passphrase to ssh for a key that only ssh can open", async () => {
  const { read, identity } = await serverWithFile();
  execFileSync("ssh-keygen", ["-q", "-p", "-N", "open sesame", "-Z", "chacha20-poly1305@openssh.com", "-f", identity]);
  const auto = { "sftp.transport": "auto" };
  expect(await read({ ...auto, "sftp.passphrase": "open sesame" })).toBe("the text");
  expect((await failure(read({ ...auto, "sftp.passphrase": "wrong" }))).message).toContain("is missing or wrong");
});

it("uses this user's keys and agent only as sftp.localKeys, sftp.agent and a policy allow", async () => {
  const { home, read, identity, configure } = await serverWithFile();
  const env = { SSH_AUTH_SOCK: `${home}/agent` };
  await once(start("ssh-agent", ["-D", "-a", env.SSH_AUTH_SOCK]).child.stdout, "data");
  await start("ssh-add", [identity], { env }).ended;
  vi.stubEnv("HOME", home).stubEnv("SSH_AUTH_SOCK", env.SSH_AUTH_SOCK);
  onTestFinished(() => void vi.unstubAllEnvs());
  const usual = { ...NO_FILE, "sftp.localKeys": undefined };
  expect(await read({ ...usual, "sftp.agent": "" })).toBe("the text");
  expect(await codeOf(read({ ...NO_FILE, ...configure(`IdentityFile ${identity}`) }))).toBe("LoginIncorrect");
  expect(await codeOf(read(usual, { policy: { schemes: ["sftp"] } }))).toBe("LoginIncorrect");
  fs.rmSync(identity);
  expect(await read({ ...NO_FILE, "sftp.agent": env.SSH_AUTH_SOCK })).toBe("the text");
  expect(await read(usual)).toBe("the text");
});

it("offers old algorithms only with sftp.legacy", async () => {
  const key = `${scratch()}/rsa`;
  const pin = { "sftp.hostKey": makeKey(key, "rsa"), "sftp.knownHostsFile": `${key}.none` };
  const { read } = await serverWithFile({
    extra: `HostKey ${key}\nHostKeyAlgorithms ssh-rsa\nKexAlgorithms diffie-hellman-group14-sha1\nCiphers aes128-cbc\nMACs hmac-md5`,
  });
  expect(await failure(read(pin))).toMatchObject({
    code: "Unsupported",
    message: expect.stringMatching(/the setting sftp.legacy=true.*diffie-hellman-group14-sha1/),
  });
  expect(await read({ ...pin, "sftp.legacy": true })).toBe("the text");
});

it.each(["socks5", "http"] as const)("goes through a %s proxy, and not round one that fails", async (kind) => {
  const { read, port } = await serverWithFile();
  const proxy = await startProxy(kind, "ann:secret");
  expect([await read({ proxy: proxy.url }), proxy.targets]).toEqual(["the text", [`127.0.0.1:${port}`]]);
  expect((await failure(read({ proxy: proxy.url.replace("secret", "wrong") }))).message).toContain("proxy");
});

it("refuses a ProxyCommand that would bypass the proxy or a policy", async () => {
  const { read, configure } = await serverWithFile();
  const [relay, proxy] = [relayCommand(), await startProxy("socks5")];
  const settings = configure(`ProxyCommand ${relay.command} %p`);
  expect((await failure(read({ ...settings, proxy: proxy.url }))).message).toContain("the setting noProxy");
  expect(await codeOf(read(settings, { policy: { allow: () => true } }))).toBe("PermissionDenied");
  expect(relay.calls()).toEqual([]);
  expect(await read({ ...settings, proxy: proxy.url, noProxy: "127.0.0.1" })).toBe("the text");
  expect(proxy.targets).toEqual([]);
});

it("asks a policy about the host and each jump host, and lets only the registry choose the transport", async () => {
  const { read, configure, url, port, settings } = await serverWithFile();
  const policy = { allow: ({ address }) => address === "127.0.0.1" };
  const visits = [];
  const inner = await listen((socket) => visits.push(socket.destroy()), { host: "127.0.0.2" });
  const [allowed, denied] = [`127.0.0.1:${port}`, `127.0.0.2:${inner.port}`];
  const via = (jump: string, target: string) =>
    read(
      configure(`Host target\nHostName ${target.replace(/:.*/, "")}\nProxyJump ${jump}`),
      { policy },
      url.replace(allowed, target.replace(/.*:/, "target:")),
    );
  expect(await via(`root@${allowed}`, allowed)).toBe("the text");
  for (const [jump, target] of [
    ["none", denied],
    [`root@${allowed}`, denied],
    [denied, allowed],
  ])
    expect(await codeOf(via(jump, target))).toBe("PermissionDenied");
  expect(visits).toEqual([]);
  const asTenant = (own: object) => getText(`${url}/a`, { ...own, registry: testRegistry({ policy, settings }) });
  expect((await failure(asTenant(SYSTEM))).message).toContain("sftp.transport can come only from");
});

it("keeps to a rate limit", async () => {
  const { url, pub, settings } = await serverWithFile();
  writeTree(pub, { big: noise(1_000_000) });
  const rateLimiter = new RateLimiter({ download: 10 });
  const sizes: number[] = [];
  for await (const chunk of operatorAt(url, { ...settings, ...SYSTEM, rateLimiter }).read("big")) {
    sizes.push(chunk.length);
    rateLimiter.setRates({ download: 0 });
  }
  // Without a limit, the first chunk is a whole block of 32 KiB or more.
  expect([sizes[0] < 32 * 1024, sizes.reduce((sum, size) => sum + size)]).toEqual([true, 1_000_000]);
});
