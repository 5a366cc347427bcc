import { definePlugin, intercept } from "urlop/plugin";
import { describe, expect, it } from "vitest";
import { enforce } from "./enforce.ts";
import { METHOD_LIES } from "./fixtures/method-lies.fixture.ts";
import { CORE, notePlugin } from "./fixtures/plugin.fixture.ts";
import { Store } from "./fixtures/store.fixture.ts";
import { TRAIT_LIES } from "./fixtures/trait-lies.fixture.ts";
import { METHODS, TRAITS } from "./members.ts";
import { RULES } from "./rules/index.ts";
import { rulesFor } from "./test-protocol.ts";

const LIES = { ...METHOD_LIES, ...TRAIT_LIES };

/** Runs a rule, which must be one of those that testProtocol declares for the plugin. */
function expectBroken(start, options, what = "") {
  const rule = rulesFor(options).find(({ says }) => says.startsWith(start));
  return expect(enforce(rule, options)).rejects.toThrow(`Broken rule: ${rule.says}.\nWhat happened: ${what}`);
}

describe.each([...Object.keys(METHODS), ...Object.keys(TRAITS)])("%s", (member) => {
  it("has a rule under its capability, and a lying plugin that such a rule catches", () => {
    const needsIt = ({ needs }) => needs.flat().includes(member);
    expect(RULES[METHODS[member] ?? TRAITS[member].capability].some(needsIt)).toBe(true);
    const rules = Object.values(RULES).flat().filter(needsIt);
    expect(LIES[member].some(([, start]) => rules.some(({ says }) => says.startsWith(start)))).toBe(true);
  });

  it.each(LIES[member])("fails the kit if it %s", (does, rule, change, traits) =>
    expectBroken(rule, { ...notePlugin({ change, traits }), ...(does.endsWith("one by one") && { timeout: 500 }) }),
  );
});

it.each([
  [{ rangedRead: true }, "rangedRead is no trait"],
  [{ atomicPuts: "yes" }, "atomicPuts is 'yes', and should be true or false"],
  [{ concurrency: 0 }, "concurrency is 0"],
  [{ concurrency: 1.5 }, "concurrency is 1.5"],
  [{ timePrecision: "2s" }, "timePrecision is '2s'"],
  [{ soundBytes: 0 }, "soundBytes is 0"],
  [{ directCopy: true }, "directCopy is true"],
  [{ directCopy: "note" }, "directCopy is claimed without operationOffer or operationAccept"],
  [{ removesTrees: true }, "removesTrees is claimed without operationRemove or operationRename"],
  [["local"], "traits is [ 'local' ], and not an object"],
])("fails the traits %j", (traits, what) => expectBroken("each trait", notePlugin({ methods: CORE, traits }), what));

it.each([
  [{ operationMkdir() {} }, "it has operationMkdir, and should have a function named operationMkDir"],
  [{ operationStat: true }, "it has operationStat, and should have a function"],
  [{ rangedReads: true }, "rangedReads has no effect outside of traits"],
])("fails the stray member %o", (stray, what) =>
  expectBroken("each method", notePlugin({ methods: CORE, change: () => stray }), what),
);

it.each(["borrowsChunks", "scatteredWrites"])("catches a false %s under a layer that drops the trait", (trait) => {
  const [, rule, change, traits] = LIES[trait][0];
  const options = notePlugin({ change, traits });
  options.registry.use(intercept((_, next) => next()));
  return expectBroken(rule, options);
});

it("catches a false trait of a lazy plugin", () => {
  const [options, store] = [notePlugin({}), new Store({})];
  const lazy = { methods: CORE, traits: { rangedReads: true }, load: async () => () => store.protocol() };
  definePlugin({ schemes: ["note"], lazy })(options.registry);
  return expectBroken("with rangedReads", options);
});

it("names the rule that a hanging plugin broke", () => {
  const hanging = notePlugin({ change: () => ({ operationStat: () => new Promise(() => {}) }) });
  return expectBroken("a stat of what", { ...hanging, timeout: 100 }, "a stat of a missing file failed with Timeout");
});
