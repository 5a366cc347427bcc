import { setImmediate as tick } from "node:timers/promises";
import fc from "fast-check";
import { UrlError, UrlOperator } from "urlop";
import { expect, it } from "vitest";
import { testRegistry } from "../../../../test/support/library.ts";

const step = fc.oneof(
  { weight: 6, arbitrary: fc.record({ add: fc.constantFrom("ok", "ok", "fail"), ticks: fc.nat(3) }) },
  { weight: 4, arbitrary: fc.constant("tick") },
  { weight: 2, arbitrary: fc.record({ stopOne: fc.nat() }) },
  { weight: 1, arbitrary: fc.constantFrom("stop", "clearQueue") },
);

it("keeps its rules under random stops", async () => {
  await fc.assert(
    fc.asyncProperty(
      fc.array(step, { maxLength: 40, size: "max" }),
      fc.integer({ min: 1, max: 3 }),
      async (steps, concurrency) => {
        const registry = testRegistry().register("test", () => ({
          async *operationGet({ path }) {
            const [, outcome, ticks] = path.split("/");
            for (let left = Number(ticks); left > 0; left--) yield await tick(Buffer.from("x"));
            if (outcome === "fail") throw new UrlError("NotFound", "no");
          },
        }));
        const operator = new UrlOperator("test://host/", { registry, concurrency });
        const [operations, log] = [[], []];
        let isInCall = false;
        let most = 0;
        const note = (kind) => (value) => {
          log.push({ kind, id: (value.operation ?? value).id, isInCall });
          most = Math.max(most, operator.currentOperations.length);
        };
        for (const kind of ["start", "data", "progress", "finished"]) operator[`${kind}$`].subscribe(note(kind));

        const stopped = new Set();
        const unfinished = (list) => list.filter(({ state }) => state === "waiting" || state === "inProgress");
        for (const each of steps) {
          if (each === "tick") await tick();
          const doomed =
            each === "stop"
              ? operations
              : each === "clearQueue"
                ? operator.pendingOperations
                : [operations[each.stopOne % operations.length]];
          for (const operation of unfinished(doomed.filter(Boolean))) stopped.add(operation);
          isInCall = true;
          if (each.add)
            operations.push(Object.assign(operator.get(`${each.add}/${each.ticks}`), { expected: each.add }));
          else if ("stopOne" in Object(each)) doomed[0]?.stop();
          else if (each !== "tick") operator[each]();
          isInCall = false;
        }
        await operator.close();
        const count = log.length;
        await tick();

        expect(log).toHaveLength(count);
        expect(log.filter((entry) => entry.isInCall)).toEqual([]);
        expect(most).toBeLessThanOrEqual(concurrency);
        const starts = log.filter(({ kind }) => kind === "start").map(({ id }) => id);
        expect(starts).toEqual(starts.toSorted((a, b) => a - b));
        for (const operation of operations) {
          expect(operation.state).toBe(
            stopped.has(operation) ? "stopped" : operation.expected === "ok" ? "done" : "failed",
          );
          const kinds = log.filter(({ id }) => id === operation.id).map(({ kind }) => kind);
          expect(kinds.join(" ")).toMatch(/^(start ((data|progress) )*)?finished$/);
        }
      },
    ),
    { numRuns: 300 },
  );
});
