import { connect, Socket } from "node:net";
import { expect, it } from "vitest";
import { listen } from "../../../test/support/sockets.ts";
import { enforce } from "./enforce.ts";
import { CORE, notePlugin } from "./fixtures/plugin.fixture.ts";
import { RULES } from "./rules/index.ts";

const notes = (change) => notePlugin({ methods: CORE, change });
const ruleFor = (start) =>
  Object.values(RULES)
    .flat()
    .find(({ says }) => says.startsWith(start));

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
        served = store.file(path).bytes;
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
