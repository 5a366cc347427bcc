import { once } from "node:events";
import fs from "node:fs";
import { PassThrough, Readable } from "node:stream";
import { text } from "node:stream/consumers";
import { UrlOperator } from "urlop";
import { describe, expect, it } from "vitest";
import {
  codeOf,
  failure,
  gate,
  namesOf,
  never,
  operatorAt,
  operatorOn,
  record,
  textOf,
} from "../../../../test/support/library.ts";
import { freshVolume, noise, readTree, scratch, writeTree } from "../../../../test/support/trees.ts";

describe("an operator", () => {
  it("runs in call order, goes on after a failure, and reports each change", async () => {
    const operator = operatorAt(freshVolume());
    const [finished, created, changed, removed] = ["finished$", "createdDirectory$", "itemChanged$", "removed$"].map(
      (name) => record(operator[name]),
    );
    operator.mkdir("a/b", { recursive: true });
    operator.put("a/b/x", "1");
    operator.get("missing");
    operator.rename("a/b/x", "a/y");
    operator.remove("a", { recursive: true });
    await operator.close();
    expect(finished.map(({ type, state }) => `${type} ${state}`)).toEqual([
      "mkdir done",
      "put done",
      "get failed",
      "rename done",
      "remove done",
    ]);
    expect(created.map(({ path }) => path)).toEqual(["a", "a/b"]);
    expect(changed).toMatchObject([{ path: "a/b/x" }, { path: "a/y", from: "a/b/x" }]);
    expect(removed.map(({ path }) => path)).toEqual(["a/b", "a/y", "a"]);
  });

  it("takes a path as a literal name below its URL", async () => {
    const root = scratch();
    const operator = operatorAt(`${writeTree(root, { "in/keep": "" })}/in`);
    await operator.put("a#b%20?.txt", "x");
    await operator.put("/abs", "y");
    expect(await codeOf(operator.put("../out", "z"))).toBe("InvalidUrl");
    expect(await codeOf(operator.rename("keep", "a/../../out"))).toBe("InvalidUrl");
    expect(await codeOf(operator.remove(undefined, { recursive: true }))).toBe("InvalidUrl");
    expect(readTree(root)).toEqual({ "in/keep": "", "in/a#b%20?.txt": "x", "in/abs": "y" });
  });

  it("gives new operators by cd and cdUp, with the same login", async () => {
    const seen = [];
    const top = operatorOn(
      ({ credentials }) => ({ operationMkDir: async ({ path }) => void seen.push([path, credentials.password]) }),
      {},
      "test://ann:pw@host/a/",
    );
    const below = top.cd("b c");
    expect([top.url, below.url, below.cdUp().url, top.cdUp().cdUp().url]).toEqual([
      "test://ann@host/a/",
      "test://ann@host/a/b%20c",
      "test://ann@host/a/",
      "test://ann@host/",
    ]);
    await below.mkdir("d");
    expect(seen).toEqual([["/a/b c/d", "pw"]]);
  });

  it("shows its current and pending operations, and clearQueue drops only the pending", async () => {
    const [began, go] = [gate(), gate()];
    const operator = operatorOn(() => ({
      operationMkDir: () => {
        began.open();
        return go.opened;
      },
    }));
    const [first, second] = [operator.mkdir("a"), operator.mkdir("b")];
    await began.opened;
    expect([operator.currentOperations, operator.pendingOperations]).toEqual([[first], [second]]);
    operator.clearQueue();
    go.open();
    await first;
    expect(await codeOf(second)).toBe("Stopped");
  });

  it("reports a stop in call order", async () => {
    const began = gate();
    const operator = operatorOn(() => ({
      operationMkDir: () => {
        began.open();
        return never();
      },
    }));
    const finished = record(operator.finished$);
    const operations = ["a", "b", "c"].map((name) => operator.mkdir(name));
    await began.opened;
    operator.stop();
    await operator.close();
    expect(finished).toEqual(operations);
  });

  it("fails what is asked of it after close", async () => {
    const operator = operatorAt(freshVolume());
    await operator[Symbol.asyncDispose]();
    expect((await failure(operator.stat())).message).toMatch(/closed/);
  });

  it("throws at once for a malformed URL, and lists the schemes for an unknown one", async () => {
    expect(() => new UrlOperator("ftp://host:x/")).toThrow(/port/);
    expect(await failure(operatorAt("gopher://host/").get())).toMatchObject({
      code: "UnknownProtocol",
      operation: "get",
      message: expect.stringMatching(/dav, davs, file, ftp, ftpes, ftps, http, https, mem/),
    });
  });
});

describe("listChildren", () => {
  const tree = {
    "a.txt": "",
    ".b.txt": "",
    "c.log": "",
    "c (1)+.txt": "",
    "new\nline.txt": "",
    "sub/d.txt": "",
    "sub/e.log": "",
  };

  it.each([
    [{ nameFilter: "*.txt" }, [".b.txt", "a.txt", "c (1)+.txt", "new\nline.txt"]],
    [{ nameFilter: ["a.*", "?.{log,x}"] }, ["a.txt", "c.log"]],
    [{ nameFilter: "c (1)+.*" }, ["c (1)+.txt"]],
    [{ nameFilter: "!*.txt" }, ["c.log", "sub"]],
    [{ nameFilter: "*.log", recursive: true }, ["c.log", "sub/e.log"]],
    [{ filters: [{ exclude: "sub/" }, { include: "*.log" }], recursive: true }, ["c.log"]],
  ])("with %j", async (options, names) => {
    expect(await namesOf(operatorAt(writeTree(scratch(), tree)).listChildren("", options))).toEqual(names);
  });

  it("follows links only when asked, and reports a loop after listing the rest", async () => {
    const operator = operatorAt(writeTree(scratch(), { "d/f": "", "d/up": { link: ".." }, to: { link: "d" } }));
    expect(await namesOf(operator.listChildren("", { recursive: true }))).toEqual(["d", "d/f", "d/up", "to"]);
    const children = record(operator.newChildren$);
    expect((await failure(operator.listChildren("", { recursive: true, followLinks: true }))).message).toMatch(
      /loops back/,
    );
    expect(children.flatMap((event) => event.children.map(({ name }) => name))).toContain("to/f");
  });
});

describe("get", () => {
  it("refuses a file past its limit, and says what to use", async () => {
    const operator = operatorAt(writeTree(scratch(), { big: noise(2000) }), { getLimit: "1K" });
    expect(await failure(operator.get("big"))).toMatchObject({
      code: "LimitExceeded",
      message: expect.stringContaining("read"),
    });
  });

  it("hands over bytes that are the caller's own", async () => {
    const stored = Buffer.from("abc");
    const operator = operatorOn(() => ({
      async *operationGet() {
        yield stored;
      },
    }));
    operator.data$.subscribe(({ data }) => data.fill(0));
    const bytes = await operator.get();
    expect(`${bytes}`).toBe("abc");
    bytes.fill(0);
    for await (const chunk of operator.read()) chunk.fill(0);
    expect(`${stored}`).toBe("abc");
  });
});

describe("put", () => {
  it.each([
    ["text", () => "héllo"],
    ["bytes", () => new TextEncoder().encode("héllo")],
    ["a Readable", () => Readable.from(["hé", Buffer.from("llo")])],
    ["a web stream", () => new Blob(["héllo"]).stream()],
    [
      "an async iterable",
      () =>
        (async function* () {
          yield "";
          yield "héllo";
        })(),
    ],
  ])("takes %s", async (_, data) => {
    const operator = operatorAt(freshVolume());
    operator.put("a", data());
    expect(await textOf(operator.get("a"))).toBe("héllo");
  });

  it("keeps the old file when the data is bad, or its stream fails before or during the put", async () => {
    const root = writeTree(scratch(), { a: "old" });
    const operator = operatorAt(root);
    const spent = Readable.from(["x"]);
    await text(spent);
    const breaking = async function* () {
      yield "new";
      throw new Error("disk on fire");
    };
    const puts = [fs.createReadStream(`${root}/missing`), breaking(), 42, spent].map((data) =>
      failure(operator.put("a", data)),
    );
    expect((await Promise.all(puts)).map(({ message }) => message)).toEqual(
      [/missing/, /disk on fire/, /must be a string/, /already been read/].map((each) => expect.stringMatching(each)),
    );
    expect(readTree(root)).toEqual({ a: "old" });
  });

  it("destroys the stream of a put that is dropped, and leaves no partial of one that is stopped", async () => {
    const root = scratch();
    const operator = operatorAt(root);
    const [running, waiting] = [new PassThrough(), new PassThrough()];
    running.write("some");
    const progressed = gate();
    operator.put("a", running).subscribe(({ type }) => type === "progress" && progressed.open());
    operator.put("b", waiting);
    await progressed.opened;
    operator.stop();
    await operator.close();
    expect([running.destroyed, waiting.destroyed, readTree(root)]).toEqual([true, true, {}]);
  });
});

describe("read", () => {
  it("waits for earlier operations, and can feed a later one, even of its own file", async () => {
    const operator = operatorAt(freshVolume());
    operator.put("a", "0123456789");
    operator.put("b", operator.read("a", { offset: 2, length: 3 }));
    operator.put("a", operator.read("a", { offset: 8 }));
    expect([await textOf(operator.get("b")), await textOf(operator.get("a"))]).toEqual(["234", "89"]);
  });

  it("cuts a range itself for a protocol that cannot", async () => {
    const operator = operatorOn(() => ({
      async *operationGet() {
        yield* ["012", "345", "678"].map((part) => Buffer.from(part));
      },
    }));
    expect(await text(operator.read("", { offset: 2, length: 5 }))).toBe("23456");
    expect(await text(operator.read("", { offset: 20 }))).toBe("");
    expect((await failure(text(operator.read("", { offset: -1 })))).message).toMatch(/offset/);
  });

  it("takes no more than its consumer does, and closes the source when destroyed", async () => {
    let chunks = 0;
    const closed = gate();
    const operator = operatorOn(() => ({
      async *operationGet() {
        try {
          for (; ; chunks++) yield Buffer.alloc(65536);
        } finally {
          closed.open();
        }
      },
      operationMkDir: async () => {},
    }));
    const stream = operator.read();
    await once(stream, "readable");
    await operator.mkdir("a turn of the queue");
    stream.destroy();
    await closed.opened;
    expect(chunks).toBeLessThan(3);
  });

  it("is let finish by close if it is being read, and destroyed if not", async () => {
    const operator = operatorAt(writeTree(scratch(), { big: noise(2_000_000) }));
    const [unread, abandoned] = [operator.read("big"), operator.read("big")];
    await abandoned[Symbol.asyncIterator]().next();
    const reading = operator.read("big").toArray();
    await operator.close();
    expect([unread.destroyed, abandoned.destroyed, Buffer.concat(await reading).length]).toEqual([
      true,
      true,
      2_000_000,
    ]);
  });
});
