import { createPrivateKey, X509Certificate } from "node:crypto";
import { once } from "node:events";
import { text } from "node:stream/consumers";
import { createServer } from "node:tls";
import { connectTcp, describeTls, selfSignedCertificate, TlsSession, tlsLayer, tlsServerLayer } from "urlop/net";
import { expect, it, onTestFinished, vi } from "vitest";
import { codeOf, failure } from "../../../../test/support/library.ts";
import { listen } from "../../../../test/support/sockets.ts";
import { scratch, writeTree } from "../../../../test/support/trees.ts";

const [identity, stranger] = [await selfSignedCertificate(), await selfSignedCertificate({ hosts: ["other.test"] })];

async function server(options = identity) {
  const refusals = [];
  const { port } = await listen((socket) =>
    tlsServerLayer(socket, options).then(
      (secured) => secured.end("hello"),
      (error) => refusals.push(error),
    ),
  );
  return {
    refusals,
    connect: async (more) => tlsLayer(await connectTcp({ host: "127.0.0.1", port }), { host: "localhost", ...more }),
  };
}

it("refuses an unknown certificate, and shows its fingerprint and how to pin it", async () => {
  const error = await failure((await server()).connect());
  expect(error).toMatchObject({
    code: "Untrusted",
    message: expect.stringContaining(`tls.pin=${identity.fingerprint}`),
  });
});

it.each([
  ["an authority", { ca: identity.cert }],
  ["an authority, for an address", { ca: [stranger.cert, identity.cert], host: "127.0.0.1" }],
  [
    "an authority saved as UTF-16 with CRLF and blank lines",
    { ca: Buffer.from(`\ufeff${identity.cert.replaceAll("\n", " \r\n\r\n")}`, "utf16le") },
  ],
  ["a pin in PEM, whatever the name", { pin: identity.cert, host: "any.test" }],
  ["a pin in DER", { pin: new X509Certificate(identity.cert).raw }],
  ["a fingerprint", { pin: identity.fingerprint }],
  [
    "a fingerprint in bare hex",
    { pin: [stranger.fingerprint, `sha256:${identity.fingerprint.replaceAll(":", "").toLowerCase()}`] },
  ],
  [
    "a callback",
    {
      verify: async ({ fingerprint, reason }) => fingerprint === identity.fingerprint && reason === "it is self-signed",
    },
  ],
])("trusts by %s", async (_, options) => {
  expect(await text(await (await server()).connect(options))).toBe("hello");
});

it("trusts the system's bundle", async () => {
  vi.stubEnv("SSL_CERT_FILE", `${writeTree(scratch(), { "bundle.pem": identity.cert })}/bundle.pem`);
  onTestFinished(() => void vi.unstubAllEnvs());
  expect(await text(await (await server()).connect())).toBe("hello");
});

it.each([
  ["another name", { ca: identity.cert, host: "wrong.test" }, /another name/],
  [
    "another pin, although the authority and the callback agree",
    { ca: identity.cert, pin: stranger.cert, verify: () => true },
    /not the pinned one/,
  ],
  ["a callback's answer that is not true", { verify: () => "yes" }, /self-signed/],
])("refuses %s", async (_, options, message) => {
  expect(await failure((await server()).connect(options))).toMatchObject({
    code: "Untrusted",
    message: expect.stringMatching(message),
  });
});

it("refuses an expired certificate, and a pin that is none", async () => {
  const expired = await selfSignedCertificate({ days: -1 });
  const { connect } = await server(expired);
  expect((await failure(connect({ ca: expired.cert }))).message).toMatch(/expired/);
  expect(await codeOf(connect({ pin: "AB:CD" }))).toBe("Parse");
});

it.each(["1.2", "1.3"])(
  "resumes a session under TLS %s, but not for another host or after a refusal",
  async (maxVersion) => {
    const { connect } = await server();
    const options = { ca: identity.cert, maxVersion, session: new TlsSession() };
    const resumed = [];
    for (let count = 0; count < 3; count++) {
      const socket = await connect(options);
      resumed.push(describeTls(socket).resumed);
      await text(socket);
    }
    expect(resumed).toEqual([false, true, true]);
    for (let count = 0; count < 2; count++)
      expect(await codeOf(connect({ ...options, host: "wrong.test" }))).toBe("Untrusted");
  },
);

it("presents a client certificate whose key has a passphrase", async () => {
  const { connect, refusals } = await server({ ...identity, ca: stranger.cert });
  const key = createPrivateKey(stranger.key).export({
    type: "pkcs8",
    format: "pem",
    cipher: "aes-256-cbc",
    passphrase: "open",
  });
  const options = { ca: identity.cert, cert: stranger.cert, key };
  expect(await text(await connect({ ...options, passphrase: "open" }))).toBe("hello");
  expect((await failure(connect({ ...options, passphrase: "shut" }))).message).toMatch(/passphrase/);
  expect(await text(await connect({ ...identity, ca: identity.cert })).catch(() => "")).toBe("");
  await vi.waitFor(() => expect(refusals.map(({ code }) => code)).toContain("Untrusted"));
});

it("describes what was negotiated, and warns of what is weak", async () => {
  const strong = describeTls(await (await server()).connect({ ca: identity.cert }));
  expect(strong).toMatchObject({
    protocol: "TLSv1.3",
    cipher: expect.stringMatching(/^TLS_/),
    keyExchange: expect.stringMatching(/25519|secp|prime/),
    warnings: [],
  });
  const old = createServer(
    { ...identity, minVersion: "TLSv1", maxVersion: "TLSv1", ciphers: "DEFAULT:@SECLEVEL=0" },
    (socket) => socket.end(),
  );
  await once(old.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void old.close());
  const connect = async (more) =>
    tlsLayer(await connectTcp({ host: "127.0.0.1", port: old.address().port }), {
      host: "localhost",
      ca: identity.cert,
      ...more,
    });
  expect((await failure(connect())).message).toMatch(/TLS failed/);
  const socket = await connect({ minVersion: "1.0" });
  expect(describeTls(socket).warnings).toEqual(["TLSv1 is obsolete", expect.stringMatching(/CBC.* is weak/)]);
  socket.destroy();
});
