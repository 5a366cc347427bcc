import { createHmac } from "node:crypto";
import dns from "node:dns/promises";
import fs from "node:fs";
import ssh2 from "ssh2";
import { startSftpStub } from "urlop/sftp-stub";
import { beforeEach, describe, expect, it, onTestFinished, vi } from "vitest";
import { urlop } from "../../../../test/support/command.ts";
import { codeOf, failure, operatorAt, testRegistry } from "../../../../test/support/library.ts";
import { scratch, writeTree } from "../../../../test/support/trees.ts";
import { routeTo } from "../config/route.ts";
import { isNeedOfSystemSsh } from "../needs-system-ssh.ts";
import { trustFor } from "./trust.ts";

const keyPair = (options?) => ssh2.utils.generateKeyPairSync("ecdsa", { bits: 256, ...options });
let home = "";

beforeEach(() => {
  home = scratch();
  vi.stubEnv("HOME", home);
  vi.stubEnv("SSH_AUTH_SOCK", "");
  return () => {
    vi.unstubAllEnvs();
    vi.restoreAllMocks();
  };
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

// test/interop/known-hosts.test.ts compares with ssh. Here is what that cannot show.
describe("under the ssh config, a host key", () => {
  const [KEY, OTHER] = [keyPair().public, keyPair().public];
  const RSA = ssh2.utils.generateKeyPairSync("rsa", { bits: 1024 }).public;

  /** How a key is judged by a user who would say yes to anything. */
  async function verdict(config, knownHosts, { host = "web", key = KEY, settings = {} } = {}) {
    vi.spyOn(dns, "lookup").mockImplementation((async (name) => [
      { address: name === "self" ? "127.0.1.1" : "192.0.2.1" },
    ]) as never);
    writeTree(knowing(knownHosts), { config: `${config}\nGlobalKnownHostsFile none` });
    const options = { configFile: "~/config", mayRunPrograms: false, signal: new AbortController().signal };
    const prompt = vi.fn(async () => "yes");
    const trust = await trustFor(
      (await routeTo({ host }, options)).at(-1),
      { settings, prompt, log() {} } as never,
      true,
    );
    return trust.check(Buffer.from(key.split(" ")[1], "base64")).then(
      () => (prompt.mock.calls.length > 0 ? "asked" : "trusted"),
      (error) => (isNeedOfSystemSsh(error) ? "left to ssh" : error.code),
    );
  }

  it.each([
    ["", "unknown", "asked"],
    ["StrictHostKeyChecking yes", "unknown", "Untrusted"],
    ["BatchMode yes", "unknown", "Untrusted"],
    ["StrictHostKeyChecking accept-new", "changed", "Untrusted"],
    ["StrictHostKeyChecking no", "changed", "left to ssh"],
    ["StrictHostKeyChecking no", "revoked", "Untrusted"],
    ["", "under an authority", "left to ssh"],
    ["StrictHostKeyChecking accept-new", "under an authority", "left to ssh"],
    ["", "changed, under an authority", "left to ssh"],
    ["", "known, under an authority", "trusted"],
    ["KnownHostsCommand /bin/true", "known", "left to ssh"],
    ["KnownHostsCommand none\nRevokedHostKeys none", "known", "trusted"],
    ["VerifyHostKeyDNS yes", "unknown", "left to ssh"],
    ["VerifyHostKeyDNS yes", "known", "trusted"],
    ["VerifyHostKeyDNS ask", "unknown", "asked"],
    ["GSSAPIKeyExchange yes", "unknown", "left to ssh"],
    ["RevokedHostKeys ~/.ssh/known_hosts", "known", "left to ssh"],
    ["CheckHostIP yes", "known", "trusted"],
    ["CheckHostIP yes", "known, but changed for its address", "left to ssh"],
    ["CheckHostIP no", "known, but changed for its address", "trusted"],
  ])("with %j, and %s, is %s", async (config, state, expected) => {
    const authority = `@cert-authority * ${OTHER}`;
    const knownHosts = {
      unknown: "",
      known: `web ${KEY}`,
      changed: `web ${OTHER}`,
      revoked: `@revoked * ${KEY}`,
      "under an authority": authority,
      "changed, under an authority": `web ${OTHER}\n${authority}`,
      "known, under an authority": `web ${KEY}\n${authority}`,
      "known, but changed for its address": `web ${KEY}\n192.0.2.1 ${OTHER}`,
    }[state];
    expect(await verdict(config, knownHosts)).toBe(expected);
  });

  it.each([
    ["localhost", "", {}, "trusted"],
    ["::1", "", {}, "trusted"],
    ["self", "", {}, "left to ssh"],
    ["127.0.0.1.test", "", {}, "Untrusted"],
    ["localhost", "HostKeyAlias web", {}, "Untrusted"],
    ["localhost", "Host localhost\n ProxyJump gate", {}, "Untrusted"],
    ["localhost", "", { proxy: "socks5://gate" }, "Untrusted"],
  ])(
    "that has changed for %s, with %j and %j, is %s by NoHostAuthenticationForLocalhost",
    async (host, more, settings, expected) => {
      expect(await verdict(`NoHostAuthenticationForLocalhost yes\n${more}`, `* ${OTHER}`, { host, settings })).toBe(
        expected,
      );
    },
  );

  it.each(["StrictHostKeyChecking no", "NoHostAuthenticationForLocalhost yes", "KnownHostsCommand /bin/true"])(
    "must be the pinned one, even with %s",
    async (config) => {
      const pinning = (pin) => verdict(config, "", { host: "localhost", settings: { "sftp.hostKey": pin } });
      expect([await pinning(KEY), await pinning(OTHER)]).toEqual(["trusted", "Untrusted"]);
    },
  );

  it("must have the RequiredRSASize", async () => {
    const requiring = (bits) => verdict(`RequiredRSASize ${bits}`, `web ${RSA}`, { key: RSA });
    expect([await requiring(1024), await requiring(1025)]).toEqual(["trusted", "Untrusted"]);
  });

  it("is found in known_hosts2", async () => {
    writeTree(home, { ".ssh/known_hosts2": `web ${KEY}` });
    expect(await verdict("", "")).toBe("trusted");
  });

  it.each(["*", "a,bank"])("is not remembered for the host %s, which would vouch for others", async (host) => {
    await verdict("StrictHostKeyChecking accept-new", "", { host });
    expect(fs.readFileSync(`${home}/.ssh/known_hosts`, "utf8")).toBe("");
  });

  it("is not made slow by a pattern with many stars", async () => {
    expect(await verdict("", `${"*a".repeat(100)}b ${KEY}`, { host: "a".repeat(200) })).toBe("asked");
  });
});

it.each(["yes", "ask", "accept-new", "no"])(
  "sends no password to a host whose key has changed, under StrictHostKeyChecking %s",
  async (strictness) => {
    const [{ stub }, other] = [await serve(), await serve()];
    writeTree(knowing(`[127.0.0.1]:${stub.port} ${other.stub.hostKey}`), {
      ".ssh/config": `StrictHostKeyChecking ${strictness}`,
    });
    // The URL has the right password, so a login would have worked.
    expect(await codeOf(list(stub.url))).toBe("Untrusted");
  },
);
