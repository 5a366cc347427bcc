import { createHmac } from "node:crypto";
import fs from "node:fs";
import ssh2 from "ssh2";
import { startSftpStub } from "urlop/sftp-stub";
import { beforeEach, describe, expect, it, onTestFinished, vi } from "vitest";
import { urlop } from "../../../../test/support/command.ts";
import { codeOf, failure, operatorAt, testRegistry } from "../../../../test/support/library.ts";
import { listen } from "../../../../test/support/sockets.ts";
import { scratch, writeTree } from "../../../../test/support/trees.ts";
import { routeTo } from "./config.ts";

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
    ["for port 22", (stub) => `127.0.0.1 ${stub.hostKey}`, /not known.*the setting sftp.hostKey=SHA256:/],
    ["under a negated pattern", (stub) => `*,![127.0.0.1]:* ${stub.hostKey}`, /not known/],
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
    knowing("# no line end");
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

describe("a login", () => {
  it.each(["password", "keyboard-interactive"])(
    "takes a password by %s, from the URL or a prompt, and names the methods when it fails",
    async (method) => {
      const { stub, bare } = await serve({ methods: [method] });
      knowing(stub.knownHosts);
      expect([
        await list(stub.url),
        await list(bare, { registry: testRegistry({ prompt: async (_, { secret }) => secret && stub.password }) }),
      ]).toEqual([[], []]);
      expect(await failure(list(bare.replace("@", ":wrong@")))).toMatchObject({
        code: "LoginIncorrect",
        message: expect.stringContaining(`it takes ${method}`),
      });
    },
  );

  it("takes a key that is named, in the config or a default, with CRLF too", async () => {
    const key = keyPair();
    const { stub, bare } = await serve({ authorizedKeys: [key.public] });
    writeTree(knowing(stub.knownHosts), {
      mine: key.private.replaceAll("\n", "\r\n"),
      conf: "Host 127.*\n  IdentityFile ~/mine",
      ".ssh/id_rsa": keyPair().private,
    });
    expect(await codeOf(list(bare))).toBe("LoginIncorrect");
    expect((await urlop(["ls", "-i", "mine", bare], { cwd: home })).code).toBe(0);
    await list(bare, { "sftp.configFile": `${home}/conf` });
    writeTree(home, { ".ssh/id_ecdsa": key.private });
    await list(bare);
    expect(await codeOf(list(bare, { "sftp.localKeys": false }))).toBe("LoginIncorrect");
    expect(await urlop(["ls", "-i", "conf", bare], { cwd: home })).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("conf is not a private key"),
    });
  });

  it("opens a key with its passphrase, or says that it could not", async () => {
    const key = keyPair({ passphrase: "open sesame", cipher: "aes256-ctr", rounds: 1 });
    const { stub, bare } = await serve({ authorizedKeys: [key.public] });
    const options = { "sftp.privateKey": key.private, "sftp.hostKey": stub.fingerprint };
    await list(bare, { ...options, "sftp.passphrase": "open sesame" });
    await list(bare, { ...options, registry: testRegistry({ prompt: async () => "open sesame" }) });
    await list(bare.replace("@", ":open%20sesame@"), options);
    expect(await failure(list(bare, options))).toMatchObject({
      code: "LoginIncorrect",
      message: expect.stringContaining("passphrase"),
    });
  });
});

it("shows the offer of a server that has only old algorithms, and allows them on request", async () => {
  const server = new ssh2.Server(
    { hostKeys: [keyPair().private], algorithms: { kex: ["diffie-hellman-group14-sha1"] } },
    (client) => client.on("error", () => {}),
  );
  const { port } = await listen((socket) => server.injectSocket(socket));
  const url = `sftp://127.0.0.1:${port}/`;
  expect(await failure(list(url))).toMatchObject({
    message: expect.stringContaining("sftp.legacy"),
    detail: expect.stringContaining("key exchange: diffie-hellman-group14-sha1"),
  });
  expect(await codeOf(list(url, { "sftp.legacy": true }))).toBe("Untrusted");
});

describe("~/.ssh/config", () => {
  const route = async (config, named) => {
    writeTree(home, { ".ssh/config": config, ".ssh/more/a.conf": "Host included\n  HostName far.test" });
    return (await routeTo(named, undefined)).map(({ user, host, port }) => `${user}@${host}:${port}`);
  };
  const CONFIG =
    "Include more/*.conf\nHost Prod\n HostName %h.example.test\n port=2200\n ProxyJump gate,bob@inner:23\nHost gate\n ProxyJump outer\nHost *\n User ann\n";

  it("gives the host, port, user and jumps, under what the URL says", async () => {
    expect(await route(CONFIG, { host: "prod" })).toEqual([
      "ann@outer:22",
      "ann@gate:22",
      "bob@inner:23",
      "ann@prod.example.test:2200",
    ]);
    expect(await route(CONFIG, { host: "included", user: "eve", port: 1 })).toEqual(["eve@far.test:1"]);
  });

  it("takes an Include only for its section's hosts, and the first of ProxyCommand and ProxyJump", async () => {
    expect(
      await route(
        "Host other\n Include more/a.conf\nHost included\n ProxyCommand none\nHost *\n User ann\n ProxyJump gate",
        { host: "included" },
      ),
    ).toEqual(["ann@included:22"]);
  });

  it.each([
    ["ssh://bob@Gate:23", "bob@gate:23"],
    ["bob@corp.test@[::1]:23", "bob@corp.test@::1:23"],
    ["b%40b@bücher.test", "b@b@xn--bcher-kva.test:22"],
    ["bob?1@gate", "bob?1@gate:22"],
  ])("reads the ProxyJump %s as %s", async (jump, hop) => {
    expect((await route(`Host a\n ProxyJump ${jump}`, { host: "a" }))[0]).toBe(hop);
  });

  it.each([
    ["Host a\n ProxyJump %h-gate", /must name each host/],
    ["Host a\n ProxyJump gate:0", /must name each host/],
    ["Host a\n ProxyJump gate:65536", /must name each host/],
    ["Host *\n ProxyJump loop", /circle/],
    ["Host *\n ProxyCommand nc %h %p", /ProxyCommand/],
    ["Host *\n Port x", /Port must be/],
  ])("refuses %j", async (config, message) => {
    await expect(route(config, { host: "a" })).rejects.toThrow(message);
  });
});
