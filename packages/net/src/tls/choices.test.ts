import { createPrivateKey, X509Certificate } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:https";
import type { AddressInfo } from "node:net";
import { connectTcp, describeTls, selfSignedCertificate, tlsLayer, tlsServerLayer } from "urlop/net";
import { expect, it, onTestFinished } from "vitest";
import { loggedIn, newClient } from "../../../../test/support/ftp-client.ts";
import { codeOf, failure, operatorAt, textOf } from "../../../../test/support/library.ts";
import { startScriptedFtp } from "../../../../test/support/scripted-ftp.ts";
import { closedPort, listen, startProxy } from "../../../../test/support/sockets.ts";

const [identity, mine] = [await selfSignedCertificate(), await selfSignedCertificate({ hosts: ["client.test"] })];
const trust = { "tls.ca": identity.cert };

async function connect(options, serverOptions = {}) {
  const { port } = await listen((socket) => tlsServerLayer(socket, { ...identity, ...serverOptions }).catch(() => {}));
  return tlsLayer(await connectTcp({ host: "127.0.0.1", port }), { host: "localhost", ca: identity.cert, ...options });
}

/** Answers every request with the fingerprint of the client's certificate. */
async function startHttps() {
  const server = createServer({ ...identity, requestCert: true, rejectUnauthorized: false }, (request, response) =>
    response.end(`${Object(request.socket).getPeerCertificate().fingerprint256}`),
  );
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close().closeAllConnections());
  return `https://localhost:${(server.address() as AddressInfo).port}/`;
}

it.each([
  [{ ciphers: "TLS_CHACHA20_POLY1305_SHA256" }, "TLS_CHACHA20_POLY1305_SHA256"],
  [{ ciphers: "ECDHE-ECDSA-AES256-GCM-SHA384", maxVersion: "1.2" }, "TLS_ECDHE_ECDSA_WITH_AES_256_GCM_SHA384"],
  [
    { ciphers: "ECDHE+CHACHA20", minVersion: "1.0", maxVersion: "1.2" },
    "TLS_ECDHE_ECDSA_WITH_CHACHA20_POLY1305_SHA256",
  ],
])("offers only the ciphers of %j", async (options, cipher) => {
  expect(describeTls(await connect(options)).cipher).toBe(cipher);
});

it("fails for a cipher list that is unknown, or that the server does not share", async () => {
  expect((await failure(connect({ ciphers: "ROT13" }))).message).toMatch(/cipher list/);
  const disagreeing = connect({ ciphers: "TLS_AES_128_GCM_SHA256" }, { ciphers: "TLS_AES_256_GCM_SHA384" });
  expect(await failure(disagreeing)).toMatchObject({ code: "Connection", temporary: false });
});

it.each([
  ["PEM", { "tls.cert": mine.cert, "tls.key": mine.key }],
  ["one PEM", { "tls.cert": Buffer.from(`${mine.key}\n${mine.cert}`) }],
  [
    "DER",
    {
      "tls.cert": new X509Certificate(mine.cert).raw,
      "tls.key": new Uint8Array(createPrivateKey(mine.key).export({ type: "pkcs8", format: "der" })),
    },
  ],
  [
    "an encrypted key",
    {
      "tls.cert": mine.cert,
      "tls.passphrase": "open",
      "tls.key": createPrivateKey(mine.key).export({
        type: "pkcs8",
        format: "pem",
        cipher: "aes-128-cbc",
        passphrase: "open",
      }),
    },
  ],
])("presents a client certificate that is given as %s", async (_, settings) => {
  expect(await textOf(operatorAt(await startHttps(), { ...trust, ...settings }).get("a"))).toBe(mine.fingerprint);
});

it.each([
  [{ "tls.cert": mine.cert, "tls.key": identity.key }, /does not belong/],
  [{ "tls.key": mine.key }, /needs its certificate/],
  [{ "tls.cert": mine.cert, "tls.certFile": "mine.pem" }, /both given/],
  [{ "tls.approve": "yes" }, /must be a function/],
])("names what is wrong with its settings (%#)", async (settings, cause) => {
  expect((await failure(operatorAt(await startHttps(), { ...trust, ...settings }).get("a"))).message).toMatch(cause);
});

it.each([
  ["false", () => false],
  ["nothing", async () => undefined],
  ["a throw", () => JSON.parse("{")],
])("sends no login to a host whose valid certificate is answered with %s", async (_, approve) => {
  const server = await startScriptedFtp({ tls: identity });
  const operator = operatorAt(`ftpes://ann:pw@localhost:${server.port}`, { ...trust, "tls.approve": approve });
  expect([await codeOf(operator.listChildren()), server.commands]).toEqual(["Untrusted", ["AUTH TLS"]]);
});

it("asks for approval on each connection, a resumed one too, and cannot approve what did not verify", async () => {
  const seen = [];
  const approve = ({ host, certificate, fingerprint }) =>
    seen.push([host, certificate.fingerprint256, fingerprint]) < 3;
  const { client } = await loggedIn({ tls: identity, files: { a: "text" } }, { ...trust, "tls.approve": approve });
  client.startTls();
  expect([await textOf(client.get("a")), await codeOf(client.get("a"))]).toEqual(["text", "Untrusted"]);
  expect(seen).toEqual(Array(3).fill(["127.0.0.1", identity.fingerprint, identity.fingerprint]));
  expect(await codeOf(connect({ ca: mine.cert, approve: () => true }))).toBe("Untrusted");
});

it("tells a refused connection, also behind a proxy, from a call that had none", async () => {
  const [port, client] = [await closedPort(), newClient()];
  const proxy = (await startProxy("socks5")).url;
  const errors = [
    await failure(client.connectToHost("127.0.0.1", port)),
    await failure(operatorAt(`sftp://127.0.0.1:${port}`, { "sftp.configFile": "" }).listChildren()),
    await failure(operatorAt(`http://127.0.0.1:${port}`).get("a")),
    await failure(operatorAt(`ftp://127.0.0.1:${port}`, { proxy }).get("a")),
    await failure(client.pwd()),
  ];
  expect(errors.map(({ code, reason }) => `${code} ${reason}`)).toEqual([
    ...Array(4).fill("Connection ConnectionRefused"),
    "Connection NotConnected",
  ]);
});
