import fc from "fast-check";
import { vol } from "memfs";
import { defaultRegistry, sync, UrlError } from "urlop";
import { faultLayer } from "urlop/testkit";
import { expect, it } from "vitest";
import { noise } from "../../../test/support/trees.ts";

const RUNS = Number(process.env.FAULT_RUNS ?? 150);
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
      arbitrary: fc.record({ kind: fc.constantFrom("error", "cut", "short", "lateError", "stop"), at: fc.nat(3) }),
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

/** Breaks requests as the plan says. A stop stands for a crash, so nothing is cleared up after it. */
function following(plan, controller, met) {
  return faultLayer(({ method }) => {
    controller.signal.throwIfAborted();
    const { kind, at } = plan.shift() ?? {};
    const onStrike = () => met.add(kind) && kind === "stop" && controller.abort();
    const error = kind === "error" && new UrlError(["Failed", "PermissionDenied"][at % 2], "refused");
    const after = method === "operationListChildren" ? at : at * 70;
    return kind && { kind: kind === "stop" ? "cut" : kind, after, onStrike, ...(error && { error }) };
  });
}

it("loses nothing under random faults, and then converges", { timeout: RUNS * 500 }, async () => {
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
          const registry = defaultRegistry.createChild().use(following([...plan], controller, met));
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
    { numRuns: RUNS },
  );
  // The runs must have met what they are meant to test.
  expect(met.size).toBe(5);
  expect(Math.min(...Object.values(outcomes))).toBeGreaterThan(RUNS / 6);
});
