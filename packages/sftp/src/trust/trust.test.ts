import { createHmac } from "node:crypto";
import fs from "node:fs";
import ssh2 from "ssh2";
import { startSftpStub } from "urlop/sftp-stub";
import { beforeEach, describe, expect, it, onTestFinished, vi } from "vitest";
import { urlop } from "../../../../test/support/command.ts";
import { codeOf, failure, operatorAt, testRegistry } from "../../../../test/support/library.ts";
import { scratch, writeTree } from "../../../../test/support/trees.ts";

const keyPair = (options?) => ssh2.utils.generateKeyPairSync("ecdsa", { bits: 256, ...options });
let home = "";

beforeEach(() => {
  home = scratch();
  vi.stubEnv("HOME", home);
  vi.stubEnv("SSH_AUTH_SOCK", "");
  return () => vi.unstubAllEnvs();
});

async function serve(options?) {
  const stub = await startSftpStub(options);
  onTestFinished(() => stub.close());
  return { stub, bare: `sftp://${stub.user}@${stub.host}:${stub.port}/` };
}

const list = (url, options?) => operatorAt(url, options).listChildren();
const knowing = (text) => writeTree(home, { ".ssh/known_hosts": text });

describe("a host key", () => {
  const hashed = (name) =>
    `|1|${btoa("twenty bytes of salt")}|${createHmac("sha1", "twenty bytes of salt").update(name).digest("base64")}`;

  it.each([
    ["with its port", (name) => name],
    ["without its port", () => "127.0.0.1"],
    ["in a list", (name) => `other,${name},more`],
    ["hashed", hashed],
    ["by a pattern", (name) => name.replace("0.1]", "0.*]")],
  ])("is found in known_hosts %s, in a file as Windows saves it", async (_, spell) => {
    const { stub } = await serve();
    knowing(
      Buffer.from(`\ufeff# note\r\n\r\n${spell(`[127.0.0.1]:${stub.port}`)} ${stub.hostKey} a comment\r\n`, "utf16le"),
    );
    expect(await list(stub.url)).toEqual([]);
  });

  it.each([
    ["for another port", (stub) => `[127.0.0.1]:1 ${stub.hostKey}`, /not known.*the setting sftp.hostKey=SHA256:/],
    ["under a negated pattern", (stub) => `*,!*127.0.0.1* ${stub.hostKey}`, /not known/],
    ["as an authority", (stub) => `@cert-authority * ${stub.hostKey}`, /not known/],
    ["as revoked", (stub) => `${stub.knownHosts}\n@revoked * ${stub.hostKey}`, /revoked.*line 2/],
    ["of another type", (stub) => `[127.0.0.1]:${stub.port} ${keyPair().public}`, /another type/],
  ])(
    "is refused, with its fingerprint and before any login, where known_hosts has it only %s",
    async (_, entry, message) => {
      const { stub } = await serve();
      knowing(entry(stub));
      const error = await failure(list(stub.url));
      expect([error.code, error.message, error.message.includes(stub.fingerprint)]).toEqual([
        "Untrusted",
        expect.stringMatching(message),
        true,
      ]);
    },
  );

  it("that has changed exits 4, and is never asked about", async () => {
    const [{ stub }, other] = [await serve(), await serve()];
    knowing(`[127.0.0.1]:${stub.port} ${other.stub.hostKey}`);
    const prompt = vi.fn(async () => "yes");
    expect([await codeOf(list(stub.url, { registry: testRegistry({ prompt }) })), prompt.mock.calls]).toEqual([
      "Untrusted",
      [],
    ]);
    expect(await codeOf(list(stub.url, { "sftp.hostKey": stub.fingerprint }))).toBe("Untrusted");
    expect(await urlop(["ls", stub.url], { cwd: home })).toMatchObject({
      code: 4,
      stderr: expect.stringContaining(`${stub.fingerprint}) has changed`),
    });
  });

  it("that is unknown is asked about, and remembered only after a yes", async () => {
    const { stub } = await serve();
    writeTree(knowing("# no line end"), { ".ssh/config": "HashKnownHosts no" });
    expect(await codeOf(list(stub.url, { registry: testRegistry({ prompt: async () => "no" }) }))).toBe("Untrusted");
    await list(stub.url, {
      registry: testRegistry({ prompt: async (question) => (question.includes(stub.fingerprint) ? "yes" : "no") }),
    });
    expect(fs.readFileSync(`${home}/.ssh/known_hosts`, "utf8")).toBe(`# no line end\n${stub.knownHosts.trim()}\n`);
  });

  it("is refused if RevokedHostKeys lists it", async () => {
    const { stub } = await serve();
    writeTree(knowing(stub.knownHosts), { ".ssh/config": "RevokedHostKeys ~/revoked", revoked: stub.hostKey });
    expect((await failure(list(stub.url))).message).toMatch(/revoked/);
  });

  it("of the known type is asked for, where the server has several", async () => {
    const second = keyPair();
    const { stub } = await serve({
      hostKeys: [
        keyPair({ bits: 384 }).private,
        second.private,
        ssh2.utils.generateKeyPairSync("rsa", { bits: 2048 }).private,
      ].toReversed(),
    });
    knowing(`[127.0.0.1]:${stub.port} ${stub.hostKey}`);
    expect([stub.hostKey.split(" ")[0], await list(stub.url)]).toEqual(["ssh-rsa", []]);
  });
});
