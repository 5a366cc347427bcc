import type { NetworkProtocol } from "@urlop/core";
import { hasMember, type MethodName, type TraitName } from "./members.ts";
import type { TestProtocolOptions } from "./options.ts";
import type { TestCase } from "./test-case.ts";

/** A method or a trait. Of those in an array, one is enough. */
export type Need = MethodName | TraitName | (MethodName | TraitName)[];

/** The framework can describe an entry with either of these. */
export const ANY_STAT: Need = ["operationStat", "operationListChildren"];

/** One thing that a protocol must do, if it has all that the rule `needs`. */
export interface Rule {
  says: string;
  needs: Need[];
  check(test: TestCase): Promise<void>;
}

/** Ends a case that cannot observe what its rule is about. The case is reported as skipped. */
export class Unobservable extends Error {}

/** Whether a protocol has what is needed. With the option `impliedDirectories`, its mkdir does not count. */
export function meets(protocol: NetworkProtocol, options: TestProtocolOptions, needs: readonly Need[]): boolean {
  const has = (name: MethodName | TraitName): boolean =>
    hasMember(protocol, name) && !(name === "operationMkDir" && options.impliedDirectories);
  return needs.every((need) => [need].flat().some(has));
}
