import { eventually } from "./demand.ts";
import type { TestProtocolOptions } from "./options.ts";
import { declarationOf } from "./registry.ts";
import { meets, type Rule, Unobservable } from "./rule.ts";
import { STANDING_RULES } from "./rules/index.ts";
import { TestCase } from "./test-case.ts";

const NO_LEAKS = "nothing stays open after close";

function broken(says: string): (cause: Error) => never {
  return (cause) => {
    if (cause instanceof Unobservable) throw cause;
    throw new Error(`Broken rule: ${says}.\nWhat happened: ${cause.message}`, { cause });
  };
}

/** The options for one case, with what `setUp` gives. */
export async function optionsForCase(options: TestProtocolOptions): Promise<TestProtocolOptions> {
  return { ...options, ...(await options.setUp?.()) };
}

/** Checks one rule, and then those that hold in every case. The error says which was broken. */
export async function enforce(rule: Rule, suiteOptions: TestProtocolOptions): Promise<void> {
  const options = await optionsForCase(suiteOptions);
  const declared = declarationOf(options);
  if (!meets(declared, options, rule.needs)) throw new Unobservable("the settings from setUp switch this off");
  const test = new TestCase(options, declared);
  const { resources } = test.spy;
  try {
    await test
      .open()
      .then(() => rule.check(test))
      .catch(broken(rule.says))
      .finally(() => test.close());
    for (const { says, needs, check } of STANDING_RULES) if (test.has(...needs)) await check(test).catch(broken(says));
    await eventually(() => resources.held.length > 0 && `it still holds ${resources.held.join(", ")}`).catch(
      broken(NO_LEAKS),
    );
  } finally {
    resources.end();
  }
}
