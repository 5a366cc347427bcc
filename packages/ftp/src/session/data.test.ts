import { once } from "node:events";
import { connect } from "node:net";
import { text } from "node:stream/consumers";
import { copy } from "urlop";
import { selfSignedCertificate } from "urlop/net";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { start } from "../../../../test/support/command.ts";
import { codeOf, failure, namesOf, never, operatorAt, testRegistry, textOf } from "../../../../test/support/library.ts";
import { atFirst, portBytes, startScriptedFtp } from "../../../../test/support/scripted-ftp.ts";
import { closedPort, listen, startProxy } from "../../../../test/support/sockets.ts";
import { noise, readTree, scratch, summarise, writeTree } from "../../../../test/support/trees.ts";

const files = { a: "0123456789" };
const pasvAt = (announced, real) => async (session) => `227 (${announced},${portBytes(await session.passive(real))})`;

/** A port that drops connection attempts in silence: its listener is frozen, and its backlog full. */
async function silentPort() {
  const program =
    "const s = require('net').createServer().listen({ port: 0, host: '127.0.0.1', backlog: 1 }, () => { console.log(s.address().port); Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0); })";
  const port = Number((await once(start(process.execPath, ["-e", program]).child.stdout, "data"))[0]);
  const fillers = [0, 1].map(() => connect(port, "127.0.0.1").on("error", () => {}));
  onTestFinished(() => fillers.forEach((socket) => void socket.destroy()));
  await Promise.all(fillers.map((socket) => once(socket, "connect")));
  return port;
}

describe("passive mode", () => {
  it.each(["127,0,0,9", "0,0,0,0"])("dials the control address although PASV names %s", async (announced) => {
    const server = await startScriptedFtp({ files, on: { EPSV: "500 No", PASV: pasvAt(announced) } });
    expect(await textOf(operatorAt(server.url).get("a"))).toBe(files.a);
  });

  it("follows the announced address on request, and names that setting when it is needed", async () => {
    const server = await startScriptedFtp({ files, on: { EPSV: "500 No", PASV: pasvAt("127,0,0,9", "127.0.0.9") } });
    expect(await failure(operatorAt(server.url).get("a"))).toMatchObject({
      code: "Connection",
      message: expect.stringContaining("ftp.trustPasvAddress"),
    });
    expect(await textOf(operatorAt(server.url, { "ftp.trustPasvAddress": true }).get("a"))).toBe(files.a);
  });

  it.each([
    ["refuses", closedPort],
    ["never answers", silentPort],
  ])("falls back to PASV, for good, when the EPSV port %s", async (_, deadPort) => {
    const server = await startScriptedFtp({ files, on: { EPSV: `229 (|||${await deadPort()}|)` } });
    const at = operatorAt(server.url, { timeout: "3s" });
    expect([await textOf(at.get("a")), await textOf(at.get("a")), server.sent("EPSV").length]).toEqual([
      files.a,
      files.a,
      1,
    ]);
  });

  it("goes by PASV after the control connection was cut at EPSV", async () => {
    const server = await startScriptedFtp({ files, on: { EPSV: (session) => void session.socket.destroy() } });
    expect([await textOf(operatorAt(server.url).get("a")), server.sent("EPSV").length]).toEqual([files.a, 1]);
  });

  it("takes a reply in the other command's form", async () => {
    const server = await startScriptedFtp({
      files,
      on: { EPSV: pasvAt("127,0,0,1"), PASV: async (session) => `229 (|||${await session.passive()}|).` },
    });
    for (const epsv of [true, false])
      expect(await textOf(operatorAt(server.url, { "ftp.epsv": epsv }).get("a"))).toBe(files.a);
    expect(server.sent("PASV")).toHaveLength(1);
  });
});

describe("active mode", () => {
  it("falls back to PORT, within the port range, announcing the given address", async () => {
    const port = await closedPort();
    const server = await startScriptedFtp({ files, on: { EPRT: "500 No" } });
    expect(
      await textOf(operatorAt(server.url, { "ftp.mode": "active", "ftp.activePorts": `${port}-${port}` }).get("a")),
    ).toBe(files.a);
    expect(server.sent("PORT")).toEqual([`PORT 127,0,0,1,${portBytes(port)}`]);
    const refusing = await startScriptedFtp({ files, on: { EPRT: "500 No", PORT: "500 No" } });
    await failure(operatorAt(refusing.url, { "ftp.mode": "active", "ftp.activeAddress": "127.0.0.7" }).get("a"));
    expect(refusing.sent("EPRT")[0]).toMatch(/^EPRT \|1\|127\.0\.0\.7\|/);
  });

  it("takes data only from the server", async () => {
    const intrude = async (_, argument, usual) => {
      const intruder = connect({
        host: "127.0.0.1",
        port: Number(argument.split("|")[3]),
        localAddress: "127.0.0.9",
      }).on("error", () => {});
      await new Promise((resolve) => intruder.end("EVIL DATA!").resume().on("close", resolve));
      return usual();
    };
    const server = await startScriptedFtp({ files, on: { EPRT: intrude } });
    expect(await textOf(operatorAt(server.url, { "ftp.mode": "active" }).get("a"))).toBe(files.a);
  });

  it("waits for a data connection that comes after the final reply", async () => {
    const late = async (session) => {
      await new Promise((resolve) => session.socket.write("150 Soon\r\n226 Done\r\n", resolve));
      (await session.incoming()).end(files.a);
    };
    const server = await startScriptedFtp({ files, on: { RETR: late } });
    expect(await textOf(operatorAt(server.url, { "ftp.mode": "active" }).get("a"))).toBe(files.a);
  });
});

describe("the end of a transfer", () => {
  it("is not the final reply, if that overtakes the data", async () => {
    const big = noise(5_000_000);
    const early = async (session) => {
      const data = await session.open();
      session.reply("226 Done");
      data.end(big);
    };
    const server = await startScriptedFtp({ files: { big }, on: { RETR: early } });
    expect(summarise(await operatorAt(server.url).get("big"))).toBe(summarise(big));
  });

  it.each([
    ["426 after a clean close", { RETR: (session) => session.send("01234", "426 Broken") }, "Connection"],
    ["226 for too few bytes", { RETR: (session) => session.send("01234") }, "Integrity"],
    ["226 for too many bytes", { SIZE: "213 4" }, "Integrity"],
    [
      "a short file with no reply",
      { RETR: (session) => session.send("01234", "").then(() => void session.socket.end()) },
      "Connection",
    ],
    [
      "no reply and no size",
      { SIZE: "502 No", RETR: (session) => session.send(files.a, "").then(() => void session.socket.end()) },
      "Connection",
    ],
  ])("is not %s", async (_, on, code) => {
    const server = await startScriptedFtp({ files, on });
    expect(await codeOf(operatorAt(server.url).get("a"))).toBe(code);
  });

  it("is the end of the data where sizes are known to be wrong", async () => {
    const server = await startScriptedFtp({ files, on: { SIZE: "213 99" } });
    const local = scratch();
    expect((await failure(copy(`${server.url}/a`, local, { registry: testRegistry() }))).message).toMatch(
      /checkSize=false/,
    );
    expect([readTree(local), server.sent("RETR").length]).toEqual([{}, 2]);
    await copy(`${server.url}/a`, local, { registry: testRegistry(), checkSize: false });
    expect(readTree(local)).toEqual(files);
  });

  it.each([
    ["closed", (session) => void session.socket.end()],
    ["gone silent", never],
  ])("is proved by the size if the control connection has %s", async (_, die) => {
    const server = await startScriptedFtp({
      files,
      on: {
        RETR: (session) => session.send(files.a, "").then(() => die(session)),
        STOR: (session, path) => session.receive(path).then(() => die(session)),
      },
    });
    const at = operatorAt(server.url, { timeout: "1.5s" });
    expect(await textOf(at.get("a"))).toBe(files.a);
    await at.put("b", "sent");
    expect(readTree(server.root).b).toBe("sent");
  });

  it("is not a 226 for an upload that was stored short", async () => {
    const server = await startScriptedFtp({
      files,
      on: { STOR: (session, path) => session.receive(path, { most: 2 }).then(() => "226 Stored") },
    });
    expect(
      await codeOf(copy(`${writeTree(scratch(), { a: "new data" })}/a`, server.url, { registry: testRegistry() })),
    ).toBe("Integrity");
    expect(readTree(server.root)).toEqual(files);
  });

  it("names a full disk", async () => {
    const server = await startScriptedFtp({
      on: { STOR: (session, path) => session.receive(path, { most: 2 }).then(() => "552 Exceeded storage allocation") },
    });
    expect((await failure(operatorAt(server.url).put("a", noise(20_000_000)))).message).toMatch(/no space left/);
  });

  it.each([
    ["at once", true],
    ["afterwards", false],
  ])("is found when NOOPs sent meanwhile are answered %s", async (_, atOnce) => {
    const slow = async (session) => {
      const data = await session.open();
      for (let count = 0; count < 2; count++)
        await once(server.events, "NOOP").then(() => atOnce && session.reply("200 Here"));
      data.end(files.a);
      return "226 Done";
    };
    const server = await startScriptedFtp({ files, on: { RETR: slow, NOOP: () => (atOnce ? undefined : "200 Here") } });
    const at = operatorAt(server.url, { "ftp.noopInterval": 5 });
    expect([
      await textOf(at.get("a")),
      (await at.stat("a", { followLinks: true })).size,
      server.sent("USER").length,
    ]).toEqual([files.a, 10, 1]);
  });
});

it.each([
  ["refuses", "502 No"],
  ["accepts and ignores", "350 Sure"],
])("gives the right range from a server that %s REST", async (_, REST) => {
  const at = operatorAt((await startScriptedFtp({ files, on: { REST } })).url);
  expect([await text(at.read("a", { offset: 2, length: 3 })), await text(at.read("a", { offset: 7 }))]).toEqual([
    "234",
    "789",
  ]);
});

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

describe("a proxy", () => {
  it("is never bypassed, when it is dead or by active mode", async () => {
    const server = await startScriptedFtp({ files });
    const error = await failure(
      operatorAt(server.url, { proxy: `socks5://pat:hunter2@127.0.0.1:${await closedPort()}` }).get("a"),
    );
    expect([error.code, error.message, server.sessions.length]).toEqual([
      "Connection",
      expect.stringMatching(/^(?!.*hunter2).*the proxy failed/),
      0,
    ]);
    expect(
      await codeOf(operatorAt(server.url, { proxy: (await startProxy("socks5")).url, "ftp.mode": "active" }).get("a")),
    ).toBe("Unsupported");
  });

  it("is left out for an exempt host", async () => {
    const server = await startScriptedFtp({ files });
    expect(
      await textOf(
        operatorAt(server.url, {
          proxy: `http://127.0.0.1:${await closedPort()}`,
          noProxy: `127.0.0.1:${server.port}`,
        }).get("a"),
      ),
    ).toBe(files.a);
  });

  it("of the FTP kind gets its own login and then user@host", async () => {
    const proxy = await startScriptedFtp({ files });
    const options = { proxy: `ftp://pat:gate@127.0.0.1:${proxy.port}` };
    expect(await textOf(operatorAt("ftp://ann:pw@real.test:2121/a", options).get())).toBe(files.a);
    expect(proxy.commands.slice(0, 4)).toEqual(["USER pat", "PASS gate", "USER ann@real.test:2121", "PASS pw"]);
    expect(await codeOf(operatorAt("ftpes://real.test/a", options).get())).toBe("Unsupported");
  });
});

describe("the control connection", () => {
  it("goes on with one when more are turned away", async () => {
    const tree = Object.fromEntries(Array.from({ length: 20 }, (_, at) => [`from/${at}`, noise(100_000, `${at}`)]));
    const server = await startScriptedFtp({
      files: tree,
      on: {
        GREETING: (session, _, usual) =>
          server.sockets.size > 1 ? void session.socket.end("421 Too many\r\n") : usual(),
      },
    });
    await copy(`${server.url}/from`, `${server.url}/to`, { registry: testRegistry() });
    expect(readTree(`${server.root}/to`)).toEqual(readTree(`${server.root}/from`));
  });

  it("is made again after an unprompted 421, or one in the place of a reply", async () => {
    const server = await startScriptedFtp({
      files,
      on: { MKD: atFirst(1, (session) => void session.socket.end("421 Timeout\r\n")) },
    });
    const at = operatorAt(server.url);
    await at.get("a");
    server.sessions[0].socket.end("421 Idle\r\n");
    await vi.waitFor(() => expect(server.sockets.size).toBe(0));
    await at.mkdir("d");
    expect([readTree(server.root).d, server.sessions.length]).toEqual([null, 3]);
  });

  it("sees past a stray reply, to a success or a refusal", async () => {
    const server = await startScriptedFtp({
      files: { "d/x": "" },
      on: {
        CWD: (session, _, usual) => {
          session.reply("200 Stray");
          return usual();
        },
      },
    });
    const at = operatorAt(server.url);
    expect([await namesOf(at.listChildren("d")), await codeOf(at.listChildren("missing"))]).toEqual([
      ["x"],
      "NotFound",
    ]);
  });

  it("sends optional commands only after the login, and drops one that is refused", async () => {
    const server = await startScriptedFtp({
      files,
      on: { FEAT: "500 No", OPTS: "501 No", MDTM: "502 No", PWD: "500 No" },
    });
    const at = operatorAt(server.url);
    expect([(await at.stat("a")).size, (await at.stat("a")).size]).toEqual([10, 10]);
    expect([server.commands.slice(0, 2), server.sent("MDTM").length]).toEqual([
      ["USER anonymous", "PASS anonymous@"],
      1,
    ]);
  });

  it("sends an unknown server one command at a time, and none during a transfer", async () => {
    const during = [];
    const watching = async (_session, _path, usual) => {
      const before = server.commands.length;
      const reply = await usual();
      during.push(...server.commands.slice(before));
      return reply;
    };
    const server = await startScriptedFtp({
      files: { "d/a": noise(2_000_000), "d/b": "b" },
      dropsPipelined: true,
      on: { STOR: watching },
    });
    const local = scratch();
    const options = { registry: testRegistry(), connections: 1 };
    await copy(`${server.url}/d`, local, options);
    await copy(`${local}/d`, `${server.url}/e`, options);
    expect([readTree(`${server.root}/e`), during]).toEqual([readTree(`${server.root}/d`), []]);
  });

  it.each([
    ["a line that never ends", "x".repeat(10_000)],
    ["a reply that never ends", "220-more\r\n".repeat(1000)],
    ["replies that never end", "120 Wait\r\n".repeat(10)],
  ])("refuses %s", async (_, part) => {
    const { port } = await listen((socket) => {
      const pour = () => socket.write(part, (error) => error || setImmediate(pour));
      pour();
    });
    expect(await codeOf(operatorAt(`ftp://127.0.0.1:${port}`).listChildren())).toBe("LimitExceeded");
  });
});
