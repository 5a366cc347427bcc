import { inspect } from "node:util";
import { demand } from "../demand.ts";
import { hasMember, METHODS, TRAITS, type TraitName } from "../members.ts";
import type { Rule } from "../rule.ts";

/** Every property name of an object, with those that it inherits from its classes. */
function namesIn(object: object | null): string[] {
  if (object === null || object === Object.prototype) return [];
  return [...Object.getOwnPropertyNames(object), ...namesIn(Object.getPrototypeOf(object))].filter(
    (name) => name !== "constructor",
  );
}

/** The rules that the object from the factory must keep before any request is sent. */
export const declarationRules: Rule[] = [
  {
    says: "each trait is a known one, has the right type, and comes with the methods that it is about",
    needs: [],
    async check({ declared }) {
      const traits: unknown = declared.traits ?? {};
      demand(typeof traits === "object" && !Array.isArray(traits), `traits is ${inspect(traits)}, and not an object`);
      for (const name of namesIn(traits)) {
        demand(Object.hasOwn(TRAITS, name), `${name} is no trait; they are ${Object.keys(TRAITS).join(", ")}`);
        const { type, needs } = TRAITS[name as TraitName];
        const value = declared.traits?.[name as TraitName];
        if (value === undefined) continue;
        demand(type.accepts(value), `${name} is ${inspect(value)}, and should be ${type.description}`);
        for (const methods of value ? needs.map((need) => [need].flat()) : [])
          demand(
            methods.some((method) => hasMember(declared, method)),
            `${name} is claimed without ${methods.join(" or ")}`,
          );
      }
    },
  },
  {
    says: "each method is a function, and is spelt as the interface spells it",
    needs: [],
    async check({ declared }) {
      const members = declared as Record<string, unknown>;
      for (const name of namesIn(declared)) {
        const meant = Object.keys(METHODS).find((method) => method.toLowerCase() === name.toLowerCase());
        if (meant?.startsWith("operation") && members[name])
          demand(typeof members[meant] === "function", `it has ${name}, and should have a function named ${meant}`);
        if (Object.hasOwn(TRAITS, name) && members[name] === true)
          demand(declared.traits?.[name as TraitName] !== undefined, `${name} has no effect outside of traits`);
      }
    },
  },
];
