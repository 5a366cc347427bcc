import { copy } from "urlop";
import { describe, expect, it } from "vitest";
import { codeOf, operatorAt, testRegistry } from "../../../../test/support/library.ts";
import { startScriptedFtp, unixLine } from "../../../../test/support/scripted-ftp.ts";
import { readTree, scratch, setTime, writeTree } from "../../../../test/support/trees.ts";

const sending = (text, final?) => (session) => session.send(text, final);
const list = async (script, options?, path?) =>
  operatorAt((await startScriptedFtp(script)).url, options).listChildren(path);

describe("times", () => {
  const exact = new Date(Math.floor(Date.now() / 60_000) * 60_000 - 86_400_000 + 42_000);
  const inZone = sending(unixLine("a", { mtime: new Date(exact.getTime() + 5.5 * 3_600_000) }));

  it("in LIST are moved to UTC by one MDTM or by the setting, and carry their precision", async () => {
    const server = await startScriptedFtp({ files: { a: "x" }, on: { LIST: inZone } });
    setTime(`${server.root}/a`, exact.getTime());
    const toMinute = { modified: new Date(exact.getTime() - 42_000), timePrecision: 60_000 };
    expect(await operatorAt(server.url).listChildren()).toMatchObject([toMinute]);
    expect(await list({ on: { LIST: inZone } }, { "ftp.utcOffset": "+05:30" })).toMatchObject([toMinute]);
    expect(await operatorAt(server.url).stat("a")).toEqual(expect.objectContaining({ modified: exact }));
  });

  it("are set by MDTM only on request, and only if that is seen to work", async () => {
    const server = await startScriptedFtp({
      files: { a: "x" },
      features: [],
      on: { MDTM: (_, argument, usual) => (argument.includes(" ") ? "213 20000101000000" : usual()) },
    });
    expect([await codeOf(operatorAt(server.url).setAttributes("a", { modified: exact })), server.sent("MDTM")]).toEqual(
      ["Unsupported", []],
    );
    expect([
      await codeOf(operatorAt(server.url, { "ftp.setTimeByMdtm": true }).setAttributes("a", { modified: exact })),
      server.sent("MDTM").length,
    ]).toEqual(["Unsupported", 2]);
  });
});

it.each(["202 Command not implemented", "550 Unknown command", "550 No"])(
  "goes by the listing where SIZE and MDTM get %s",
  async (reply) => {
    const [server, local] = [
      await startScriptedFtp({ on: { SIZE: reply, MDTM: reply } }),
      writeTree(scratch(), { a: "abc" }),
    ];
    await copy(`${local}/a`, server.url, { registry: testRegistry() });
    await copy(`${server.url}/a`, `${local}/b`, { registry: testRegistry() });
    expect(readTree(local)).toEqual({ a: "abc", b: "abc" });
  },
);
