import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { buffer } from "node:stream/consumers";
import { copy, move, UrlError } from "urlop";
import { describe, expect, it } from "vitest";
import {
  codeOf,
  failure,
  gate,
  never,
  operatorAt,
  record,
  testRegistry,
  textOf,
} from "../../../test/support/library.ts";
import { startScriptedFtp, unixLine } from "../../../test/support/scripted-ftp.ts";
import { AWKWARD, freshVolume, noise, readTree, scratch, setTime, writeTree } from "../../../test/support/trees.ts";

/** A registry in which `change` can alter the local protocol. */
const altered = (change) => ({
  registry: testRegistry().use((protocol, { url }) =>
    url.protocol === "file:" ? { ...protocol, ...change(protocol) } : protocol,
  ),
});
const modeOf = (path) => fs.statSync(path).mode & 0o777;

describe("copy", () => {
  it("takes an awkward tree through mem: and back, with times, links and a summary", async () => {
    const [root, volume] = [scratch(), freshVolume()];
    writeTree(`${root}/tree`, { ...AWKWARD, "line\nbreak": "n", "caf\udce9": "b", link: { link: "plain.txt" } });
    setTime(`${root}/tree/plain.txt`, "2010-01-02T03:04:05.678Z");
    await copy(`${root}/tree`, `${volume}/`);
    const back = copy(`${volume}/tree`, `${root}/back`);
    const events = record(back);
    const summary = await back;
    expect(readTree(`${root}/back`)).toEqual(readTree(`${root}/tree`));
    expect(fs.statSync(`${root}/back/plain.txt`).mtime).toEqual(new Date("2010-01-02T03:04:05.678Z"));
    expect(summary).toMatchObject({ files: 23, directories: 11, failures: [] });
    expect(events.findLast(({ type }) => type === "progress")).toMatchObject({
      bytesDone: summary.bytes,
      bytesTotal: summary.bytes,
    });
  });

  it.each([
    [["f"], "new", { new: "f" }],
    [["f"], "dir", { "dir/f": "f" }],
    [["f"], "made/too/", { "made/too/f": "f" }],
    [["d"], "new", { "new/x": "x" }],
    [["d/"], "new/", { "new/x": "x" }],
    [["d"], "dir", { "dir/d/x": "x" }],
    [["d/."], "dir", { "dir/x": "x" }],
    [["f", "d", "f"], "dir", { "dir/f": "f", "dir/d/x": "x" }],
  ])("puts %j to %s where cp would", async (sources, target, expected) => {
    const [from, to] = [writeTree(scratch(), { f: "f", "d/x": "x" }), writeTree(scratch(), { "dir/old": "old" })];
    await copy(
      sources.map((name) => `${from}/${name}`),
      `${to}/${target}`,
    );
    expect(readTree(to)).toEqual({ "dir/old": "old", ...expected });
  });

  it.each([
    ["f", "f", {}, /the same/],
    ["f", ".", {}, /the same/],
    ["f", "link-to-f", { inPlace: true }, /the same/],
    ["d", "d/sub", {}, /into itself/],
    ["d", "link-to-d/new", {}, /into itself/],
    ["d", "new", { recursive: false }, /is a directory; -r/],
    ["d", "f", {}, /not a directory/],
    ["f", "no/such", { parents: false }, /no: no such directory/],
    ["f", "no/", { parents: false }, /no: no such directory/],
    ["f/", "new", {}, /not a directory/],
    ["missing", "new", {}, /no such file/],
    ["dangling", "new", {}, /leads nowhere/],
  ])("refuses %s to %s with %j, and changes nothing", async (from, to, options, message) => {
    const root = writeTree(scratch(), {
      f: "f",
      "d/sub/x": "x",
      "link-to-f": { link: "f" },
      "link-to-d": { link: "d" },
      dangling: { link: "nowhere" },
    });
    const before = readTree(root);
    expect((await failure(copy(`${root}/${from}`, `${root}/${to}`, options))).message).toMatch(message);
    expect(readTree(root)).toEqual(before);
  });

  it("fails a bad URL through the operation, and does not let two sources share a name", async () => {
    const root = writeTree(scratch(), { "a/x": "a", "b/x": "b", to: null });
    expect([
      await codeOf(copy("ftp://h:x/", root)),
      await codeOf(copy("nope://h/", root)),
      await codeOf(copy(root, "nope://h/")),
    ]).toEqual(["InvalidUrl", "UnknownProtocol", "UnknownProtocol"]);
    expect((await failure(move([`${root}/a/x`, `${root}/b/x`], `${root}/to`))).message).toMatch(/same name/);
    expect(Object.values(readTree(root)).filter(Boolean).sort()).toEqual(["a", "b"]);
  });

  it("goes on past a bad file, and lists each failure", async () => {
    const root = writeTree(scratch(), { "from/bad1": "", "from/bad2": "", "from/d/good": "g" });
    const options = altered((inner) => ({
      operationPut: (request) =>
        request.path.includes("bad")
          ? Promise.reject(new UrlError("PermissionDenied", "no"))
          : inner.operationPut(request),
    }));
    const error = await failure(copy(`${root}/from`, `${root}/to`, options));
    expect([error.code, error.summary.failures.map(({ url }) => url).sort(), readTree(`${root}/to`)]).toEqual([
      "PermissionDenied",
      [`file://${root}/to/bad1`, `file://${root}/to/bad2`],
      { "d/good": "g" },
    ]);
  });

  it("works on several files at once, and reads no faster than it writes", async () => {
    const [allWriting, go] = [gate(), gate()];
    let [writing, pulled] = [0, 0];
    const registry = testRegistry().register("test", () => ({
      async *operationListChildren({ path }) {
        for (const name of path === "/from" ? "abcde" : "") yield { name, type: "file" };
      },
      operationStat: async ({ path }) => ({ name: "", type: /^\/(from|to)?$/.test(path) ? "directory" : "file" }),
      async *operationGet() {
        for (let left = 100; left > 0; left--, pulled++) yield Buffer.alloc(1000);
      },
      async operationPut({ data }) {
        if (++writing === 3) allWriting.open();
        await go.opened.then(() => buffer(data));
      },
    }));
    const copying = copy("test://one/from", "test://two/to", { registry, connections: 3 });
    await allWriting.opened;
    expect([writing, pulled]).toEqual([3, 0]);
    go.open();
    expect((await copying).bytes).toBe(500_000);
  });

  it("keeps a replaced file's mode, makes a private file private, and writes through a link or to a device that is named", async () => {
    const root = writeTree(scratch(), { secret: "s", script: "old", real: "old", link: { link: "real" } });
    fs.chmodSync(`${root}/secret`, 0o600);
    fs.chmodSync(`${root}/script`, 0o775);
    execFileSync("mkfifo", [`${root}/pipe`]);
    const piped = fs.promises.readFile(`${root}/pipe`, "utf8");
    for (const name of ["new", "script", "link", "pipe"]) await copy(`${root}/secret`, `${root}/${name}`);
    expect([
      modeOf(`${root}/new`),
      modeOf(`${root}/script`),
      await piped,
      fs.statSync(`${root}/pipe`).isFIFO(),
    ]).toEqual([0o600, 0o775, "s", true]);
    fs.rmSync(`${root}/pipe`);
    expect(readTree(root)).toMatchObject({ script: "s", real: "s", link: { link: "real" } });
  });

  it("follows links on request, and stops at a loop", async () => {
    const root = writeTree(scratch(), { "from/f": "f", "from/l": { link: "f" }, "from/d/up": { link: ".." } });
    expect((await failure(copy(`${root}/from`, `${root}/to`, { followLinks: true }))).message).toMatch(/loops back/);
    expect(readTree(`${root}/to`)).toEqual({ f: "f", l: "f", d: null });
  });

  it("never lets a server's name or link lead outside the target", async () => {
    const link = (name, target) => unixLine(`${name} -> ${target}`, { type: "l", size: target.length });
    const root = writeTree(scratch(), {
      "outside/kept": "kept",
      "to/sub": { link: "../outside" },
      "to/f": { link: "../outside/kept" },
    });
    const top =
      unixLine("../escape") +
      link("abs", "/etc") +
      link("up", "../outside") +
      link("chain", "in/..") +
      link("in", "f") +
      unixLine("sub", { type: "d" }) +
      unixLine("f");
    const server = await startScriptedFtp({
      files: { f: "x", "sub/kept": "y" },
      on: { LIST: (session, _, usual) => (session.cwd === "/" ? session.send(top) : usual()) },
    });
    const { summary } = await failure(copy(`${server.url}/`, `${root}/to`, { registry: testRegistry() }));
    expect([summary.skipped, summary.failures.length]).toEqual([3, 2]);
    expect(readTree(root)).toEqual({
      "outside/kept": "kept",
      "to/sub": { link: "../outside" },
      "to/f": "x",
      "to/in": { link: "f" },
    });
  });

  it("takes a glob in a URL's last segment, unless a file has that very name", async () => {
    const server = await startScriptedFtp({
      files: { "logs/a.gz": "a", "logs/b.gz": "b", "logs/.c.gz": "c", "logs/d.txt": "d", "logs/[ab].gz": "literal" },
    });
    const fetch = async (pattern) => {
      const to = scratch();
      await copy(`${server.url}/logs/${pattern}`, to, { registry: testRegistry(), recursive: false });
      return Object.values(readTree(to)).sort();
    };
    expect([await fetch("*.gz"), await fetch("?.txt"), await fetch("[ab].gz")]).toEqual([
      ["a", "b", "literal"],
      ["d"],
      ["literal"],
    ]);
    expect([await codeOf(fetch("*.zip")), await codeOf(fetch("%2A.gz"))]).toEqual(["NotFound", "NotFound"]);
  });

  it("takes a list of paths, each to the same path", async () => {
    const [from, to] = [writeTree(scratch(), { "a/b/x": "x", "a/y": "y", z: "z", "e/f": "f" }), scratch()];
    const error = await failure(
      copy(from, to, { files: ["a/b/x", "./z", "z", "e", "missing", "../out"], recursive: false }),
    );
    expect([error.summary.failures.map(({ code }) => code).sort(), readTree(to)]).toEqual([
      ["InvalidUrl", "NotFound"],
      { "a/b/x": "x", z: "z", e: null },
    ]);
  });

  it("uses an operator's registry, after that operator's earlier work", async () => {
    const notes = new Map();
    const registry = testRegistry().register("note", () => ({
      async *operationListChildren() {
        for (const [path, bytes] of notes) yield { name: path.slice(1), type: "file", size: bytes.length };
      },
      async *operationGet({ path }) {
        yield notes.get(path);
      },
      operationPut: async ({ path, data }) => void notes.set(path, await buffer(data)),
    }));
    const [at, root] = [operatorAt("note:/", { registry }), writeTree(scratch(), { "flat/b": "2" })];
    at.put("a", "1");
    await copy(at, `${root}/out`);
    await copy(`${root}/flat`, at);
    expect([readTree(`${root}/out`), await textOf(at.get("b"))]).toEqual([{ a: "1" }, "2"]);
  });

  it("catches a plugin that stores less than it was given", async () => {
    const root = writeTree(scratch(), { from: "new data", to: "old" });
    const options = altered((inner) => ({
      operationPut: (request) => inner.operationPut(request).then(() => fs.truncateSync(request.path, 3)),
    }));
    expect([await codeOf(copy(`${root}/from`, `${root}/to`, options)), readTree(root)]).toEqual([
      "Integrity",
      { from: "new data", to: "old" },
    ]);
  });

  it("fails a file that keeps changing, or takes its start if it is known to grow", async () => {
    const root = writeTree(scratch(), { log: "start" });
    const options = altered((inner) => ({
      operationGet: (request) => {
        fs.appendFileSync(`${root}/log`, "+");
        return inner.operationGet(request);
      },
    }));
    expect([await codeOf(copy(`${root}/log`, `${root}/copy`, options)), fs.readdirSync(root)]).toEqual([
      "Integrity",
      ["log"],
    ]);
    const before = readTree(root).log;
    await copy(`${root}/log`, `${root}/copy`, { ...options, growing: true });
    expect(readTree(root).copy).toBe(before);
  });

  it("starts again when the source is rewritten at the same size meanwhile", async () => {
    const root = writeTree(scratch(), { from: noise(600_000, "one") });
    setTime(`${root}/from`, "2020-01-01");
    let isRewritten = false;
    const options = altered((inner) => ({
      async *operationGet(request) {
        for await (const chunk of inner.operationGet(request)) {
          yield chunk;
          if (!isRewritten) fs.writeFileSync(`${root}/from`, noise(600_000, "two"));
          isRewritten = true;
        }
      },
    }));
    await copy(`${root}/from`, `${root}/to`, options);
    expect(readTree(root)).toEqual({ from: readTree(root).from, to: readTree(root).from });
  });

  it("refuses a tree past the limit on depth", async () => {
    const registry = testRegistry().register("test", () => ({
      async *operationListChildren() {
        yield { name: "d", type: "directory" };
      },
    }));
    expect(await failure(copy("test:/", `${freshVolume()}/`, { registry }))).toMatchObject({
      code: "LimitExceeded",
      message: expect.stringContaining("256"),
    });
  });
});

describe("move", () => {
  it("renames within a disk, and merges into a directory that is there", async () => {
    const root = writeTree(scratch(), { "a/x": "x", "b/d/y": "y", "to/b/d/z": "z" });
    const { ino } = fs.statSync(`${root}/a/x`);
    await move([`${root}/a`, `${root}/b`], `${root}/to`);
    expect([readTree(root), fs.statSync(`${root}/to/a/x`).ino]).toEqual([
      { "to/a/x": "x", "to/b/d/y": "y", "to/b/d/z": "z" },
      ino,
    ]);
  });

  it("flushes each copy before it removes the source, where it cannot rename", async () => {
    const root = writeTree(scratch(), { "from/d/x": "x", "from/l": { link: "d" } });
    const steps = [];
    const options = altered((inner) => ({
      operationPut: (request) => steps.push(`put ${request.durable}`) && inner.operationPut(request),
      operationRename: (request) =>
        request.path.includes("/from")
          ? Promise.reject(Object.assign(new Error(), { code: "EXDEV" }))
          : steps.push(`rename ${request.durable}`) && inner.operationRename(request),
      operationRemove: (request) => {
        if (request.path.endsWith("/x")) steps.push("remove");
        return inner.operationRemove(request);
      },
    }));
    await move(`${root}/from`, `${root}/to`, options);
    expect([steps, readTree(root)]).toEqual([
      ["put true", "rename true", "remove"],
      { "to/d/x": "x", "to/l": { link: "d" } },
    ]);
  });

  it("names a full disk, and keeps the source", async () => {
    const [volume, root] = [freshVolume(), scratch()];
    const at = operatorAt(volume);
    await at.put("a", "precious");
    const options = altered((inner) => ({
      operationPut: (request) => inner.operationPut({ ...request, path: "/dev/full" }),
    }));
    expect((await failure(move(`${volume}/a`, root, options))).message).toMatch(/no space left/);
    expect([await textOf(at.get("a")), readTree(root)]).toEqual(["precious", {}]);
  });

  it("leaves what is excluded, or cannot be moved", async () => {
    const server = await startScriptedFtp();
    const root = writeTree(scratch(), { "d/a": "a", "d/keep.tmp": "t", "d/sub/l": { link: "../a" }, "d/gone/b": "b" });
    expect(
      (await failure(move(`${root}/d`, server.url, { registry: testRegistry(), filters: [{ exclude: "*.tmp" }] })))
        .message,
    ).toMatch(/not moved: it is a link/);
    expect([readTree(root), readTree(server.root)]).toEqual([
      { "d/keep.tmp": "t", "d/sub/l": { link: "../a" } },
      { "d/a": "a", "d/gone/b": "b", "d/sub": null },
    ]);
  });

  it("loses nothing onto or into itself, by whatever URL", async () => {
    const server = await startScriptedFtp({ files: { f: "f", "d/x": "x", "d/e": null, l: { link: "f" } } });
    const { root, url } = server;
    const before = readTree(root);
    const other = url.replace("127.0.0.1", "someone@localhost");
    for (const [from, to] of [
      [`${root}/f`, `${root}/f`],
      [`${root}/l`, `${root}/f`],
      [`${root}/f`, `${url}/f`],
      [`${url}/f`, root],
      [`${url}/d`, `${other}/`],
      [`${root}/d`, url],
      [`${url}/d`, `${url}//d/e`],
    ]) {
      expect((await failure(move(from, to, { registry: testRegistry() }))).message).toMatch(/the same|into itself/);
      expect(readTree(root)).toEqual(before);
    }
    expect((await failure(move(`${root}/d`, `${url}/d/e/new`, { registry: testRegistry() }))).message).toMatch(
      /into itself/,
    );
    expect(Object.values(readTree(root))).toContain("x");
  });
});

describe("an entry that is its own target under another name", () => {
  it("is not moved between two mounts of one directory", async () => {
    const root = writeTree(scratch(), { "a/f": "only", "a/d/g": "also", b: null });
    const mounted = (path) => path?.replace(`${root}/b`, `${root}/a`);
    const crosses = ({ path, to }) => to && path.startsWith(`${root}/a`) && to.startsWith(`${root}/b`);
    const remapped = (method) => (request) =>
      crosses(request)
        ? Promise.reject(Object.assign(new Error(), { code: "EXDEV" }))
        : method({ ...request, path: mounted(request.path), to: mounted(request.to) });
    const options = altered(({ traits, operationRealPath, ...inner }) =>
      Object.fromEntries(Object.entries(inner).map(([name, method]) => [name, remapped(method)])),
    );
    for (const name of ["f", "d"])
      expect((await failure(move(`${root}/a/${name}`, `${root}/b`, options))).message).toMatch(/the same/);
    expect(readTree(root)).toEqual({ "a/f": "only", "a/d/g": "also", b: null });
  });

  it("is not moved over the other sources of the same move", async () => {
    const root = writeTree(scratch(), { "a/f": "outer", "a/a/f": "inner" });
    await failure(move([`${root}/a/a`, `${root}/a/f`], root));
    expect(readTree(root)).toEqual({ f: "outer", "a/a/f": "inner" });
  });

  it("is not emptied by a copy in place onto its hard link", async () => {
    const root = writeTree(scratch(), { a: noise(2_000_000) });
    fs.linkSync(`${root}/a`, `${root}/b`);
    const before = readTree(root);
    expect([(await copy(`${root}/a`, `${root}/b`, { inPlace: true })).unchanged, readTree(root)]).toEqual([1, before]);
  });

  it.each([copy, move])("is not replaced by a link to it", async (transfer) => {
    const root = writeTree(scratch(), { "d/f": "only", "s/f": { link: "../d/f" } });
    expect([(await failure(transfer(`${root}/s/.`, `${root}/d`))).message, readTree(root)["d/f"]]).toEqual([
      expect.stringMatching(/the same/),
      "only",
    ]);
  });
});

it("goes by the listing's size where the server has no SIZE", async () => {
  const server = await startScriptedFtp({
    files: { "d/a": "0123456789" },
    on: { SIZE: "550 No", RETR: (session) => session.send("01234") },
  });
  const local = scratch();
  for (const path of ["d/a", "d/."])
    expect(await codeOf(move(`${server.url}/${path}`, local, { registry: testRegistry() }))).toBe("Integrity");
  expect([
    await codeOf(copy(`${server.url}/d/a`, local, { registry: testRegistry() })),
    readTree(local),
    server.sent("DELE"),
  ]).toEqual(["Integrity", {}, []]);
});

it("is not spoilt by a second run that starts on the same partial", async () => {
  const root = writeTree(scratch(), { from: noise(900_000) });
  const [secondIsReady, firstIsMidway, secondHasOpened] = [gate(), gate(), gate()];
  const second = copy(
    `${root}/from`,
    `${root}/to`,
    altered((inner) => ({
      async operationPut(request) {
        secondIsReady.open();
        await firstIsMidway.opened;
        await inner.operationPut({
          ...request,
          data: { [Symbol.asyncIterator]: () => ({ next: () => secondHasOpened.open() ?? never() }) },
        });
      },
    })),
  );
  await secondIsReady.opened;
  async function* pausing(data) {
    for await (const chunk of data) {
      yield chunk;
      firstIsMidway.open();
      await secondHasOpened.opened;
    }
  }
  await copy(
    `${root}/from`,
    `${root}/to`,
    altered((inner) => ({
      operationPut: (request) => inner.operationPut({ ...request, data: pausing(request.data) }),
    })),
  );
  second.stop();
  expect(readTree(root).to).toBe(readTree(root).from);
});

it("refuses an option that it does not know, before it does anything", async () => {
  const root = writeTree(scratch(), { a: "a" });
  expect((await failure(move(`${root}/a`, `${root}/b`, { dryrun: true }))).message).toMatch(/did you mean dryRun/);
  expect([(await failure(copy(root, `${root}2`, { exclude: ["*"] }))).message, readTree(root)]).toEqual([
    expect.stringMatching(/filters/),
    { a: "a" },
  ]);
});

it("reads a file that has no size until it is read, a pipe, and a path that climbs out of a link", async () => {
  const root = writeTree(scratch(), { f: "wrong", "real/f": "right", "real/sub": null, l: { link: "real/sub" } });
  execFileSync("mkfifo", [`${root}/pipe`]);
  const volume = freshVolume();
  await Promise.all([
    copy([`${root}/l/../f`, "/proc/version", `${root}/pipe`], volume),
    fs.promises.writeFile(`${root}/pipe`, "piped"),
  ]);
  expect(await Promise.all(["f", "version", "pipe"].map((name) => textOf(operatorAt(volume).get(name))))).toEqual([
    "right",
    fs.readFileSync("/proc/version", "utf8"),
    "piped",
  ]);
});

it("replaces a link in the target's tree when it writes in place, and does not write through it", async () => {
  const root = writeTree(scratch(), { "from/f": "new", "to/f": { link: "../outside" }, outside: "kept" });
  await copy(`${root}/from/.`, `${root}/to`, { inPlace: true });
  expect(readTree(root)).toEqual({ "from/f": "new", "to/f": "new", outside: "kept" });
});
