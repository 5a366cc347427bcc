import { copy } from "urlop";
import { describe, expect, it, vi } from "vitest";
import { codeOf, namesOf, operatorAt, testRegistry } from "../../../../test/support/library.ts";
import { atFirst, startScriptedFtp } from "../../../../test/support/scripted-ftp.ts";
import { listen } from "../../../../test/support/sockets.ts";
import { noise, readTree, scratch } from "../../../../test/support/trees.ts";

const files = { a: "0123456789" };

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
