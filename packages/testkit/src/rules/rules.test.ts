import { connect, Socket } from "node:net";
import { buffer } from "node:stream/consumers";
import { defaultRegistry, UrlError } from "urlop";
import { expect, it } from "vitest";
import { never } from "../../../../test/support/library.ts";
import { listen } from "../../../../test/support/sockets.ts";
import { testProtocol } from "../index.ts";
import { enforce, RULES } from "./index.ts";

/** The smallest whole plugin, with some of its methods replaced. */
function notes(change = (_good, _store) => ({})) {
  const store = new Map();
  const good = {
    async *operationListChildren() {
      for (const [path, bytes] of store) yield { name: path.slice(1), type: "file", size: bytes.length };
    },
    async *operationGet({ path }) {
      if (!store.has(path)) throw new UrlError("NotFound", "no such note");
      yield store.get(path);
    },
    operationPut: async ({ path, data }) => void store.set(path, await buffer(data)),
  };
  return {
    url: "note:/",
    largeSize: 1_000_000,
    registry: defaultRegistry.createChild().register("note", () => ({ ...good, ...change(good, store) })),
  };
}

testProtocol(notes());

const BROKEN = {
  "a get gives back what was put": (_, store) => ({
    operationPut: async ({ path, data }) => void store.set(path, Buffer.from(`${await buffer(data)}`)),
  }),
  "a put replaces all": (_, store) => ({
    async operationPut({ path, data }) {
      const bytes = await buffer(data);
      store.set(path, Buffer.concat([bytes, store.get(path)?.subarray(bytes.length) ?? Buffer.alloc(0)]));
    },
  }),
  "a put at an offset": () => ({ traits: { resumableWrites: true } }),
  "a put that is stopped or": (good) => ({ operationPut: (request) => good.operationPut(request).catch(() => {}) }),
  "a range gives exactly": () => ({ traits: { rangedReads: true } }),
  "a get of what is not there": (_, store) => ({
    async *operationGet({ path }) {
      yield store.get(path) ?? Buffer.alloc(0);
    },
  }),
  "an awkward name": (good) => ({
    operationPut: (request) => good.operationPut({ ...request, path: request.path.split("#")[0] }),
  }),
  "a listing and a stat give": (_, store) => ({
    async *operationListChildren() {
      for (const path of store.keys()) yield { name: path.slice(1), type: "file", size: 0 };
    },
  }),
  "a listing has every entry": (_, store) => ({
    async *operationListChildren() {
      for (const path of [...store.keys()].slice(0, 100)) yield { name: path.slice(1), type: "file" };
    },
  }),
  "a rename moves a file": (_, store) => ({
    async operationRename({ path, to }) {
      if (!store.has(path)) throw new UrlError("NotFound", "no");
      store.set(to, store.get(path));
    },
  }),
  "a yielded chunk": (_, store) => ({
    async *operationGet({ path }) {
      const reused = Buffer.alloc(1000);
      for (let at = 0; at < store.get(path).length; at += 1000)
        yield reused.subarray(0, store.get(path).copy(reused, 0, at));
    },
  }),
  "a put that is stopped": (good) => ({ operationPut: (request) => good.operationPut(request).catch(never) }),
  "gets that run side by side": (_, store) => {
    let position = 0;
    return {
      traits: { concurrency: 8 },
      async *operationGet({ path }) {
        for (position = 0; position < store.get(path).length; position += 1000)
          yield store.get(path).subarray(position, position + 1000);
      },
    };
  },
};

const ruleFor = (start) => RULES.find(({ says }) => says.startsWith(start));

it.concurrent.each(Object.keys(BROKEN))("catches a plugin that breaks: %s", async (rule) => {
  await expect(enforce(ruleFor(rule), notes(BROKEN[rule]))).rejects.toThrow(`Broken rule: ${rule}`);
});

it.each([
  ["nothing stays open after close", "a get gives back", (socket) => ({ unref: () => socket.unref() })],
  ["an idle connection", "an idle connection", (socket) => ({ close: () => socket.destroy() })],
  [
    "an idle connection",
    "an idle connection",
    (socket) => ({ close: () => socket.destroy(), unref: () => socket.unref() }),
  ],
])("catches a plugin whose socket breaks: %s", async (broken, rule, methods) => {
  const { port } = await listen(() => {});
  await expect(
    enforce(
      ruleFor(rule),
      notes(() => methods(connect(port, "127.0.0.1").on("error", () => {}))),
    ),
  ).rejects.toThrow(`Broken rule: ${broken}`);
});

it("catches a plugin that reads a whole file before it yields any", async () => {
  let served = Buffer.alloc(0);
  const { port } = await listen((socket) => socket.write(served));
  const greedy = notes((_, store) => {
    let socket = new Socket();
    return {
      close: () => void socket.destroy(),
      async *operationGet({ path }) {
        served = store.get(path);
        socket = connect(port, "127.0.0.1");
        const chunks = [];
        await new Promise((resolve) =>
          socket.on("data", (chunk) => chunks.push(chunk) && socket.bytesRead === served.length && resolve()),
        );
        yield* chunks;
      },
    };
  });
  await expect(enforce(ruleFor("a get takes no more"), { ...greedy, largeSize: 8_000_000 })).rejects.toThrow(
    /Broken rule: a get takes no more.*\n.*took in 8000000/,
  );
});

it("names the rule that a hanging plugin broke", async () => {
  const hanging = notes(() => ({
    async *operationListChildren() {
      yield await never();
    },
  }));
  await expect(enforce(ruleFor("a stat of what"), { ...hanging, caseTimeout: 400 })).rejects.toThrow(
    /Broken rule: a stat of what.*\n.*timed out/,
  );
});
