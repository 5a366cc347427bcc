import { Bench, eventually, type Rule } from "../bench.ts";
import type { TestProtocolOptions } from "../options.ts";
import { conductRules } from "./conduct.ts";
import { contentRules } from "./contents.ts";
import { entryRules } from "./entries.ts";

export const RULES: readonly Rule[] = [...contentRules, ...entryRules, ...conductRules];

const NO_LEAKS = "nothing stays open after close";

/** Checks one rule, and then that nothing has leaked. The error says which of the two was broken. */
export async function enforce(rule: Rule, options: TestProtocolOptions): Promise<void> {
  const broken = (says: string) => (cause: Error) =>
    Promise.reject(new Error(`Broken rule: ${says}.\nWhat happened: ${cause.message}`, { cause }));
  const bench = new Bench({ ...options, ...(await options.setUp?.()) });
  try {
    await bench
      .open()
      .then(() => rule.check(bench))
      .catch(broken(rule.says))
      .finally(() => bench.close());
    await eventually(() => bench.spy.held.length > 0 && `it still holds ${bench.spy.held.join(", ")}`).catch(
      broken(NO_LEAKS),
    );
  } finally {
    bench.spy.end();
  }
}
