import { execFile, execFileSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import fs from "node:fs";
import { promisify } from "node:util";
import { type SftpFaults, startSftpStub } from "urlop/sftp-stub";
import { expect, it, onTestFinished } from "vitest";
import { scratch } from "../support/trees.ts";

async function setUp(keyType: string, faults: SftpFaults = {}) {
  const directory = scratch();
  execFileSync("ssh-keygen", ["-q", "-t", keyType, "-N", "", "-f", `${directory}/key`]);
  const authorizedKeys = [fs.readFileSync(`${directory}/key.pub`, "utf8")];
  const stub = await startSftpStub({ authorizedKeys, home: "/home/test", faults });
  onTestFinished(() => stub.close());
  fs.writeFileSync(`${directory}/known_hosts`, `${stub.knownHosts}\n`);
  const settings = [
    "StrictHostKeyChecking=yes",
    "UserKnownHostsFile=known_hosts",
    "GlobalKnownHostsFile=/dev/null",
    "IdentitiesOnly=yes",
    "IdentityAgent=none",
  ].flatMap((setting) => ["-o", setting]);
  function sftp(...commands: string[]): Promise<{ stdout: string; stderr: string }> {
    fs.writeFileSync(`${directory}/batch`, commands.join("\n"));
    const words = ["-F", "/dev/null", ...settings, "-i", "key", "-b", "batch", "-P", `${stub.port}`];
    return promisify(execFile)("sftp", [...words, `${stub.user}@${stub.host}`], { cwd: directory });
  }
  return { directory, stub, sftp };
}

it.each<[string, SftpFaults]>([
  ["ed25519", {}],
  ["rsa", {}],
  ["ecdsa", {}],
  ["ed25519", { reorder: true, shortReads: 20_000 }],
])("serves OpenSSH's sftp, which logs in with an %s key, under the faults %j", async (keyType, faults) => {
  const { directory, stub, sftp } = await setUp(keyType, faults);
  const content = randomBytes(3_000_000);
  fs.writeFileSync(`${directory}/up`, content, { mode: 0o600 });
  const { stdout, stderr } = await sftp(
    "mkdir d",
    "put -f up d/first",
    "put up d/spare",
    "rename d/first d/second",
    "ln -s second d/link",
    "rm d/spare",
    "get d/link down",
    "ls -l d",
  );
  expect(stderr).toBe("");
  expect(stdout).toMatch(/^-rw------- .* 3000000 .*second$/m);
  expect(stdout).toMatch(/^lrwxrwxrwx .*link$/m);
  expect(fs.readFileSync(`${directory}/down`).equals(content)).toBe(true);
  expect(stub.volume.readdirSync("/home/test/d")).toEqual(["link", "second"]);
  expect(stub.volume.readlinkSync("/home/test/d/link")).toBe("second");
  expect(stub.requests).toContain("fsync@openssh.com /home/test/d/first");
});

it("has the fingerprint that ssh-keygen computes", async () => {
  const { directory, stub } = await setUp("ed25519");
  const line = execFileSync("ssh-keygen", ["-l", "-f", `${directory}/known_hosts`], { encoding: "utf8" });
  expect(line.split(" ")[1]).toBe(stub.fingerprint);
});

it("is refused by OpenSSH's sftp when known_hosts holds another key", async () => {
  const { directory, stub, sftp } = await setUp("ed25519");
  const otherKey = fs.readFileSync(`${directory}/key.pub`, "utf8");
  fs.writeFileSync(`${directory}/known_hosts`, `[${stub.host}]:${stub.port} ${otherKey}`);
  await expect(sftp("ls")).rejects.toThrow("Host key verification failed");
});
