import { execSync } from "node:child_process";
import fs from "node:fs";
import { describe, expect, it } from "vitest";
import { urlop } from "../support/command.ts";
import { failure } from "../support/library.ts";
import { scratch } from "../support/trees.ts";
import { listWith as list } from "./login-servers.ts";
import { startSshd } from "./sshd.ts";

const PASSPHRASE = "sésame ouvre";
const PUTTY = "puttygen key -C 'Zoë: her key ' -o out";
const LOCKED_PUTTY = `${PUTTY} --new-passphrase phrase --ppk-param`;
const CHEAP = "memory=64,passes=2,parallelism=2";
const rewritten = (format: string, passphrase: string) =>
  `cp key out && ssh-keygen -q -p -a 1 -m ${format} -N '${passphrase}' -f out`;

/** Starts sshd, runs `make` to get a file `key` and its `key.pub`, and authorises that. */
async function withKey(make: string) {
  const [server, cwd] = [await startSshd({ extra: "PubkeyAcceptedAlgorithms +ssh-dss" }), scratch()];
  const run = (line: string) => execSync(line, { cwd, stdio: "pipe" });
  fs.writeFileSync(`${cwd}/phrase`, PASSPHRASE);
  run(make);
  fs.renameSync(`${cwd}/key.pub`, server.authorized);
  return {
    server,
    cwd,
    /** The text of the file `out` that a command writes. */
    converted(line: string): string {
      run(`rm -f out && ${line}`);
      return fs.readFileSync(`${cwd}/out`, "utf8");
    },
    logIn: (key: string | Buffer, passphrase = "") =>
      list(server, "", { "sftp.identityFile": "", "sftp.privateKey": key, "sftp.passphrase": passphrase }),
  };
}

const keygen = (type: string) => `ssh-keygen -q -N '' -f key -t ${type}`;
const WRONG = {
  code: "LoginIncorrect",
  message: expect.stringContaining("passphrase of sftp.privateKey is missing or wrong"),
};

it.each(["rsa -b 2048", "ecdsa -b 256", "ecdsa -b 384", "ecdsa -b 521", "ed25519", "dsa"])(
  "logs in with a key of the type %s as puttygen and ssh-keygen write it",
  async (type) => {
    const { converted, logIn } = await withKey(keygen(type));
    // ssh-keygen writes Ed25519 only in its own format.
    const formats = { ed25519: ["RFC4716"], dsa: ["PEM"] }[type] ?? ["RFC4716", "PEM", "PKCS8"];
    for (const line of [PUTTY, `${PUTTY} --ppk-param version=2`, ...formats.map((each) => rewritten(each, ""))])
      await logIn(converted(line));
    for (const line of [
      `${LOCKED_PUTTY} version=2`,
      `${LOCKED_PUTTY} ${CHEAP}`,
      ...formats.map((each) => rewritten(each, PASSPHRASE)),
    ]) {
      const key = converted(line);
      await logIn(key, PASSPHRASE);
      expect(await failure(logIn(key, "wrong"))).toMatchObject(WRONG);
    }
  },
);

it("logs in with Ed25519 in PKCS#8, plain or encrypted in each of OpenSSL's ways", async () => {
  // The public key is this fixed prefix and the last 32 bytes of OpenSSL's.
  const blob = `(printf '\\0\\0\\0\\13ssh-ed25519\\0\\0\\0\\40'; openssl pkey -in key -pubout -outform DER | tail -c 32)`;
  const { converted, logIn } = await withKey(
    `openssl genpkey -algorithm ed25519 -out key && echo ssh-ed25519 $( ${blob} | base64 -w0) > key.pub`,
  );
  expect(await logIn(converted("cp key out"))).toEqual([]);
  for (const way of ["-v2 aes-256-cbc", "-v2 des3", "-v1 PBE-SHA1-3DES", "-scrypt"])
    expect(
      await logIn(converted(`openssl pkcs8 -topk8 -in key -out out -passout file:phrase ${way}`), PASSPHRASE),
    ).toEqual([]);
});

it("finds a key among what OpenSSL writes around it", async () => {
  const { converted, logIn } = await withKey(
    "openssl ecparam -genkey -name prime256v1 -out key && chmod 600 key && ssh-keygen -y -f key > key.pub",
  );
  const bundle = "openssl req -x509 -key key -subj /CN=ann | openssl pkcs12 -export -inkey key -passout pass:";
  for (const line of ["cp key out", `${bundle} | openssl pkcs12 -nodes -passin pass: -out out`])
    expect(await logIn(converted(line))).toEqual([]);
});

it("reads each format as editors save it", async () => {
  const { converted, logIn } = await withKey(keygen("ecdsa"));
  const putty = `puttygen key -C plain -o out --new-passphrase phrase --ppk-param ${CHEAP}`;
  for (const line of [putty, ...["RFC4716", "PEM", "PKCS8"].map((each) => rewritten(each, PASSPHRASE))]) {
    const text = converted(line);
    for (const saved of [
      `\ufeff${text.replaceAll("\n", "\r\n")}`,
      Buffer.from(`\ufeff${text}`, "utf16le"),
      `\n\n${text.replaceAll("\n", " \n\n")}`,
      text.trim(),
    ])
      expect(await logIn(saved, PASSPHRASE)).toEqual([]);
  }
});

describe("a PuTTY key", () => {
  it("opens with each flavour of Argon2, by the command too", async () => {
    const { converted, server, cwd } = await withKey(keygen("ed25519"));
    for (const flavour of ["argon2d", "argon2i", "argon2id"]) {
      expect(converted(`${LOCKED_PUTTY} kdf=${flavour},${CHEAP}`).toLowerCase()).toContain(`${flavour}\n`);
      const words = ["ls", "-i", `${cwd}/out`, "-o", `sftp.passphrase=${PASSPHRASE}`, server.url];
      expect(await urlop(words, { cwd: server.home })).toMatchObject({ code: 0, stderr: "" });
    }
  });

  it("is refused if it was edited, is cut short, or costs too much", async () => {
    const { converted, logIn } = await withKey(keygen("ed25519"));
    const [plain, locked] = [converted(PUTTY), converted(`${LOCKED_PUTTY} ${CHEAP}`)];
    for (const [key, words] of [
      [plain.replace("her key", "his key"), "MAC does not match"],
      [plain.slice(0, plain.indexOf("Private-MAC")), "damaged or cut short"],
      [locked.replace("Memory: 64", "Memory: 4000000"), "the limits are"],
      [locked.replace("Passes: 2", "Passes: 4000000000"), "the limits are"],
      [locked.replace("Parallelism: 2", "Parallelism: 0"), "damaged"],
    ])
      expect(await failure(logIn(key, PASSPHRASE))).toMatchObject({
        code: "Parse",
        message: expect.stringContaining(words),
      });
  });
});

it("says what is wrong with a file that is no private key, and repeats none of it", async () => {
  const { converted, server, cwd } = await withKey(keygen("ecdsa"));
  for (const [line, words] of [
    ["ssh-keygen -y -f key > out", "is a public key"],
    ["ssh-keygen -e -f key > out", "is a public key"],
    ["ssh-keygen -e -m PKCS8 -f key > out", "is a public key"],
    ["sed 4,6d key > out", "damaged or cut short"],
    ["sed 1d key > out", "is not a private key"],
    ["openssl genpkey -algorithm x25519 -out out", "is not an RSA, ECDSA"],
  ]) {
    const text = converted(line);
    const { code, stderr } = await urlop(["ls", "-i", `${cwd}/out`, server.url], { cwd: server.home });
    expect([code, stderr]).toEqual([2, expect.stringContaining(words)]);
    for (const piece of text.match(/[\w+/]{16}/g)) expect(stderr).not.toContain(piece);
  }
  expect(await urlop(["ls", "-i", "/dev/zero", server.url], { cwd: server.home })).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("/dev/zero is not a private key: it has more than"),
  });
});
