import { once } from "node:events";
import { text } from "node:stream/consumers";
import { selfSignedCertificate } from "urlop/net";
import { describe, expect, it } from "vitest";
import { codeOf, failure, operatorAt, textOf } from "../../../../test/support/library.ts";
import { startScriptedFtp } from "../../../../test/support/scripted-ftp.ts";
import { startProxy } from "../../../../test/support/sockets.ts";

const files = { a: "0123456789" };

describe("TLS", async () => {
  const tls = await selfSignedCertificate({ hosts: ["localhost"] });
  const secureUrl = ({ port }) => `ftpes://ann:pw@localhost:${port}`;
  const trust = { "tls.ca": tls.cert };

  it.each(["1.2", "1.3"])(
    "%s resumes the session on every data connection, and closes an upload cleanly, an empty one too",
    async (maxVersion) => {
      const uploads = [];
      const strict = async (session) => {
        const data = await session.open();
        const resumed = data.isSessionReused();
        uploads.push([resumed, await text(data)]);
        return "226 Stored";
      };
      const server = await startScriptedFtp({ tls, on: { STOR: strict, SIZE: "502 No" } });
      const at = operatorAt(secureUrl(server), { ...trust, "tls.maxVersion": maxVersion });
      for (const data of ["one", "", "three"]) await at.put("a", data);
      expect(uploads).toEqual([
        [true, "one"],
        [true, ""],
        [true, "three"],
      ]);
    },
  );

  it("explains a refusal of the resumed session", async () => {
    const server = await startScriptedFtp({
      tls,
      files,
      on: { RETR: "522 SSL connection failed: session reuse required" },
    });
    expect((await failure(operatorAt(secureUrl(server), trust).get("a"))).message).toMatch(/tls.maxVersion=1.2/);
  });

  it("takes a close before the handshake for empty, but not for a file that has a size", async () => {
    const nothing = async (session) => (await session.open({ handshake: false })).destroy() && "226 Done";
    const server = await startScriptedFtp({
      tls,
      files: { ...files, empty: "", d: null },
      on: { RETR: nothing, LIST: nothing },
    });
    const at = operatorAt(secureUrl(server), trust);
    expect([await textOf(at.get("empty")), await at.listChildren("d"), await codeOf(at.get("a"))]).toEqual([
      "",
      [],
      "Integrity",
    ]);
  });

  it("starts the handshake for a server that holds back its 150 until then", async () => {
    const holding = async (session) => {
      const data = session.secure(await session.incoming());
      await once(data, "secure");
      data.end(files.a);
      return "150 Now\r\n226 Done";
    };
    expect(
      await textOf(
        operatorAt(secureUrl(await startScriptedFtp({ tls, files, on: { RETR: holding } })), trust).get("a"),
      ),
    ).toBe(files.a);
  });

  it("checks a data connection's own certificate against the host's name", async () => {
    const { TLSSocket } = await import("node:tls");
    const presenting = (identity) => async (session) => {
      session.reply("150 Now");
      const data = new TLSSocket(await session.incoming(), { isServer: true, ...identity }).on("error", () => {});
      data.on("secure", () => data.end(files.a));
      return "226 Done";
    };
    const [sibling, stranger] = [
      await selfSignedCertificate({ hosts: ["localhost"] }),
      await selfSignedCertificate({ hosts: ["other.test"] }),
    ];
    const get = async (identity) =>
      operatorAt(secureUrl(await startScriptedFtp({ tls, files, on: { RETR: presenting(identity) } })), {
        "tls.ca": [tls.cert, stranger.cert],
        "tls.verify": ({ reason, fingerprint }) =>
          fingerprint === sibling.fingerprint && reason !== "it is for another name",
      }).get("a");
    expect([await textOf(get(sibling)), await codeOf(get(stranger))]).toEqual([files.a, "Untrusted"]);
  });

  it.each([
    ["the certificate is unknown", { tls }, {}],
    ["the server has no TLS", {}, trust],
    ["clear text follows the agreement", { on: { AUTH: "234 Go\r\n230 Injected" } }, trust],
  ])("sends no login when %s", async (_, script, options) => {
    const server = await startScriptedFtp(script);
    expect([await codeOf(operatorAt(secureUrl(server), options).listChildren()), server.commands]).toEqual([
      "Untrusted",
      ["AUTH TLS"],
    ]);
  });

  it("leaves data in the clear only on request", async () => {
    const server = await startScriptedFtp({
      tls,
      files,
      on: { PROT: (_, level, usual) => (level === "P" ? "536 No" : usual()) },
    });
    expect(await codeOf(operatorAt(secureUrl(server), trust).get("a"))).toBe("Untrusted");
    expect(await textOf(operatorAt(secureUrl(server), { ...trust, "ftp.clearData": true }).get("a"))).toBe(files.a);
  });

  it.each(["socks5", "http"])("goes through a %s proxy, data too, under the real host's name", async (kind) => {
    const [server, proxy] = [await startScriptedFtp({ tls, files }), await startProxy(kind, "pat:pw")];
    expect(await textOf(operatorAt(secureUrl(server), { ...trust, proxy: proxy.url }).get("a"))).toBe(files.a);
    expect(proxy.targets).toEqual([`localhost:${server.port}`, expect.stringMatching(/^localhost:/)]);
  });
});

it("asks by AUTH SSL where AUTH TLS is not known", async () => {
  const tls = await selfSignedCertificate({ hosts: ["localhost"] });
  const AUTH = (_, kind, usual) => (kind === "SSL" ? usual() : "504 Not that one");
  const { port } = await startScriptedFtp({ tls, files, on: { AUTH } });
  expect(await textOf(operatorAt(`ftpes://localhost:${port}`, { "tls.ca": tls.cert }).get("a"))).toBe(files.a);
});
