// What an app's everyday calls do on any store that is backed by a folder. The unit tests and the interop tests share it.
import { once } from "node:events";
import fs from "node:fs";
import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { expect, it } from "vitest";
import { codeOf, failure, operatorAt, record, textOf } from "./library.ts";
import { noise, readTree, type Tree } from "./trees.ts";

export interface Store {
  url: string;
  settings?: object;
  /** The folder at `url`. */
  pub: string;
  serve(tree: Tree): void;
}

/** What a store cannot do, and so must refuse. */
export interface Abilities {
  appends?: boolean;
  keepsTimes?: boolean;
  keepsModes?: boolean;
  /** The code of its refusal to set a time or a mode. The default is `Unsupported`. */
  refusal?: string;
  /** It shows a link as a link. */
  hasLinks?: boolean;
}

export function testEverydayCalls(start: () => Promise<Store>, can: Abilities) {
  async function open(tree: Tree = {}, options = {}) {
    const store = await start();
    store.serve(tree);
    return { ...store, at: operatorAt(store.url, { ...store.settings, ...options }), files: () => readTree(store.pub) };
  }

  it("tells what exists, and reads text and ranges", async () => {
    const { at } = await open({ "dir/a.txt": "\ufeffhéllo\r\n", ".hidden": "0123456789" });
    const names = ["dir", "dir/a.txt", ".hidden", "missing", "missing/below"];
    expect(await Promise.all(names.map((name) => at.exists(name)))).toEqual([true, true, true, false, false]);
    expect(await at.getText("dir/a.txt")).toBe("héllo\r\n");
    const ranges = [{ offset: 2, length: 3 }, { offset: 8 }, { length: 2 }, { offset: 8, length: 9 }, { offset: 20 }];
    const parts = await Promise.all(ranges.map((range) => textOf(at.get(".hidden", range))));
    expect(parts).toEqual(["234", "89", "01", "89", ""]);
  });

  it("replaces a file with text by a rename, and keeps its mode", async () => {
    const { at, pub, files } = await open({ a: "old" });
    if (can.keepsModes) fs.chmodSync(`${pub}/a`, 0o640);
    const before = fs.statSync(`${pub}/a`);
    const held = fs.openSync(`${pub}/a`, "r");
    await at.put("a", "the new text");
    expect([files(), fs.readFileSync(held, "utf8")]).toEqual([{ a: "the new text" }, "old"]);
    if (can.keepsModes) expect(fs.statSync(`${pub}/a`)).toMatchObject({ mode: before.mode, uid: before.uid });
    fs.closeSync(held);
  });

  it("makes parents for a put, a write and a rename", async () => {
    const { at, files } = await open();
    await at.put("a/b/c", "c", { parents: true, atomic: true });
    await pipeline(Readable.from(["d"]), at.write("a/e/d", { parents: true }));
    await at.rename("a/b/c", "f/g/h", { parents: true });
    expect(await codeOf(at.rename("missing", "i/j", { parents: true }))).toBe("NotFound");
    expect(files()).toEqual({ "a/b": null, "a/e/d": "d", "f/g/h": "c" });
  });

  it("keeps what has the name, with noClobber", async () => {
    const { at, files } = await open({ a: "a", b: "b" });
    const options = { noClobber: true };
    const refused = [
      at.put("a", "new", options),
      at.put("a", Readable.from(["new"]), options),
      at.put("a", "new", { ...options, inPlace: true }),
      pipeline(Readable.from(["new"]), at.write("a", options)),
      at.rename("b", "a", options),
    ];
    expect(await Promise.all(refused.map(codeOf))).toEqual(refused.map(() => "AlreadyExists"));
    await at.put("c", "c", options);
    await at.rename("b", "d", options);
    expect(files()).toEqual({ a: "a", c: "c", d: "b" });
  });

  it("keeps a file that appears while a stream is sent with noClobber", async () => {
    const { at, serve, files } = await open();
    async function* data() {
      yield "mine";
      serve({ a: "theirs" });
    }
    expect(await codeOf(at.put("a", data(), { noClobber: true }))).toBe("AlreadyExists");
    expect(files()).toEqual({ a: "theirs" });
  });

  it.each(["text", "a stream"])("gives a name to one of eight that put %s with noClobber", async (kind) => {
    const { url, settings, files } = await open();
    const operators = [..."abcdefgh"].map(() => operatorAt(url, settings));
    await Promise.all(operators.map((each) => each.stat()));
    const outcomes = await Promise.allSettled(
      operators.map((each, at) =>
        each.put("lock", kind === "text" ? `${at}` : Readable.from([`${at}`]), { noClobber: true }),
      ),
    );
    const codes = outcomes.map((outcome) => outcome.reason?.code ?? "won");
    expect(codes.toSorted()).toEqual([...Array(7).fill("AlreadyExists"), "won"]);
    expect(files()).toEqual({ lock: `${codes.indexOf("won")}` });
  });

  if (can.appends) {
    it("keeps every one of eight appends that are made at once", async () => {
      const { url, settings, files } = await open();
      await Promise.all(
        [..."abcdefgh"].map((letter) => operatorAt(url, settings).put("log", letter, { append: true })),
      );
      expect([...files().log].sort().join("")).toBe("abcdefgh");
    });
  }

  it(can.appends ? "appends text, streams and the file itself" : "refuses to append", async () => {
    const { at, pub, files } = await open({ log: "one," });
    if (!can.appends) {
      expect([await codeOf(at.put("log", "two", { append: true })), files()]).toEqual(["Unsupported", { log: "one," }]);
      return;
    }
    const large = noise(3_000_000);
    await at.put("log", "two,", { append: true });
    await at.put("log", "", { append: true });
    await pipeline(Readable.from([large]), at.write("log", { append: true }));
    await at.put("log", at.read("log"), { append: true });
    await at.put("new", "first", { append: true });
    const half = Buffer.concat([Buffer.from("one,two,"), large]);
    expect(fs.readFileSync(`${pub}/log`).equals(Buffer.concat([half, half]))).toBe(true);
    expect(files()).toEqual({ log: expect.anything(), new: "first" });
  });

  it.each([
    ["modified", new Date("2020-03-04T05:06:07Z"), can.keepsTimes, (stats) => stats.mtime],
    ["permissions", 0o600, can.keepsModes, (stats) => stats.mode & 0o777],
  ])("sets %s with a put, or refuses and changes nothing", async (name, value, isKept, read) => {
    const { at, pub, files } = await open({ old: "old" });
    const options = { [name]: value };
    const puts = [
      at.put("old", "x", options),
      at.put("new", "x", options),
      at.put("big", Readable.from(["x"]), options),
    ];
    if (!isKept) {
      expect([await Promise.all(puts.map(codeOf)), files()]).toEqual([
        puts.map(() => can.refusal ?? "Unsupported"),
        { old: "old" },
      ]);
      return;
    }
    await Promise.all(puts);
    expect(files()).toEqual({ old: "x", new: "x", big: "x" });
    expect(Object.keys(files()).map((file) => read(fs.statSync(`${pub}/${file}`)))).toEqual([value, value, value]);
  });

  it("gives a written file its name when the stream finishes, and not before", async () => {
    const { at, pub, files } = await open({ a: "old" });
    const [stream, bytes] = [at.write("a"), noise(2_000_000)];
    if (!stream.write(bytes)) await once(stream, "drain");
    expect(fs.readFileSync(`${pub}/a`, "utf8")).toBe("old");
    await once(stream.end("!"), "finish");
    expect(fs.readFileSync(`${pub}/a`).equals(Buffer.concat([bytes, Buffer.from("!")]))).toBe(true);
    await once(at.write("empty").end(), "finish");
    expect(files()).toEqual({ a: expect.anything(), empty: "" });
  });

  it("keeps the old file, and no partial, when a write is destroyed", async () => {
    const { at, files } = await open({ a: "old" });
    const stream = at.write("a");
    for (let count = 0; count < 4; count++) if (!stream.write(noise(500_000))) await once(stream, "drain");
    await once(stream.destroy(), "close");
    expect(files()).toEqual({ a: "old" });
  });

  it("pipes a file into itself over one connection", async () => {
    const { at, files } = await open({ a: noise(1_500_000) }, { connections: 1 });
    const before = files();
    await pipeline(at.read("a"), at.write("a"));
    expect(files()).toEqual(before);
  });

  it("walks by a glob, and plans a removal without making it", async () => {
    const tree = { "in/2025/a.csv": "a", "in/2025/b.txt": "b", "in/2026/c.csv": "c", "out/d.csv": "d" };
    const { at, files } = await open(tree);
    const found = [];
    for await (const { name, size } of at.walk("in", { glob: "*/*.csv" })) found.push(`${name} ${size}`);
    expect(found.sort()).toEqual(["2025/a.csv 1", "2026/c.csv 1"]);
    const removed = record(at.removed$);
    expect(await at.remove("in/2026", { recursive: true, dryRun: true })).toEqual(["in/2026/c.csv", "in/2026"]);
    expect(await at.remove("out/d.csv", { dryRun: true })).toEqual(["out/d.csv"]);
    const refused = ["out", "missing"].map((path) => codeOf(at.remove(path, { dryRun: true })));
    expect([await Promise.all(refused), removed, files()]).toEqual([["NotEmpty", "NotFound"], [], tree]);
  });

  it("has no signed URLs and no metadata", async () => {
    const { at, files } = await open({ a: "old" });
    const refused = [at.signedUrl("a"), at.put("a", "new", { metadata: { owner: "ann" } })];
    expect([await Promise.all(refused.map(codeOf)), files()]).toEqual([["Unsupported", "Unsupported"], { a: "old" }]);
  });

  if (!can.hasLinks) return;

  it("replaces the file that a link leads to, and keeps the link", async () => {
    const links = { link: { link: "dir/second" }, "dir/second": { link: "../dir/a" } };
    const { at, files } = await open({ "dir/a": "old", ...links });
    await at.put("link", "new", { atomic: true });
    expect(files()).toEqual({ "dir/a": "new", ...links });
    await at.put("link", Readable.from(["streamed"]));
    expect(files()).toEqual({ "dir/a": "streamed", ...links });
  });

  it("follows no link out of a confinement", async () => {
    const links = {
      "jail/up": { link: ".." },
      "jail/secret": { link: "../secret" },
      "jail/dangling": { link: "../new" },
      "jail/dir/top": { link: ".." },
      "jail/inner": { link: "dir/a" },
    };
    const tree = { secret: "secret", "jail/dir/a": "a", ...links };
    const { url, settings, files } = await open(tree);
    const jail = operatorAt(`${url.replace(/\/$/, "")}/jail`, { ...settings, confined: true });
    const escapes = [
      jail.get("secret"),
      jail.get("up/secret"),
      jail.listChildren("up"),
      jail.put("secret", "x"),
      jail.put("up/new", Readable.from(["x"])),
      jail.mkdir("up/made"),
      jail.remove("up/secret"),
      jail.rename("dir/a", "up/stolen"),
      jail.rename("dir/top", "top"),
      jail.cd("up").get("secret"),
    ];
    for (const error of await Promise.all(escapes.map(failure)))
      expect(error).toMatchObject({ code: "PermissionDenied", message: expect.stringContaining("confined") });
    // ProFTPD says that a dangling link is missing, but itself refuses to write through one.
    expect(await codeOf(jail.put("dangling", "x"))).toBe("PermissionDenied");
    expect([await jail.getText("inner"), files()]).toEqual(["a", tree]);
    await jail.put("dir/a", "changed");
    await jail.put("new/b", Readable.from(["b"]), { parents: true });
    expect(files()).toEqual({ ...tree, "jail/dir/a": "changed", "jail/new/b": "b" });
  });
}
