import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { describe, expect, it } from "vitest";
import { failure } from "../support/library.ts";
import { scratch } from "../support/trees.ts";
import { listWith as list } from "./login-servers.ts";
import { makeKey, startSshd } from "./sshd.ts";

const NAMES_TRANSPORT = { message: expect.stringContaining("the setting sftp.transport=auto") };

describe("the config's lists of algorithms", () => {
  it.each([
    ["Ciphers", "aes192-cbc", ""],
    ["KexAlgorithms", "diffie-hellman-group14-sha1", ""],
    ["MACs", "hmac-md5", "Ciphers aes128-ctr"],
  ])("reach a server that has only old %s", async (keyword, name, more) => {
    const server = await startSshd({ extra: `${keyword} ${name}\n${more}` });
    expect(await failure(list(server))).toMatchObject({
      code: "Unsupported",
      message: expect.stringContaining("sftp.legacy=true"),
      detail: expect.stringContaining(name),
    });
    await list(server, "", { "sftp.legacy": true });
    for (const value of [name, `+${name}`, `^${name}`, `+${name.slice(0, -1)}*`])
      await list(server, `${keyword} ${value}`);
  });

  it("keep out what they take away or do not name", async () => {
    const server = await startSshd({ extra: "Ciphers aes128-ctr" });
    await list(server, "Ciphers -*gcm*");
    for (const config of ["Ciphers -aes*-ctr", "Ciphers aes256-ctr", "Ciphers chacha20-poly1305@openssh.com"])
      expect((await failure(list(server, config))).message).toContain("Ciphers in the ssh config");
  });

  it("choose the host key and the signature of a server that knows only SHA-1", async () => {
    const folder = scratch();
    const [hostKey, userKey] = [makeKey(`${folder}/host`, "rsa"), makeKey(`${folder}/user`, "rsa")];
    const server = await startSshd({
      extra: `HostKey ${folder}/host\nHostKeyAlgorithms ssh-rsa\nPubkeyAcceptedAlgorithms ssh-rsa`,
    });
    fs.writeFileSync(server.knownHosts, `[127.0.0.1]:${server.port} ${hostKey}`);
    fs.writeFileSync(server.authorized, userKey);
    const key = { "sftp.identityFile": `${folder}/user` };
    expect((await failure(list(server, "", key))).message).toContain("sftp.legacy=true");
    await list(server, "HostKeyAlgorithms +ssh-rsa\nPubkeyAcceptedAlgorithms ssh-rsa", key);
    const refusal = await failure(
      list(server, "HostKeyAlgorithms +ssh-rsa\nPubkeyAcceptedAlgorithms ssh-ed25519", key),
    );
    expect(refusal.message).toContain("PubkeyAcceptedAlgorithms in the ssh config leaves out");
  });
});

describe("the built-in transport names the system's ssh for", () => {
  it.each([
    "Ciphers chacha20-poly1305@openssh.com",
    "Ciphers chacha20-poly1305@openssh.com,aes128-cbc",
    "KexAlgorithms sntrup761x25519-sha512@openssh.com",
    "Ciphers aes128-ctr\nMACs umac-128-etm@openssh.com",
    "PubkeyAuthentication no\nHostbasedAuthentication yes",
    "PubkeyAuthentication no\nGSSAPIAuthentication yes",
  ])("a server with %j", async (extra) => {
    expect(await failure(list(await startSshd({ extra })))).toMatchObject(NAMES_TRANSPORT);
  });

  it("a host certificate alone", async () => {
    const folder = scratch();
    for (const name of ["ca", "host"]) makeKey(`${folder}/${name}`);
    execFileSync("ssh-keygen", ["-q", "-s", `${folder}/ca`, "-I", "host", "-h", `${folder}/host.pub`]);
    const server = await startSshd({
      extra: `HostKey ${folder}/host\nHostCertificate ${folder}/host-cert.pub\nHostKeyAlgorithms ssh-ed25519-cert-v01@openssh.com`,
    });
    expect(await failure(list(server))).toMatchObject(NAMES_TRANSPORT);
  });

  it.each(["ed25519", "rsa"])("a user's %s certificate, but only one that the server accepts", async (type) => {
    const folder = scratch();
    makeKey(`${folder}/ca`);
    makeKey(`${folder}/user`, type);
    const server = await startSshd({ extra: `TrustedUserCAKeys ${folder}/ca.pub` });
    const key = { "sftp.identityFile": `${folder}/user`, "sftp.localKeys": true, "sftp.agent": "" };
    const certify = (ca) =>
      execFileSync("ssh-keygen", ["-q", "-s", ca, "-I", "me", "-n", "root", `${folder}/user.pub`]);
    certify(server.identity);
    expect((await failure(list(server, "", key))).message).not.toContain("sftp.transport");
    certify(`${folder}/ca`);
    expect(await failure(list(server, "", key))).toMatchObject(NAMES_TRANSPORT);
    fs.renameSync(`${folder}/user-cert.pub`, `${folder}/elsewhere`);
    expect(await failure(list(server, `CertificateFile ${folder}/elsewhere`, key))).toMatchObject(NAMES_TRANSPORT);
  });

  it("a hardware key or a smart card, when no other key works", async () => {
    const server = await startSshd();
    const field = (bytes: Buffer) => Buffer.concat([Buffer.of(0, 0, 0, bytes.length), bytes]);
    const type = "sk-ssh-ed25519@openssh.com";
    const blob = Buffer.concat([Buffer.from(type), Buffer.alloc(32, 7), Buffer.from("ssh:")].map(field));
    fs.writeFileSync(`${server.home}/token.pub`, `${type} ${blob.toString("base64")}\n`);
    const local = { "sftp.localKeys": true, "sftp.agent": "" };
    const configs = [`IdentityFile ${server.home}/token`, `PKCS11Provider ${server.home}/card.so`];
    for (const config of configs) await list(server, config, local);
    fs.copyFileSync(`${server.home}/token.pub`, server.authorized);
    for (const config of configs) expect(await failure(list(server, config, local))).toMatchObject(NAMES_TRANSPORT);
  });
});
