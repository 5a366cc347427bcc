import { buffer } from "node:stream/consumers";
import { UrlError } from "urlop";
import { expect, it, vi } from "vitest";
import { codeOf, gate, never, operatorAt, record, testRegistry, textOf } from "../../../../test/support/library.ts";
import { noise } from "../../../../test/support/trees.ts";

/** A registry with a protocol that counts its connections. */
function counting({ connect = async (_context, _open) => {}, work = async () => {} } = {}) {
  const files = new Map();
  const counts = { made: 0, open: 0, most: 0, logins: 0, referenced: 0 };
  const registry = testRegistry().register("test", (context) => {
    let isOpen = false;
    let isReferenced = false;
    const refer = (wanted) => {
      counts.referenced += Number(wanted) - Number(isReferenced);
      isReferenced = wanted;
    };
    counts.made++;
    return {
      async connect() {
        counts.logins++;
        await connect(context, counts.open);
        isOpen = true;
        counts.most = Math.max(counts.most, ++counts.open);
      },
      close: () => {
        counts.open -= Number(isOpen);
      },
      ref: () => refer(true),
      unref: () => refer(false),
      operationMkDir: work,
      operationPut: async ({ path, data }) => void files.set(path, await buffer(data)),
      async *operationGet({ path }) {
        for (let at = 0; at < files.get(path).length; at += 50_000) yield files.get(path).subarray(at, at + 50_000);
      },
    };
  });
  return {
    counts,
    files,
    registry,
    at: (url = "test://host/", options = {}) => operatorAt(url, { registry, ...options }),
  };
}

it("shares a connection by host, login and settings, and leaves it unreferenced", async () => {
  const { counts, at } = counting();
  await at("test://host/a").mkdir("x");
  await at("test://HOST/b").mkdir("x");
  expect(counts).toMatchObject({ made: 1, open: 1, referenced: 0 });
  for (const other of [
    at("test://other/"),
    at("test://host:1/"),
    at("test://ann:a@host/"),
    at("test://ann:b@host/"),
    at("test://host/", { timeout: 5000 }),
  ]) {
    await other.mkdir("x");
  }
  expect(counts.open).toBe(6);
});

it("closes a connection when its last sharer closes, and reports its life", async () => {
  const { counts, at } = counting();
  const [first, second] = [at(), at()];
  const [early, late] = [record(first.connectionState$), record(second.connectionState$)];
  await first.mkdir("x");
  await second.mkdir("x");
  await first.close();
  expect(counts.open).toBe(1);
  await second.close();
  expect(counts.open).toBe(0);
  expect([early, late].map((events) => events.map(({ state }) => state))).toEqual([
    ["hostFound", "connected"],
    ["closed"],
  ]);
});

it("closes an idle connection, and opens another when needed", async () => {
  const { counts, at } = counting();
  const operator = at("test://host/", { idleTime: 1 });
  await operator.mkdir("x");
  await vi.waitFor(() => expect(counts.open).toBe(0));
  await operator.mkdir("x");
  expect(counts.logins).toBe(2);
});

it("opens as many connections as are allowed, and no more", async () => {
  const full = gate();
  let running = 0;
  const { counts, at } = counting({
    work: () => {
      if (++running === 3) full.open();
      return full.opened;
    },
  });
  const operator = at("test://host/", { concurrency: 10, connections: 3 });
  await Promise.all(Array.from({ length: 10 }, () => operator.mkdir("x")));
  expect(counts.most).toBe(3);
});

it("goes on with fewer connections when the server refuses more", async () => {
  const refused = gate();
  const { counts, at } = counting({
    connect: async (_, open) => {
      if (open === 0) return;
      refused.open();
      throw new UrlError("LoginIncorrect", "too many");
    },
    work: () => refused.opened,
  });
  const operator = at("test://host/", { concurrency: 6 });
  await Promise.all(Array.from({ length: 30 }, () => operator.mkdir("x")));
  expect(counts.most).toBe(1);
  expect(counts.logins).toBeLessThanOrEqual(8);
});

it("tries a wrong password once for all that are waiting", async () => {
  const { counts, at } = counting({ connect: () => Promise.reject(new UrlError("LoginIncorrect", "no")) });
  const operator = at("test://host/", { concurrency: 5 });
  expect(new Set(await Promise.all(Array.from({ length: 5 }, () => codeOf(operator.mkdir("x")))))).toEqual(
    new Set(["LoginIncorrect"]),
  );
  expect(counts.logins).toBe(1);
});

it("does not retry a host that never answered, but does one that has", async () => {
  let refusals = 1;
  const { counts, at, registry } = counting({
    connect: async () => refusals-- > 0 && Promise.reject(Object.assign(new Error(), { code: "ECONNREFUSED" })),
  });
  const operator = at();
  expect([await codeOf(operator.mkdir("x")), counts.logins]).toEqual(["Connection", 1]);
  await operator.mkdir("x");
  await registry.close();
  refusals = 2;
  await operator.mkdir("x");
  expect(counts.logins).toBe(5);
});

it("gives up a connection attempt that nobody waits for any more", async () => {
  const [began, closed] = [gate(), gate()];
  const registry = testRegistry().register("test", () => ({
    connect: () => {
      began.open();
      return never();
    },
    close: closed.open,
    operationMkDir: never,
  }));
  const mkdir = operatorAt("test://host/", { registry }).mkdir("x");
  await began.opened;
  mkdir.stop();
  await closed.opened;
  expect(await codeOf(mkdir)).toBe("Stopped");
});

it("copies within a host over a single connection", async () => {
  const { counts, files, at } = counting();
  const operator = at("test://host/", { connections: 1 });
  operator.put("a", noise(1_000_000));
  await operator.put("b", operator.read("a"));
  expect([files.get("/b").equals(noise(1_000_000)), counts.most]).toEqual([true, 1]);
  expect(await textOf(operator.get("b"))).toBe(`${noise(1_000_000)}`);
});

it("serves a request that a paused reader is waiting for, over a single connection", async () => {
  const { counts, files, at } = counting();
  const operator = at("test://host/", { connections: 1 });
  await operator.put("a", noise(1_000_000));
  const chunks = [];
  for await (const chunk of operator.read("a")) if (chunks.push(chunk) === 1) await operator.mkdir("meanwhile");
  await operator.put(
    "b",
    (async function* () {
      yield* operator.read("a");
    })(),
  );
  expect([
    Buffer.concat(chunks).equals(noise(1_000_000)),
    files.get("/b").equals(noise(1_000_000)),
    counts.most,
  ]).toEqual([true, true, 1]);
});
