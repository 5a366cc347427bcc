import { UrlError, UrlOperator } from "@urlop/core";
import { CASE_TIMEOUT_MS } from "./bench.ts";
import type { TestProtocolOptions } from "./options.ts";
import { enforce, RULES } from "./rules/index.ts";

// It is an optional peer, and the fault layer is of use without it.
const vitest = await import("vitest").catch(() => undefined);

/** Declares a vitest suite that holds a protocol to the interface. Its cases follow from what the protocol supports. */
export function testProtocol(options: TestProtocolOptions): void {
  if (!vitest)
    throw new UrlError("Unsupported", "testProtocol needs vitest; install it with: npm install --save-dev vitest");
  const probe = new UrlOperator(options.url, options);
  const supported = probe.supportedOperations().filter((name) => name !== "mkdir" || !options.impliedDirectories);
  const rules = RULES.filter(({ needs }) => needs.every((operation) => supported.includes(operation)));
  if (rules.length === 0)
    throw new UrlError(
      "Unsupported",
      `no rule applies to a protocol that supports only ${supported.join(", ") || "nothing"}`,
    );
  vitest.describe(options.name ?? `the ${probe.url.split(":")[0]}: protocol`, () => {
    for (const rule of rules)
      vitest.it(rule.says, { timeout: options.caseTimeout ?? CASE_TIMEOUT_MS }, () => enforce(rule, options));
  });
}
