import fs from "node:fs";
import { text } from "node:stream/consumers";
import { vol } from "memfs";
import { describe, expect, it } from "vitest";
import { codeOf, failure, gate, namesOf, operatorAt, textOf } from "../../../test/support/library.ts";
import { freshVolume, noise, scratch, writeTree } from "../../../test/support/trees.ts";

describe.each([
  ["file:", scratch],
  ["mem:", freshVolume],
])("%s", (_, place) => {
  it("puts, gets, reads a range, renames and removes", async () => {
    const at = operatorAt(place());
    at.mkdir("d");
    at.put("d/a", noise(700_000));
    at.put("empty", "");
    at.rename("d/a", "d/b");
    expect(Buffer.from(await at.get("d/b")).equals(noise(700_000))).toBe(true);
    expect(
      Buffer.concat(await at.read("d/b", { offset: 300_000, length: 300_001 }).toArray()).equals(
        noise(700_000).subarray(300_000, 600_001),
      ),
    ).toBe(true);
    expect([await textOf(at.get("empty")), await text(at.read("empty", { offset: 5 }))]).toEqual(["", ""]);
    at.remove("d", { recursive: true });
    expect(await namesOf(at.listChildren())).toEqual(["empty"]);
  });

  it("reads and sets size, mode and time", async () => {
    const at = operatorAt(place());
    const modified = new Date("2001-02-03T04:05:06.789Z");
    at.put("a", "hello");
    at.setAttributes("a", { size: 2, permissions: 0o640, modified });
    expect(await at.stat("a")).toMatchObject({ name: "a", type: "file", size: 2, permissions: 0o640, modified });
    expect((await at.stat()).size).toBeUndefined();
    expect((await failure(at.setAttributes("a", { size: 0, permissions: -1 }))).message).toMatch(/permissions/);
    expect(await textOf(at.get("a"))).toBe("he");
  });

  it("shows links, follows them on request, and renames and removes the link and not its target", async () => {
    const at = operatorAt(place());
    at.mkdir("d");
    at.put("d/f", "x");
    at.symlink("l", "d");
    at.symlink("nowhere", "missing");
    expect(await at.stat("l")).toMatchObject({ type: "symlink", linkTarget: "d" });
    expect(await at.stat("l", { followLinks: true })).toMatchObject({ name: "l", type: "directory" });
    expect(
      (await at.listChildren("", { followLinks: true })).map(({ name, type }) => `${name} ${type}`).sort(),
    ).toEqual(["d directory", "l directory", "nowhere symlink"]);
    at.rename("l", "m");
    expect(await at.stat("m")).toMatchObject({ type: "symlink", linkTarget: "d" });
    at.remove("m", { recursive: true });
    expect(await namesOf(at.listChildren("", { recursive: true }))).toEqual(["d", "d/f", "nowhere"]);
  });

  it("keeps names that are not UTF-8 apart", async () => {
    const at = operatorAt(place());
    const names = ["a\\b", "caf\udce8", "caf\udce9"];
    for (const [index, name] of names.entries()) at.put(name, `${index}`);
    expect(await namesOf(at.listChildren())).toEqual(names);
    expect(await textOf(at.get("caf\udce9"))).toBe("2");
  });

  it("refuses what would lose data, each with its code", async () => {
    const at = operatorAt(place());
    for (const name of ["full", "other"]) at.mkdir(name);
    for (const name of ["full/x", "f"]) at.put(name, "x");
    const refused = [
      at.get("missing"),
      at.put("no/such", ""),
      at.listChildren("f"),
      at.mkdir("full"),
      at.mkdir("f/x", { recursive: true }),
      at.remove("full"),
      at.rename("other", "full"),
      at.rename("f", "full"),
      at.rename("full", "full/in"),
      at.put("full", "x"),
      at.get("full"),
    ];
    expect((await Promise.all(refused.map(codeOf))).join(" ")).toBe(
      "NotFound NotFound NotFound AlreadyExists AlreadyExists NotEmpty NotEmpty Failed Failed Failed Failed",
    );
    expect(await namesOf(at.listChildren("", { recursive: true }))).toEqual(["f", "full", "full/x", "other"]);
  });
});

it("writes the very bytes of a name to the disk", async () => {
  const root = scratch();
  await operatorAt(root).put("caf\udce9", "");
  expect(fs.readdirSync(root, { encoding: "latin1" })).toEqual(["caf\xe9"]);
});

it("has closed the file by the time a stopped get finishes", async () => {
  const root = writeTree(scratch(), { big: noise(20_000_000) });
  const openHere = () =>
    fs
      .readdirSync("/proc/self/fd")
      .filter((fd) => fs.existsSync(`/proc/self/fd/${fd}`) && fs.readlinkSync(`/proc/self/fd/${fd}`).startsWith(root));
  const get = operatorAt(root).get("big");
  const during = gate();
  get.subscribe(({ type }) => {
    if (type !== "data") return;
    during.open(openHere().length);
    get.stop();
  });
  expect([await during.opened, await codeOf(get), openHere().length]).toEqual([1, "Stopped", 0]);
});

it("is memfs's own volume where the URL has no host", async () => {
  vol.fromJSON({ "/seeded/a": "from memfs" });
  expect(await textOf(operatorAt("mem:/seeded").get("a"))).toBe("from memfs");
});
