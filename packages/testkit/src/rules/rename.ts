import { ignoreErrors, type RenameRequest } from "@urlop/core";
import { demand, demandBytes, demandCode, errorOf } from "../demand.ts";
import type { Rule } from "../rule.ts";
import type { TestCase } from "../test-case.ts";

/** Sends a rename without the gate's checks. */
function send(test: TestCase, from: string, to: string, fields: Partial<RenameRequest> = {}): Promise<void> {
  const request = { signal: test.signal, to: test.locate(test.path(to)).path, ...fields };
  return test.endpoint.call("operationRename", test.locate(test.path(from)), request);
}

/** As {@link send}, but through the gate where `removesTrees` asks for its checks. */
function rename(test: TestCase, from: string, to: string, fields?: Partial<RenameRequest>): PromiseLike<void> {
  return test.traits.removesTrees ? test.operator.rename(test.path(from), test.path(to)) : send(test, from, to, fields);
}

/** The rules for renaming. */
export const renameRules: Rule[] = [
  {
    says: "a rename moves a file, replaces the one at the new name, and fails with NotFound for a missing one",
    needs: ["operationRename", "operationPut", "operationGet"],
    async check(test) {
      const { path, bytes } = await test.sample(100);
      await test.operator.put(test.path("taken"), "old");
      await test.operator.rename(path, test.path("free"));
      await test.operator.rename(test.path("free"), test.path("taken"));
      await demandCode(test.operator.rename(path, test.path("taken")), "a rename of a missing file", "NotFound");
      demandBytes(await test.operator.get(test.path("taken")), bytes, "the renamed file");
      await test.demandEntries("taken:file");
    },
  },
  {
    says: "a rename that fails loses neither file, and none touches a third",
    needs: ["operationRename", "operationPut", "operationGet"],
    async check(test) {
      await test.putFiles("a", "a2", "b", "b2");
      await demandCode(rename(test, "missing", "b"), "a rename of a missing file", "NotFound");
      await test.demandKept("a rename of a missing file onto it", "b");
      await send(test, "a", "b", { type: "file", replacesFile: true, durable: true });
      await test.demandFile(test.path("b"), "a", "the renamed file");
      await demandCode(test.get(test.path("a")), "a get of the old name", "NotFound");
      await test.demandKept("a rename of a similar name", "a2", "b2");
      // A flat store would take the slash into a name, and could then list nothing.
      if (!test.has(["operationMkDir", "impliedDirectories"])) return;
      const hasFailed = await errorOf(rename(test, "a2", "missing/a2"));
      await test.demandFile(
        test.path(hasFailed ? "a2" : "missing/a2"),
        "a2",
        "a file renamed into a missing directory",
      );
    },
  },
  {
    says: "an exclusive rename that is refused leaves both files",
    needs: ["operationRename", "operationPut", "operationGet"],
    async check(test) {
      await test.putFiles("new", "old");
      const exclusive = { type: "file", exclusive: true } as const;
      await send(test, "new", "free", exclusive);
      const refusal = await errorOf(send(test, "free", "old", exclusive));
      await test.demandFile(test.path(refusal ? "free" : "old"), "new", "the file to rename");
      if (!refusal) return demandCode(test.get(test.path("free")), "a get of the old name", "NotFound");
      await test.demandKept("a rename that was refused", "old");
      demand(refusal.code === "AlreadyExists", `it failed with ${refusal.code}, and not AlreadyExists`);
    },
  },
  {
    says: "a rename never replaces a directory that has entries",
    needs: ["operationRename", ["operationMkDir", "impliedDirectories"], "operationPut", "operationGet"],
    async check(test) {
      const cases = [
        ["file", "file", ""],
        ["directory", "d", "/inner"],
      ] as const;
      for (const [type, stem, inner] of cases) {
        for (const [at, fields] of [{}, { type }].entries()) {
          const [from, to] = [`${stem}${at}`, `full-${stem}${at}`];
          for (const name of test.has("operationMkDir") ? [to, ...(inner && [from])] : [])
            await test.operator.mkdir(test.path(name));
          await test.putFiles(from + inner, `${to}/kept`);
          const hasFailed = await errorOf(rename(test, from, to, fields));
          await test.demandKept(`a rename of a ${type} onto its directory`, `${to}/kept`);
          // An object store can have a file and a directory of one name, so the rename need not fail.
          await test.demandFile(test.path((hasFailed ? from : to) + inner), from + inner, `the ${type} to rename`);
        }
      }
    },
  },
  {
    says: "a renamed directory takes its entries along, and no others",
    needs: ["operationRename", "operationMkDir", "operationPut", "operationGet"],
    async check(test) {
      await test.operator.mkdir(test.path("d/inner"), { recursive: true });
      await test.putFiles("d/f", "d/inner/f", "d2");
      const isRenamed = await test.operator
        .rename(test.path("d"), test.path("e"))
        .then(() => true, ignoreErrors("Unsupported"));
      const directory = isRenamed ? "e" : "d";
      for (const name of ["f", "inner/f"])
        await test.demandFile(test.path(`${directory}/${name}`), `d/${name}`, "a file in the directory");
      await test.demandEntries(`${directory}:directory`, "d2:file");
    },
  },
];
