import { settingsIn, UrlError, UrlOperator } from "@urlop/core";
import { enforce, optionsForCase } from "./enforce.ts";
import type { TestProtocolOptions } from "./options.ts";
import { declarationOf } from "./registry.ts";
import { meets, type Rule, Unobservable } from "./rule.ts";
import { RULES } from "./rules/index.ts";
import { runner } from "./runner.ts";
import { CASE_TIMEOUT_MS } from "./test-case.ts";

/** The rules for the methods and traits that the plugin has with these options. */
export function rulesFor(options: TestProtocolOptions): Rule[] {
  const declared = declarationOf(options);
  return Object.values(RULES).flatMap((rules) => rules.filter(({ needs }) => meets(declared, options, needs)));
}

/** Gives the reason if the rule could not be checked. */
function attempt(rule: Rule, options: TestProtocolOptions): Promise<string | undefined> {
  return enforce(rule, options).then(
    () => undefined,
    (error: unknown) => (error instanceof Unobservable ? error.message : Promise.reject(error)),
  );
}

/** Declares a vitest suite that holds a protocol to the interface. Its cases follow from its methods and traits. */
export function testProtocol(options: TestProtocolOptions): void {
  const { describe, it } = runner();
  const probe = new UrlOperator(options.url, { ...settingsIn(options), registry: options.registry });
  const supported = probe.supportedOperations();
  const rules = rulesFor(options);
  if (!rules.some(({ needs }) => needs.flat().some((name) => name.startsWith("operation"))))
    throw new UrlError(
      "Unsupported",
      `no rule applies to a protocol that supports only ${supported.join(", ") || "nothing"}`,
    );
  const timeout = options.caseTimeout ?? CASE_TIMEOUT_MS;

  describe(options.name ?? `the ${probe.url.split(":")[0]}: protocol`, () => {
    for (const [capability, all] of Object.entries(RULES)) {
      const own = all.filter((rule) => rules.includes(rule));
      if (own.length === 0) continue;
      describe(capability, () => {
        for (const rule of own)
          it(rule.says, { timeout }, async (context) => {
            const reason = await attempt(rule, options);
            if (reason) context.skip(reason);
          });
      });
    }
    // Cases are declared before setUp has run, and a trait may depend on a setting that it gives.
    if (options.setUp)
      it("keeps the rules for what the settings from setUp switch on", { timeout: timeout * 4 }, async () => {
        for (const rule of rulesFor(await optionsForCase(options)))
          if (!rules.includes(rule)) await attempt(rule, options);
      });
  });
}
