import dns from "node:dns/promises";
import { Readable } from "node:stream";
import { vol } from "memfs";
import { copy, defaultRegistry, getText, tokens, UrlOperator } from "urlop";
import { FtpClient } from "urlop/ftp";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { sendFile, startHttp } from "../../../../test/support/http.ts";
import { codeOf, failure, operatorAt, testRegistry } from "../../../../test/support/library.ts";
import { useFakeKeys } from "../../../../test/support/s3.ts";
import { portBytes, startScriptedFtp } from "../../../../test/support/scripted-ftp.ts";
import { startScriptedS3 } from "../../../../test/support/scripted-s3.ts";
import { startTrustedStub } from "../../../../test/support/sftp-stub.ts";
import { listen, startProxy } from "../../../../test/support/sockets.ts";
import { freshVolume, readTree, scratch, writeTree } from "../../../../test/support/trees.ts";
import { flip } from "../../../../test/support/wrappers.ts";

/** The address that stands for the inner network. */
const INNER = "127.0.0.2";

/** A registry whose policy refuses `INNER`, or as `allow` says, and what the policy has been asked. */
function tenant({ allow = ({ address }) => address !== INNER, schemes = undefined, ...options } = {}) {
  const asked = [];
  const record = (connection) => {
    asked.push(`${connection.url} ${connection.address}`);
    return allow(connection);
  };
  return { asked, registry: testRegistry({ ...options, policy: { schemes, allow: record } }) };
}

/** A server on the inner network that only counts its visitors. */
async function innerServer() {
  const visits = [];
  const { port } = await listen((socket) => visits.push(socket.destroy()), { host: INNER });
  return { port, visits };
}

const helloServer = () => startHttp((heard, response) => sendFile(heard, response, Buffer.from("hello")));

/** Has every name resolve to each of the answers in turn, and then to the last. */
function resolveTo(...answers) {
  const lookup = vi.spyOn(dns, "lookup").mockImplementation(async () => {
    return [answers.length > 1 ? answers.shift() : answers[0]].flat().map((address) => ({ address }));
  });
  onTestFinished(() => lookup.mockRestore());
}

describe("schemes", () => {
  it("fails each operation on another scheme, and not the constructor", async () => {
    const root = writeTree(scratch(), { a: "a" });
    const { registry } = tenant({ schemes: ["SFTP", "flip:"] });
    registry.register("flip", flip, { nested: true });
    for (const url of [root, `file://${root}`, "mem:/", "unknown://host/", `flip:${root}!/`, `flip:flip:mem:/!/!/`]) {
      const at = new UrlOperator(url, { registry });
      const calls = [at.get("a"), at.exists("a"), at.put("b", "b"), at.read("a").toArray(), at.walk().next()];
      expect(await Promise.all(calls.map(codeOf))).toEqual(calls.map(() => "PermissionDenied"));
    }
    expect(await codeOf(copy(`${root}/a`, `${root}/b`, { registry }))).toBe("PermissionDenied");
    expect(readTree(root)).toEqual({ a: "a" });
  });

  it("holds for what a nested protocol opens by itself, and for FtpClient", async () => {
    const root = writeTree(scratch(), { a: "a" });
    const { registry } = tenant({ schemes: ["wrap", "mem"] });
    registry.register("wrap", ({ open }) => ({ operationGet: () => open(root).read("a") }), { nested: true });
    expect(await codeOf(getText("wrap:mem:/!/a", { registry }))).toBe("PermissionDenied");
    const { port, commands } = await startScriptedFtp();
    const client = new FtpClient({ registry });
    expect([await codeOf(client.connectToHost("127.0.0.1", port)), commands]).toEqual(["PermissionDenied", []]);
  });

  it("can only be narrowed, by a child or by configure, and not by changing the object", async () => {
    const { url } = await helloServer();
    const policy = { schemes: ["http", "mem"], allow: () => false };
    const parent = testRegistry({ policy });
    policy.schemes.push("file");
    const child = parent.createChild({ policy: { schemes: ["http", "file"], allow: () => true } });
    const tries = [`${url}/a`, "mem:/", scratch()].map((each) => operatorAt(each, { registry: child }).stat());
    expect(await Promise.all(tries.map(codeOf))).toEqual(tries.map(() => "PermissionDenied"));
    await operatorAt("mem:/", { registry: parent.createChild() }).stat();
    parent.configure({ policy: { schemes: ["file"] } });
    for (const each of ["mem:/", scratch()])
      expect(await codeOf(operatorAt(each, { registry: parent }).stat())).toBe("PermissionDenied");
  });

  it.each([
    [{ scheme: ["sftp"] }],
    [{ schemes: "sftp" }],
    [{ schemes: ["sftp://"] }],
    [{ allow: true }],
    [null],
    [() => true],
  ])("refuses the malformed policy %o", (policy) =>
    expect(() => defaultRegistry.createChild({ policy })).toThrow(/policy/),
  );
});

describe("allow", () => {
  it.each([
    ["false", () => false],
    ["a promise of false", async () => false],
    ["nothing", () => {}],
    ["a throw", () => Promise.reject(new Error("the app's secret"))],
  ])("dials nothing after %s", async (_, allow) => {
    const { url, counts } = await helloServer();
    const error = await failure(getText(`${url}/a`, { registry: tenant({ allow }).registry }));
    expect([error.code, counts.connections]).toEqual(["PermissionDenied", 0]);
    expect(error.message).not.toContain("secret");
  });

  it.each(["localhost", "2130706433", "0x7f.1", "[::ffff:127.0.0.1]", "[::ffff:7f00:1]", "0.0.0.0"])(
    "sees 127.0.0.1 in %s",
    async (host) => {
      const { port, server } = await listen((socket) => socket.destroy());
      const visit = vi.fn();
      server.on("connection", visit);
      const { registry, asked } = tenant({ allow: ({ address }) => !address.startsWith("127.") });
      for (const scheme of ["http", "ftp", "sftp", "dav"])
        expect(await codeOf(getText(`${scheme}://${host}:${port}/a`, { registry }))).toBe("PermissionDenied");
      expect([asked.filter((each) => each.endsWith(" 127.0.0.1")).length, visit.mock.calls]).toEqual([4, []]);
    },
  );

  it("dials the address that it checked, though the name now leads inward", async () => {
    const { port } = await helloServer();
    resolveTo([INNER, "127.0.0.1"], INNER);
    const { registry, asked } = tenant();
    expect(await getText(`http://files.test:${port}/a`, { registry })).toBe("hello");
    expect(asked).toEqual([INNER, "127.0.0.1"].map((address) => `http://files.test:${port}/ ${address}`));
    await registry.close();
    const error = await failure(getText(`http://files.test:${port}/a`, { registry }));
    expect([error.code, error.message.includes(INNER)]).toEqual(["PermissionDenied", false]);
  });

  it("stops a redirect inward", async () => {
    const { port, visits } = await innerServer();
    const { url } = await startHttp((_, response) =>
      response.writeHead(302, { Location: `http://${INNER}:${port}/` }).end(),
    );
    const { registry, asked } = tenant();
    const at = operatorAt(url, { registry });
    const calls = [at.get("a"), at.exists("a"), at.put("a", "a"), at.listChildren()];
    expect(await Promise.all(calls.map(codeOf))).toEqual(calls.map(() => "PermissionDenied"));
    expect([asked.at(-1), visits]).toEqual([`http://${INNER}:${port}/ ${INNER}`, []]);
  });

  it("stops a PASV reply that leads inward, and does not take that for a missing file", async () => {
    const { port, visits } = await innerServer();
    const on = { PASV: `227 Entering Passive Mode (127,0,0,2,${portBytes(port)})`, SIZE: "500 No", MDTM: "500 No" };
    const { url } = await startScriptedFtp({ files: { a: "a" }, on });
    const { registry } = tenant();
    const at = operatorAt(url, { registry, "ftp.epsv": false, "ftp.trustPasvAddress": true });
    const calls = [at.get("a"), at.exists("a"), at.put("b", Readable.from(["b"])), at.listChildren()];
    expect([await Promise.all(calls.map(codeOf)), visits]).toEqual([calls.map(() => "PermissionDenied"), []]);
  });

  it.each(["passive", "active"])("is asked about FTP's %s data connection, under the server's URL", async (mode) => {
    const { port } = await startScriptedFtp({ files: { a: "a" } });
    resolveTo("127.0.0.1");
    const { registry, asked } = tenant({ allow: ({ url }) => url.hostname === "files.test" });
    expect(await getText(`ftp://files.test:${port}/a`, { registry, "ftp.mode": mode })).toBe("a");
    expect(asked).toEqual([1, 2].map(() => `ftp://files.test:${port}/ 127.0.0.1`));
  });

  it("streams a copy that FXP would have had one server send to another", async () => {
    const [from, to] = [await startScriptedFtp({ files: { a: "a" } }), await startScriptedFtp()];
    await copy(`${from.url}/a`, `${to.url}/a`, { registry: tenant().registry, "ftp.fxp": true });
    expect(readTree(to.root)).toEqual({ a: "a" });
    expect([...from.commands, ...to.commands].filter((line) => /^(PORT|EPRT)/.test(line))).toEqual([]);
  });

  it.each(["socks5", "http"])("checks a %s proxy and the host behind it, and tunnels to the address", async (kind) => {
    const [{ port }, proxy] = [await helloServer(), await startProxy(kind)];
    resolveTo("127.0.0.1", INNER);
    const { registry, asked } = tenant({ settings: { proxy: proxy.url } });
    expect(await getText(`http://files.test:${port}/a`, { registry })).toBe("hello");
    expect(asked).toEqual([`http://files.test:${port}/ 127.0.0.1`, `${proxy.url}/ 127.0.0.1`]);
    expect(await codeOf(getText(`http://inner.test:${port}/a`, { registry }))).toBe("PermissionDenied");
    const inner = await innerServer();
    const throughInner = getText(`http://127.0.0.1:${port}/a`, { registry, proxy: `${kind}://${INNER}:${inner.port}` });
    expect([await codeOf(throughInner), inner.visits]).toEqual(["PermissionDenied", []]);
    expect(proxy.targets).toEqual([`127.0.0.1:${port}`]);
  });

  it("refuses an FTP proxy, which would look the host up itself", async () => {
    const { url, commands } = await startScriptedFtp();
    const refused = getText(`ftp://${INNER}/a`, { registry: tenant().registry, proxy: url });
    expect([await codeOf(refused), commands]).toEqual(["PermissionDenied", []]);
  });
});

describe("tenants", () => {
  it("share no mem: volume with each other or with the app", async () => {
    const [named, registries] = [freshVolume(), [tenant().registry, tenant().registry, testRegistry()]];
    onTestFinished(() => vol.rmSync("/mine", { force: true }));
    for (const url of ["mem:/", named]) {
      for (const [at, registry] of registries.entries()) await operatorAt(url, { registry }).put("mine", `${at}`);
      const texts = registries.map((registry) => operatorAt(url, { registry }).getText("mine"));
      expect(await Promise.all(texts)).toEqual(["0", "1", "2"]);
    }
    expect(vol.readFileSync("/mine", "utf8")).toBe("2");
    const [from, to] = registries.map((registry) => operatorAt("mem:/mine", { registry }));
    await copy(from, to);
    expect(await to.getText()).toBe("0");
  });

  it("share no connection and no cached listing, even in one pool", async () => {
    const { url } = await startScriptedFtp({ files: { a: "a" } });
    const app = testRegistry({ settings: { cacheTime: "1m" } });
    await operatorAt(url, { registry: app }).listChildren();
    const registry = app.createChild({ policy: { allow: () => false } });
    registry.container.register(tokens.pool, { useValue: app.container.resolve(tokens.pool) });
    expect(await codeOf(operatorAt(url, { registry }).listChildren())).toBe("PermissionDenied");
  });

  it("do not use this machine's AWS credentials", async () => {
    useFakeKeys();
    const server = await startScriptedS3({}, { a: "a" });
    const options = { ...server.settings, registry: tenant().registry };
    expect(await codeOf(getText("s3://bucket/a", options))).toBe("LoginIncorrect");
    expect(await codeOf(getText("s3://bucket/a", { ...options, "s3.profile": "default" }))).toBe("PermissionDenied");
    expect(server.heard).toEqual([]);
    expect(await getText("s3://bucket/a", { ...options, user: "TENANTKEY", password: "a/b" })).toBe("a");
    expect(server.heard[0].headers.authorization).toContain("Credential=TENANTKEY/");
  });

  it.each([{ "sftp.localKeys": true }, { "sftp.agent": "/run/agent" }, { "sftp.configFile": "/etc/ssh/ssh_config" }])(
    "cannot switch on %o for themselves",
    async (own) => {
      const { stub, settings } = await startTrustedStub();
      const at = operatorAt(stub.url, { ...settings, ...own, registry: tenant().registry });
      expect([await codeOf(at.stat()), stub.requests]).toEqual(["PermissionDenied", []]);
    },
  );
});
