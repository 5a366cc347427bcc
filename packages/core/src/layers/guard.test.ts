import { buffer } from "node:stream/consumers";
import { inspect } from "node:util";
import { UrlError } from "urlop";
import { describe, expect, it } from "vitest";
import { codeOf, failure, gate, namesOf, never, operatorOn, record } from "../../../../test/support/library.ts";

const yielding = (...values) =>
  async function* () {
    yield* values;
  };

describe("a faulty plugin fails just that operation, with a UrlError", () => {
  it.each([
    [
      "throws a plain Error",
      {
        operationGet() {
          throw new Error("boom");
        },
      },
      "get",
      /boom/,
    ],
    ["throws nothing at all", { operationStat: () => Promise.reject() }, "stat", /no reason/],
    ["yields text for bytes", { operationGet: yielding("text") }, "get", /Uint8Array/],
    [
      "returns a promise for a generator",
      { operationGet: async () => Promise.reject(new Error("x")) },
      "get",
      /async generator/,
    ],
    ["yields null for an entry", { operationListChildren: yielding(null) }, "listChildren", /no name/],
    [
      "yields an unknown type",
      { operationListChildren: yielding({ name: "a", type: "folder" }) },
      "listChildren",
      /type/,
    ],
    [
      "yields a negative size",
      { operationListChildren: yielding({ name: "a", type: "file", size: -1 }) },
      "listChildren",
      /size/,
    ],
    ["answers a stat with nothing", { operationStat: async () => {} }, "stat", /no name/],
    ["does not read a put's data", { operationPut: async () => {} }, "put", /before it had read/],
    ["hangs in a request", { operationStat: never }, "stat", /timed out/],
    [
      "hangs in a stream",
      {
        async *operationGet() {
          yield await never();
        },
      },
      "get",
      /timed out/,
    ],
  ])("when it %s", async (_, faulty, method, message) => {
    const operator = operatorOn(() => ({ ...faulty, operationMkDir: async () => {} }), { timeout: 100 });
    const [bad, good] = [method === "put" ? operator.put("a", "data") : operator[method]("a"), operator.mkdir("b")];
    expect(await failure(bad)).toMatchObject({
      operation: method,
      url: "test://host/a",
      message: expect.stringMatching(message),
    });
    await good;
  });

  it.each([
    [
      "throws",
      () => {
        throw new Error("no instance");
      },
      /no instance/,
    ],
    ["is async", async () => ({}), /at once/],
    ["makes one whose connect hangs", () => ({ connect: never, operationStat: never }), /timed out/],
  ])("when its factory %s", async (_, factory, message) => {
    expect((await failure(operatorOn(factory, { timeout: 100 }).stat("a"))).message).toMatch(message);
  });
});

it("can stop a plugin that yields for ever without waiting", async () => {
  const operator = operatorOn(() => ({
    async *operationGet() {
      for (;;) yield Buffer.of(1);
    },
  }));
  const get = operator.get();
  setTimeout(() => get.stop(), 1);
  expect(await codeOf(get)).toBe("Stopped");
});

it("fails a put whose source failed, although the plugin reported success", async () => {
  const operator = operatorOn(() => ({ operationPut: async ({ data }) => void (await buffer(data).catch(() => {})) }));
  const source = async function* () {
    yield "a";
    throw new Error("source broke");
  };
  expect((await failure(operator.put("a", source()))).message).toMatch(/source broke/);
});

it("leaves out dot entries, and fails a listing with an unsafe name after giving the rest", async () => {
  const entries = (...names) => yielding(...names.map((name) => ({ name, type: "file" })));
  expect(await namesOf(operatorOn(() => ({ operationListChildren: entries(".", "..", "a") })).listChildren())).toEqual([
    "a",
  ]);
  const operator = operatorOn(() => ({ operationListChildren: entries("../x", "/etc/x", "", "ok") }));
  const children = record(operator.newChildren$);
  expect(await failure(operator.listChildren())).toMatchObject({
    code: "Parse",
    message: expect.stringContaining("../x"),
  });
  expect(children).toMatchObject([{ children: [{ name: "ok" }] }]);
});

it("fills in stat from the listing, and names what is supported for the rest", async () => {
  const operator = operatorOn(() => ({ operationListChildren: yielding({ name: "a", type: "file", size: 3 }) }));
  expect(operator.supportedOperations()).toEqual(["listChildren", "stat"]);
  expect(await operator.stat("a")).toEqual({ name: "a", type: "file", size: 3 });
  expect(await codeOf(operator.stat("b"))).toBe("NotFound");
  expect(await failure(operator.mkdir("d"))).toMatchObject({
    code: "Unsupported",
    message: expect.stringMatching(/mkdir.*listChildren, stat/),
  });
});

it("keeps a password out of logs, errors and inspection, whatever the plugin does", async () => {
  const operator = operatorOn(
    ({ credentials: { password }, log }) => ({
      async operationStat({ path }) {
        log("reply", `bad password ${password}`);
        throw path === "/a"
          ? new Error(`no: ${password}`)
          : new UrlError("Failed", "no", { detail: encodeURIComponent(password) });
      },
    }),
    {},
    "test://ann:hunter%2F2@host/",
  );
  const log = record(operator.log$);
  const errors = [await failure(operator.stat("a")), await failure(operator.stat("b"))];
  expect(log.map(({ level }) => level)).toEqual(["reply", "error", "reply", "error"]);
  expect(inspect([log, errors, operator], { depth: 9, showHidden: true })).not.toMatch(/hunter/);
});

describe("the retry layer", () => {
  const busy = () => new UrlError("Failed", "busy", { temporary: true });

  it("repeats a temporary error, and not a permanent one", async () => {
    const tries = [];
    const operator = operatorOn(() => ({
      async operationMkDir({ path }) {
        if (tries.push(path) < 3) throw busy();
        if (path === "/denied") throw new UrlError("PermissionDenied", "no");
      },
    }));
    await operator.mkdir("a");
    expect(await codeOf(operator.mkdir("denied"))).toBe("PermissionDenied");
    expect(tries).toEqual(["/a", "/a", "/a", "/denied"]);
  });

  it("gives up after retryFor", async () => {
    const operator = operatorOn(() => ({ operationMkDir: () => Promise.reject(busy()) }), { retryFor: 200 });
    expect(await failure(operator.mkdir("a"))).toMatchObject({ temporary: true });
  });

  it("repeats a put only while no data was pulled, and a get only while none was yielded", async () => {
    const [puts, gets] = [[], []];
    const operator = operatorOn(() => ({
      async operationPut({ data }) {
        puts.push(puts.length === 0 ? "" : `${await buffer(data)}`);
        throw busy();
      },
      async *operationGet() {
        if (gets.push(0) > 1) yield Buffer.of(1);
        throw busy();
      },
    }));
    await Promise.all([failure(operator.put("a", "data")), failure(operator.get("a"))]);
    expect([puts, gets.length]).toEqual([["", "data"], 2]);
  });
});

it("does not time out while it waits for a slow source", async () => {
  const timedOut = gate();
  const options = { timeout: 50 };
  const slow = async function* () {
    yield "a";
    await timedOut.opened;
    yield "b";
  };
  let stored = "";
  const put = operatorOn(
    () => ({
      operationPut: async ({ data }) => {
        stored = `${await buffer(data)}`;
      },
    }),
    options,
  ).put("a", slow());
  // Another request shows that the time-out has passed, twice over.
  await failure(operatorOn(() => ({ operationStat: never }), { timeout: 100 }).stat());
  timedOut.open();
  await put;
  expect(stored).toBe("ab");
});
