import fc from "fast-check";
import { vol } from "memfs";
import { defaultRegistry, sync, UrlError } from "urlop";
import { expect, it } from "vitest";
import { noise } from "../../../test/support/trees.ts";

const PARTIAL = /\.[0-9a-f]{16}\.partial$/;

const { directory } = fc.letrec((tie) => ({
  file: fc.record({ size: fc.constantFrom(0, 1, 90, 300), version: fc.nat(2) }),
  directory: fc.dictionary(
    fc.constantFrom("a", "b", "c", "d", "e.tmp"),
    fc.oneof(
      { maxDepth: 3 },
      tie("file"),
      tie("file"),
      tie("directory").map((entries) => ({ entries })),
    ),
  ),
}));

/** For each request in turn: the fault that it meets, if any, and how far in. */
const faults = fc.array(
  fc.oneof(
    { weight: 7, arbitrary: fc.constant(undefined) },
    {
      weight: 1,
      arbitrary: fc.record({ kind: fc.constantFrom("error", "cut", "short", "late error", "stop"), at: fc.nat(3) }),
    },
  ),
  { minLength: 60, maxLength: 60 },
);

function plant(root, entries) {
  vol.mkdirSync(root, { recursive: true });
  for (const [name, entry] of Object.entries(entries)) {
    const path = `${root}/${name}`;
    if (entry.entries) plant(path, entry.entries);
    else {
      vol.writeFileSync(path, noise(entry.size, `${entry.version}`));
      vol.utimesSync(path, 1000 + entry.version * 10, 1000 + entry.version * 10);
    }
  }
}

function snapshot(root, prefix = "") {
  return Object.assign(
    {},
    ...vol.readdirSync(root).map((name) => {
      const path = `${root}/${name}`;
      return vol.statSync(path).isDirectory()
        ? { [prefix + name]: "directory", ...snapshot(path, `${prefix}${name}/`) }
        : { [prefix + name]: vol.readFileSync(path, "hex") };
    }),
  );
}

/** A layer that breaks requests as the plan says. A stop stands for a crash, so nothing is cleared up after it. */
function faultLayer(plan, controller, met) {
  const lost = () => new UrlError("Connection", "cut", { temporary: true });
  const next = () => {
    controller.signal.throwIfAborted();
    const fault = plan.shift() ?? undefined;
    if (fault) met.add(fault.kind);
    if (fault?.kind === "error") throw new UrlError(["Failed", "PermissionDenied"][fault.at % 2], "refused");
    return fault;
  };
  const strike = (fault) => {
    if (fault.kind === "stop") controller.abort();
    throw lost();
  };
  async function* pieces(chunks) {
    for await (const chunk of chunks) for (let at = 0; at < chunk.length; at += 70) yield chunk.subarray(at, at + 70);
  }
  /** A short get ends in silence. A short listing cannot: nothing could tell it from a whole one. */
  async function* broken(values, fault, mayBeSilent) {
    let count = 0;
    for await (const value of values) {
      if (count++ === fault?.at && fault.kind !== "late error") break;
      yield value;
    }
    if (fault?.kind === "short" && !mayBeSilent) throw new UrlError("Parse", "the listing is incomplete");
    if (fault && fault.kind !== "short") strike(fault);
  }
  return (inner) => ({
    ...Object.fromEntries(
      Object.entries(inner).map(([name, method]) => [
        name,
        !name.startsWith("operation")
          ? method
          : async (request) => {
              const fault = next();
              if (fault && fault.kind !== "late error") strike(fault);
              const answer = await method(request);
              return fault ? strike(fault) : answer;
            },
      ]),
    ),
    async *operationListChildren(request) {
      yield* broken(inner.operationListChildren(request), next(), false);
    },
    async *operationGet(request) {
      yield* broken(pieces(inner.operationGet(request)), next(), true);
    },
    async operationPut(request) {
      const fault = next();
      await inner.operationPut({ ...request, size: undefined, data: broken(pieces(request.data), fault, true) });
    },
  });
}

it("loses nothing under random faults, and then converges", { timeout: 110_000 }, async () => {
  const met = new Set();
  const outcomes = { failed: 0, deleted: 0, resumed: 0 };
  await fc.assert(
    fc.asyncProperty(
      directory,
      directory,
      fc.array(faults, { minLength: 1, maxLength: 2 }),
      async (source, target, rounds) => {
        vol.reset();
        plant("/from", source);
        plant("/to", target);
        const [wanted, old] = [snapshot("/from"), snapshot("/to")];
        const options = { delete: true, force: true, retryFor: 0 };

        for (const plan of rounds) {
          const controller = new AbortController();
          const registry = defaultRegistry.createChild().use(faultLayer([...plan], controller, met));
          const before = snapshot("/to");
          const syncing = sync("mem:/from", "mem:/to", { ...options, registry, signal: controller.signal });
          let isListingBad = false;
          syncing.subscribe(
            (event) =>
              (isListingBad ||=
                event.error?.code === "Parse" &&
                event.error.url.includes("/from") &&
                !Object.keys(before).some(
                  (path) => (before[path] === "directory") !== (wanted[path] === "directory") && path in wanted,
                )),
          );
          const succeeded = await syncing.then(
            () => true,
            (error) => {
              expect(error).toBeInstanceOf(UrlError);
              return false;
            },
          );
          await registry.close();
          const now = Object.fromEntries(Object.entries(snapshot("/to")).filter(([path]) => !PARTIAL.test(path)));

          expect(snapshot("/from")).toEqual(wanted);
          if (succeeded) expect(now).toEqual(wanted);
          for (const [path, content] of Object.entries(now)) expect([wanted[path], old[path]]).toContain(content);
          const gone = Object.keys(before).filter((path) => !(path in now) && !PARTIAL.test(path));
          for (const path of gone)
            expect(path in wanted && (wanted[path] === "directory") === (before[path] === "directory")).toBe(false);
          if (isListingBad) expect(gone).toEqual([]);
          outcomes.failed += Number(!succeeded);
          outcomes.deleted += gone.length;
        }

        const clean = sync("mem:/from", "mem:/to", options);
        clean.subscribe((event) => (outcomes.resumed += event.bytesResumed ?? 0));
        await clean;
        expect(snapshot("/to")).toEqual(wanted);
        expect(await sync("mem:/from", "mem:/to", options)).toMatchObject({ files: 0, deleted: 0 });
      },
    ),
    { numRuns: 600 },
  );
  // The runs must have met what they are meant to test.
  expect(met.size).toBe(5);
  expect(Math.min(...Object.values(outcomes))).toBeGreaterThan(100);
});
