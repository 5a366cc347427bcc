import { ignoreErrors, type ProtocolTraits } from "@urlop/core";
import { noise } from "../data.ts";
import { demand, demandCode } from "../demand.ts";
import { type Rule, Unobservable } from "../rule.ts";
import type { TestCase } from "../test-case.ts";

function needListed(test: TestCase, field: NonNullable<ProtocolTraits["putOptions"]>[number]): void {
  if (!test.traits.putOptions?.includes(field)) throw new Unobservable(`putOptions does not list ${field}`);
}

/** The rules for the fields of a put that a protocol says it obeys. */
export const putOptionRules: Rule[] = [
  {
    says: "with append in putOptions, a put makes the file or adds to its end",
    needs: ["putOptions", "operationPut", "operationGet"],
    async check(test) {
      needListed(test, "append");
      const [path, parts] = [test.path("log"), [noise(10, "first"), noise(0), noise(300_000, "third")]];
      for (const [at, part] of parts.entries()) {
        const receipt = await test
          .put(path, part, { append: true, size: undefined })
          .catch(ignoreErrors("Unsupported"));
        if (!receipt) throw new Unobservable("the server does not allow appending");
        const whole = Buffer.concat(parts.slice(0, at + 1));
        await test.demandFile(path, whole, `after append number ${at + 1}, the file`);
        const { storedSize = whole.length } = test.traits.inexactSizes ? {} : receipt;
        demand(
          storedSize === whole.length,
          `storedSize is ${storedSize}, and the whole file has ${whole.length} bytes`,
        );
      }
    },
  },
  {
    says: "with exclusive in putOptions, only one of several puts makes the file",
    needs: ["putOptions", "operationPut", "operationGet"],
    async check(test) {
      needListed(test, "exclusive");
      const path = test.path("lock");
      const claim = (text: string): Promise<string[]> =>
        test.put(path, text, { exclusive: true }).then(
          () => [text],
          (error: unknown) => ignoreErrors("AlreadyExists")(error) ?? [],
        );
      const winners = (await Promise.all(["a", "b", "c", "d"].map(claim))).flat();
      demand(winners.length === 1, `${winners.length} of 4 exclusive puts to one name succeeded`);
      await test.demandFile(path, winners.join(), "the file");
    },
  },
  {
    says: "with ifVersion in putOptions, a put replaces only that version",
    needs: ["putOptions", "operationPut", "operationGet", "operationStat"],
    async check(test) {
      needListed(test, "ifVersion");
      const path = test.path("file");
      await test.put(path, "first");
      const { version } = await test.operator.stat(path);
      if (version === undefined) throw new Unobservable("the server gives no versions");
      await test.put(path, "the second", { ifVersion: version });
      await demandCode(test.put(path, "third", { ifVersion: version }), "a put with an old version", "Integrity");
      await test.demandFile(path, "the second", "after a put with an old version, the file");
      const missing = test.put(test.path("missing"), "new", { ifVersion: version });
      await demandCode(missing, "a put with a version, to a missing file", "Integrity");
    },
  },
];
