import { generateKeyPairSync } from "node:crypto";
import { inspect } from "node:util";
import { copy, defaultRegistry } from "urlop";
import { JobQueue } from "urlop/queue";
import { expect, it } from "vitest";
import { urlop } from "../../../../test/support/command.ts";
import { failure, operatorAt, record, testRegistry } from "../../../../test/support/library.ts";
import { startTrustedStub } from "../../../../test/support/sftp-stub.ts";
import { closedPort } from "../../../../test/support/sockets.ts";
import { noise, scratch, writeTree } from "../../../../test/support/trees.ts";
import { isKeyText } from "./key-text.ts";

const { privateKey } = generateKeyPairSync("ec", { namedCurve: "P-256" });
const pem = `${privateKey.export({ type: "pkcs8", format: "pem" })}`;
const der = privateKey.export({ type: "sec1", format: "der" });
const short = generateKeyPairSync("ed25519").privateKey.export({ type: "pkcs8", format: "der" });
const putty = `PuTTY-User-Key-File-3: ssh-ed25519\nEncryption: none\nPrivate-Lines: 1\n${noise(36).toString("base64")}\n`;
const FORMS = {
  PEM: pem,
  "PEM on one line": JSON.stringify(pem),
  "PEM with no armour": pem.replace(/^-.*/gm, ""),
  "PEM in base64": Buffer.from(pem).toString("base64"),
  "DER in base64": der.toString("base64"),
  "a short key in base64": short.toString("base64"),
  "DER in hex": der.toString("hex"),
  PuTTY: `\ufeff${putty}`,
  "PuTTY in base64": Buffer.from(putty).toString("base64"),
  JWK: JSON.stringify(privateKey.export({ format: "jwk" })),
  "PEM as bytes": Buffer.from(pem),
  "DER as bytes": der,
  "a list": ["id_rsa", pem],
};
const FILE_SETTINGS = Object.keys(defaultRegistry.settingKinds()).filter((name) => name.endsWith("File"));

/** The runs of a secret that some output repeats. */
const leaks = (secret: unknown, ...output: unknown[]) =>
  `${secret}`
    .match(/[\w+/]{20}/g)
    ?.filter((run) => inspect(output, { depth: 9, maxStringLength: null }).includes(run)) ?? [];

it.each(Object.entries(FORMS))("refuses %s as a file's name or a pin, and does not repeat it", async (_, key) => {
  const url = `ftps://127.0.0.1:${await closedPort()}/a`;
  expect(FILE_SETTINGS).toContain("sftp.identityFile");
  for (const setting of [...FILE_SETTINGS, ...(Array.isArray(key) ? [] : ["tls.pin", "tls.key"])]) {
    const registry = testRegistry();
    const log = record(registry.log$);
    const error = await failure((async () => copy(url, "mem:/a", { registry, retryFor: 0, [setting]: key }))());
    expect([setting, leaks(key, error, log)]).toEqual([setting, []]);
    if (setting !== "tls.pin")
      expect(error).toMatchObject({ code: "Parse", message: expect.stringContaining(setting) });
  }
});

it("refuses a key for the file of a plugin that declares no settings", () => {
  expect(() => testRegistry({ settings: { "vault.keyFile": pem } })).toThrow(
    /vault.keyFile must be the name of a file/,
  );
});

it("takes ordinary paths for names, and any name of a file that exists", () => {
  const odd = "-----BEGIN here";
  const paths = [
    "MIGRATION/keys/Server2/client",
    `/srv/${"Ab1/".repeat(40)}key`,
    "C:\\new\\id_rsa",
    "~/.ssh/id_ed25519",
  ];
  expect([...paths, `${writeTree(scratch(), { [odd]: "" })}/${odd}`].filter(isKeyText)).toEqual([]);
});

it("does not repeat what was given in place of a key's text", async () => {
  const { stub, settings } = await startTrustedStub();
  const given = `/secrets/${noise(30).toString("hex")}`;
  const errors = [
    await failure(operatorAt(stub.url, { ...settings, "sftp.privateKey": given }).listChildren()),
    await failure(operatorAt(`ftps://127.0.0.1:${await closedPort()}`, { "tls.key": given }).listChildren()),
  ];
  expect(errors.map(({ message }) => message)).toEqual([
    expect.stringContaining("sftp.privateKey"),
    expect.stringContaining("tls.keyFile"),
  ]);
  expect(leaks(given, errors)).toEqual([]);
});

it("keeps a key out of the command's output, from a flag, a setting or the config file", async () => {
  const cwd = writeTree(scratch(), { "config.toml": `sftp.identityFile = """\n${pem}"""` });
  const url = `sftp://127.0.0.1:${await closedPort()}/`;
  for (const words of [
    ["-i", pem],
    ["--cacert", pem],
    ["-o", `tls.keyFile=${pem}`],
    ["-o", pem],
    ["--config", "config.toml"],
  ]) {
    const result = await urlop(["ls", "-v", ...words, url], { cwd });
    expect([result.code, leaks(pem, result)]).toEqual([2, []]);
  }
});

it("does not store a key with a job, or show it when an operator is printed", async () => {
  await using queue = new JobQueue(`redis://127.0.0.1:${await closedPort()}`);
  const error = await failure(queue.copy("mem:/a", "mem:/b", { "tls.key": pem } as never));
  expect([error.message, leaks(pem, error, operatorAt("ftps://127.0.0.1/", { "tls.key": pem }))]).toEqual([
    "tls.key is not stored with a job; give it to the workers",
    [],
  ]);
});
