// What must hold whatever a server does: nothing is destroyed unasked, and success means that the target is right.
import fc from "fast-check";
import { UrlError } from "urlop";
import { expect } from "vitest";
import { record } from "../library.ts";
import { scenarios, setUp } from "./scenario.ts";

export const RUNS = Number(process.env.FAULT_RUNS ?? 150);

const isPartial = ({ path }) => /\.[0-9a-f]{16}\.partial$/.test(path);

const isAside = ({ path }) => /(^|\/)urlop-[0-9a-f]{16}\.old$/.test(path);

function jobFor({ kind, hasTwoSources, overlaps, excluded, noClobber, inPlace, deletes }, { source, target }) {
  const tops = hasTwoSources && (kind === "copy" || kind === "move") ? ["/from", "/more"] : ["/from"];
  const options = {
    filters: excluded ? [{ exclude: excluded }] : undefined,
    ...(kind !== "remove" && { noClobber, inPlace: inPlace && !overlaps }),
    ...(kind === "sync" && { delete: deletes, force: true }),
  };
  const from = tops.map((top) => `${source.url}${top}${kind === "copy" || kind === "move" ? "/." : ""}`);
  return { kind, tops, options, from, to: `${target.url}/to` };
}

function look({ tops }, { source, target }) {
  return { from: tops.flatMap((top) => source.store.filesBelow(top)), to: target.store.filesBelow("/to") };
}

function judge(
  { excluded, overlaps },
  { kind, options },
  { source, target: { store } },
  before,
  after,
  succeeded: boolean,
): void {
  const isIncluded = ({ path }) => !path.split("/").includes(excluded);
  // Names match in either Unicode form.
  const keyOf = (path: string) => store.keyOf(path).normalize();
  const at = (files, { path }) => files.filter((file) => keyOf(file.path) === keyOf(path));
  const holds = (outer, inner) => `${keyOf(inner.path)}/`.startsWith(`${keyOf(outer.path)}/`);
  const textsOf = (files) => files.map(({ text }) => text);
  const survivors = textsOf([...after.from, ...after.to].filter((file) => !isPartial(file)));

  if (kind === "remove") {
    for (const file of before.from.filter((each) => !isIncluded(each)))
      expect(survivors, "spared").toContain(file.text);
    for (const file of succeeded ? before.from.filter((each) => isIncluded(each) && each.isListed) : [])
      expect(survivors, "removed").not.toContain(file.text);
    expect(after.to).toEqual(before.to);
    return;
  }

  // A second move is asked to replace what the first has put in the target.
  const isContested = (file) => kind === "move" && overlaps && !options.noClobber && at(before.from, file).length > 1;
  for (const file of before.from) if (!isContested(file)) expect(survivors, `source ${file.path}`).toContain(file.text);
  if (kind !== "move") expect(after.from).toEqual(before.from);

  const wanted = before.from.filter(isIncluded);
  const mayTear = options.inPlace || (store.dropsOnRename && store.met.has("drop"));
  for (const old of before.to) {
    const [now, rivals] = [textsOf(at(after.to, old)), at(wanted, old)];
    // A source can be asked only for the name that the target has.
    const isFindable = rivals.some(({ isListed }) => isListed || source.store.find(`/from/${old.path}`)?.bytes);
    if (options.delete && isIncluded(old) && !isFindable) {
      if (succeeded && old.isListed && !options.noClobber && rivals.length === 0)
        expect(now, `extra ${old.path}`).toEqual([]);
    } else if (rivals.length === 0 || options.noClobber) expect(now, `bystander ${old.path}`).toContain(old.text);
    else if (!mayTear && now.length === 0) expect(survivors, `replaced ${old.path}`).toContain(old.text);
  }
  for (const file of options.inPlace ? [] : after.to.filter((each) => !isPartial(each) && !isAside(each))) {
    const inSource = `${source.store.find(`/from/${file.path}`)?.bytes}`;
    expect([...textsOf([...at(before.to, file), ...at(wanted, file)]), inSource], `whole ${file.path}`).toContain(
      file.text,
    );
  }

  if (!succeeded) return;
  // Nothing can show a file that only the source has, and never lists. A move lists again as it empties a directory.
  const seesAll = kind === "move" && !excluded && !options.noClobber;
  for (const file of wanted.filter(({ isListed, isHidden }) => isListed || (seesAll && !isHidden))) {
    // To a second run, the first one's files are in the way like any others.
    const inTheWay = overlaps ? [...before.to, ...after.to.filter((each) => !at([file], each)[0])] : before.to;
    const isBlocked = inTheWay.some((other) => holds(other, file) || holds(file, other));
    if (options.noClobber && isBlocked) continue;
    const right = options.noClobber || isContested(file) ? textsOf(at(wanted, file)) : [file.text];
    expect(
      textsOf(at(after.to, file)).filter((text) => right.includes(text)),
      `copied ${file.path}`,
    ).not.toEqual([]);
  }
}

/** Whether a job asks for what no honest server could do: two entries in one place, or a file in a directory's. */
function isImpossible({ tops, options }, { source, target }): boolean {
  const clash = (a, b, areSources: boolean) =>
    [...a.children].some(([name, entry]) => {
      const other = b.children.get(name);
      if (!other) return false;
      return entry.children && other.children
        ? clash(entry, other, areSources)
        : areSources || !entry.children !== !other.children;
    });
  const [first, second] = tops.map((top) => source.store.find(top));
  const isBlocked = [first, second].some((top) => top && clash(top, target.store.find("/to"), false));
  return (second && clash(first, second, true)) || (isBlocked && (!options.delete || options.filters !== undefined));
}

/**
 * Runs random jobs of some kinds against lying servers, and gives how many succeeded and failed, and which
 * mishaps struck. `runnerOn` gives what starts a job on a registry. Set SHRINK to have a failing case made smaller.
 */
export async function holdInvariant(kinds: string[], numRuns: number, runnerOn) {
  const tally = { succeeded: 0, failed: 0, met: new Set() };
  const property = fc.asyncProperty(scenarios(kinds), async (scenario) => {
    const world = await setUp(scenario);
    const { store } = world.target;
    // Only a move looks at a file again once it has its name.
    store.dropsOnRename = scenario.kind === "move" && !scenario.overlaps;
    const job = jobFor(scenario, world);
    const before = look(job, world);
    const mustSucceed = scenario.isHonest && !scenario.overlaps && (job.kind === "remove" || !isImpossible(job, world));
    const runner = await runnerOn(world.registry);
    const attempt = async () => {
      const operation = runner.start(job);
      const events = record(operation);
      const error = await operation.then(
        () => undefined,
        (thrown) => thrown,
      );
      const isWarned = events.some(({ message }) => /not seen to arrive/.test(message));
      if (error && (mustSucceed || !(error instanceof UrlError))) throw error;
      // A copy in place to a drop box succeeds, and says that it did not see the file.
      return !error && !(isWarned && job.kind === "copy" && job.options.inPlace);
    };
    const outcomes = await Promise.all(scenario.overlaps ? [attempt(), attempt()] : [attempt()]).finally(async () => {
      await runner.close?.();
      await world.close();
    });
    judge(scenario, job, world, before, look(job, world), outcomes.includes(true));
    tally[outcomes.includes(true) ? "succeeded" : "failed"]++;
    for (const mishap of [...store.met, ...world.source.store.met]) tally.met.add(mishap);
  });
  await fc.assert(property, { numRuns, endOnFailure: !process.env.SHRINK });
  return tally;
}
