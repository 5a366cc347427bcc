import fs from "node:fs";
import { copy, move, sync, UrlError } from "urlop";
import { describe, expect, it } from "vitest";
import { testRegistry } from "../../../test/support/library.ts";
import { noise, scratch, writeTree } from "../../../test/support/trees.ts";

const MIB = 1024 * 1024;
const modeOf = (path) => fs.statSync(path).mode & 0o7777;

describe("modes", () => {
  it("are sent by a preserving sync when nothing else has changed", async () => {
    const root = writeTree(scratch(), { "from/a": "1" });
    await sync(`${root}/from`, `${root}/to`, { preserve: true });
    fs.chmodSync(`${root}/from/a`, 0o600);
    await sync(`${root}/from`, `${root}/to`);
    expect(modeOf(`${root}/to/a`)).not.toBe(0o600);
    expect(await sync(`${root}/from`, `${root}/to`, { preserve: true })).toMatchObject({ files: 0 });
    expect(modeOf(`${root}/to/a`)).toBe(0o600);
  });

  it("keep their sticky and set-ID bits in a preserving copy", async () => {
    const root = writeTree(scratch(), { "from/tmp/a": "1", "from/shared": null, "from/run": "2" });
    const modes = { tmp: 0o1777, shared: 0o2775, run: 0o4755 };
    for (const [name, mode] of Object.entries(modes)) fs.chmodSync(`${root}/from/${name}`, mode);
    await copy(`${root}/from`, `${root}/to`, { preserve: true });
    expect(Object.keys(modes).map((name) => modeOf(`${root}/to/${name}`))).toEqual(Object.values(modes));
  });
});

describe.runIf(process.getuid?.() === 0)("owners", () => {
  function owned() {
    const root = writeTree(scratch(), { "from/run": "1", "from/link": { link: "run" } });
    for (const name of ["", "run", "link"]) fs.lchownSync(`${root}/from/${name}`, 1234, 567);
    fs.chmodSync(`${root}/from/run`, 0o6755);
    return root;
  }

  it("are kept by a move that has to copy", async () => {
    const root = owned();
    const registry = testRegistry().use((inner) => ({
      ...inner,
      operationRename: (request) =>
        request.path.includes("/from")
          ? Promise.reject(new UrlError("Unsupported", "another disk"))
          : inner.operationRename(request),
    }));
    await move(`${root}/from`, `${root}/to`, { registry });
    for (const name of ["", "run", "link"])
      expect(fs.lstatSync(`${root}/to/${name}`)).toMatchObject({ uid: 1234, gid: 567 });
    expect(modeOf(`${root}/to/run`)).toBe(0o6755);
  });

  it("are not kept by a copy, so a program does not come to run as root", async () => {
    const root = owned();
    await copy(`${root}/from`, `${root}/to`, { preserve: true });
    expect([fs.statSync(`${root}/to/run`).uid, modeOf(`${root}/to/run`)]).toEqual([0, 0o755]);
  });
});

describe("holes", () => {
  it.each([
    ["in the middle", [0, 32 * MIB], {}],
    ["at both ends", [16 * MIB + 5], {}],
    ["over an old file, in place", [0], { inPlace: true }],
  ])("are kept %s", async (_, positions, options) => {
    const root = writeTree(scratch(), { from: "", to: noise(MIB) });
    const fd = fs.openSync(`${root}/from`, "r+");
    fs.ftruncateSync(fd, 32 * MIB + 1000);
    for (const position of positions) fs.writeSync(fd, noise(1000), 0, 1000, position);
    fs.closeSync(fd);
    await copy(`${root}/from`, `${root}/to`, options);
    expect(fs.readFileSync(`${root}/to`).equals(fs.readFileSync(`${root}/from`))).toBe(true);
    expect(fs.statSync(`${root}/to`).blocks * 512).toBeLessThan(MIB);
  });
});
