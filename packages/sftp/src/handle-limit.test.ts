import { setImmediate as nextTurn } from "node:timers/promises";
import { expect, it } from "vitest";
import { HandleLimit } from "./handle-limit.ts";

/** Asks for a slot for each name. `open` maps the names that hold one to their release functions, in order. */
function ask(limit: HandleLimit, ...names: string[]) {
  const open = new Map<string, () => void>();
  for (const name of names) void limit.acquire(new AbortController().signal).then((release) => open.set(name, release));
  return {
    /** Closes these handles, and gives the names of those that are open afterwards. */
    async afterClosing(...closed: string[]) {
      for (const name of closed) {
        open.get(name)();
        open.delete(name);
      }
      await nextTurn();
      return [...open.keys()].join("");
    },
  };
}

it("opens no more handles than the limit, and serves the rest in order", async () => {
  const { afterClosing } = ask(new HandleLimit(2), "a", "b", "c", "d");
  expect([await afterClosing(), await afterClosing("b"), await afterClosing("a")]).toEqual(["ab", "ac", "cd"]);
});

it("opens nothing more until the open handles are under a lowered limit", async () => {
  const limit = new HandleLimit(3);
  const { afterClosing } = ask(limit, "a", "b", "c", "d", "e");
  limit.lowerTo(1);
  expect([await afterClosing(), await afterClosing("a", "b"), await afterClosing("c")]).toEqual(["abc", "c", "d"]);
});

it("is not raised by a higher limit from the server", async () => {
  const limit = new HandleLimit(1);
  limit.lowerTo(5);
  expect(await ask(limit, "a", "b").afterClosing()).toBe("a");
});

it("rejects a wait that is aborted, and passes its slot on", async () => {
  const [limit, controller, reason] = [new HandleLimit(1), new AbortController(), new Error("stopped")];
  const release = await limit.acquire(controller.signal);
  const aborted = limit.acquire(controller.signal);
  const { afterClosing } = ask(limit, "a", "b");
  controller.abort(reason);
  await expect(aborted).rejects.toBe(reason);
  expect(await afterClosing()).toBe("");
  release();
  expect(await afterClosing()).toBe("a");
});

it("loses no slot to a request that was aborted beforehand", async () => {
  const limit = new HandleLimit(1);
  await expect(limit.acquire(AbortSignal.abort(new Error("stopped")))).rejects.toThrow("stopped");
  expect(await ask(limit, "a", "b").afterClosing()).toBe("a");
});
