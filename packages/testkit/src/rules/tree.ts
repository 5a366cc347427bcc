import type { UrlInfo } from "@urlop/core";
import { demand, demandCode, errorOf } from "../demand.ts";
import { ANY_STAT, type Rule } from "../rule.ts";
import type { TestCase } from "../test-case.ts";

/** Sends a remove without the gate's checks, except where `removesTrees` asks for them. */
function remove(test: TestCase, name: string, type?: UrlInfo["type"]): PromiseLike<void> {
  if (test.traits.removesTrees) return test.operator.remove(test.path(name));
  return test.endpoint.call("operationRemove", test.locate(test.path(name)), { signal: test.signal, type });
}

/** The rules for making and removing. */
export const treeRules: Rule[] = [
  {
    says: "a new directory lists as empty and holds only its own entries, and a missing one fails with NotFound",
    needs: ["operationMkDir", "operationListChildren"],
    async check(test) {
      await test.operator.mkdir(test.path("d"));
      demand((await test.operator.listChildren(test.path("d"))).length === 0, "a new directory is not empty");
      await test.operator.mkdir(test.path("d/inner"));
      await test.demandEntries("d:directory");
      demand(
        (await test.operator.stat(test.path("d"))).type === "directory",
        "a stat of a directory gives another type",
      );
      // Taking a missing directory for an empty one would have sync delete a whole copy of it.
      await demandCode(
        test.operator.listChildren(test.path("missing")),
        "a listing of a missing directory",
        "NotFound",
      );
    },
  },
  {
    says: "making a directory twice fails with AlreadyExists",
    needs: ["operationMkDir"],
    async check(test) {
      await test.operator.mkdir(test.path("d"));
      await demandCode(test.operator.mkdir(test.path("d")), "a second mkdir", "AlreadyExists");
    },
  },
  {
    says: "a mkdir or a put at a name of the other kind destroys nothing, and one that succeeds has done its work",
    needs: ["operationMkDir", "operationPut", "operationGet"],
    async check(test) {
      const { operator } = test;
      await operator.mkdir(test.path("d"));
      await test.putFiles("file", "d/inner");
      for (const name of ["file", "d"]) await errorOf(operator.mkdir(test.path(name)));
      await test.demandKept("a mkdir of a name that is taken", "file", "d/inner");
      for (const name of ["missing/file", "d"])
        if (!(await errorOf(test.putFiles(name)))) await test.demandKept("a put that succeeded", name);
      await test.demandKept("a put at its directory's name", "d/inner");
    },
  },
  {
    says: "a get of a directory and a listing of a file both fail",
    needs: ["operationMkDir", "operationPut", "operationGet", "operationListChildren"],
    async check(test) {
      const { path } = await test.sample(1);
      await test.operator.mkdir(test.path("d"));
      const codes = ["Failed", "NotFound", "PermissionDenied", "Unsupported"] as const;
      await demandCode(test.operator.get(test.path("d")), "a get of a directory", ...codes);
      await demandCode(test.operator.listChildren(path), "a listing of a file", ...codes);
    },
  },
  {
    says: "a removed file is gone, and removing it again fails with NotFound",
    needs: ["operationRemove", "operationPut", "operationGet"],
    async check(test) {
      const { path } = await test.sample(1);
      await test.operator.remove(path);
      await demandCode(test.operator.get(path), "a get of a removed file", "NotFound");
      await demandCode(test.operator.remove(path), "a second remove", "NotFound");
      await test.demandEntries();
    },
  },
  {
    says: "a remove takes only the entry that it names",
    needs: ["operationRemove", "operationPut", "operationGet"],
    async check(test) {
      const others = ["ab", "a.b", "ba"];
      await test.putFiles("a", ...others);
      await remove(test, "a", "file");
      await demandCode(test.get(test.path("a")), "a get of a removed file", "NotFound");
      if (test.canHold("a*") && !(await errorOf(test.putFiles("a*")))) await remove(test, "a*");
      if (test.has("operationMkDir")) {
        await test.operator.mkdir(test.path("b"));
        const request = { signal: test.signal, type: "directory" } as const;
        await test.endpoint.call("operationRemove", test.locate(test.path("b")), request);
      }
      await test.demandKept("a remove of a similar name", ...others);
      await test.demandEntries(...others.map((name) => `${name}:file`));
    },
  },
  {
    says: "removing a directory that is not empty fails with NotEmpty",
    needs: ["operationRemove", "operationMkDir", "operationListChildren"],
    async check(test) {
      await test.operator.mkdir(test.path("d/inner"), { recursive: true });
      await demandCode(test.operator.remove(test.path("d")), "a remove of a full directory", "NotEmpty");
      await test.operator.remove(test.path("d"), { recursive: true });
      await test.demandEntries();
    },
  },
  {
    says: "a directory that holds a file, even a hidden one, is not removed, and keeps it",
    needs: ["operationRemove", ["operationMkDir", "impliedDirectories"], "operationPut", "operationGet"],
    async check(test) {
      for (const [at, name] of ["file", ".dot"].filter((each) => test.canHold(each)).entries()) {
        if (test.has("operationMkDir")) await test.operator.mkdir(test.path(`d${at}`));
        await test.putFiles(`d${at}/${name}`);
        for (const type of [undefined, "directory"] as const) {
          const error = await errorOf(remove(test, `d${at}`, type));
          await test.demandKept("a remove of its directory", `d${at}/${name}`);
          demand(
            error?.code === "NotEmpty" || !test.has("operationMkDir"),
            `a remove of a full directory ${error ? `failed with ${error.code}` : "succeeded"}, and should fail with NotEmpty`,
          );
        }
        // The caller's idea of the type may be out of date.
        await errorOf(remove(test, `d${at}`, "file"));
        await test.demandKept("a remove that took its directory for a file", `d${at}/${name}`);
      }
    },
  },
  {
    says: "with removesTrees, a remove of a full directory takes all of it or none of it",
    needs: [
      "removesTrees",
      "operationRemove",
      ["operationMkDir", "impliedDirectories"],
      "operationPut",
      "operationGet",
    ],
    async check(test) {
      const inside = ["d/file", "d/inner/file"];
      if (test.has("operationMkDir")) await test.operator.mkdir(test.path("d/inner"), { recursive: true });
      await test.putFiles("d2", ...inside);
      const request = { signal: test.signal, type: "directory" } as const;
      const error = await errorOf(test.endpoint.call("operationRemove", test.locate(test.path("d")), request));
      await test.demandKept("a remove of the directory beside it", "d2");
      if (error) {
        demand(error.code === "NotEmpty", `it failed with ${error.code} (${error.message}), and not NotEmpty`);
        return test.demandKept("a remove that failed", ...inside);
      }
      for (const name of inside) await demandCode(test.get(test.path(name)), "a get from the removed tree", "NotFound");
      await test.demandEntries("d2:file");
    },
  },
  {
    says: "with impliedDirectories, a put makes the directories above it",
    needs: ["impliedDirectories", "operationPut", "operationGet"],
    async check(test) {
      const names = ["a/file", "b/c/d/file", "b/e/file"];
      await test.putFiles(...names);
      await test.demandKept("puts below directories that were not made", ...names);
      await test.demandEntries("a:directory", "b:directory");
      for (const name of test.has(ANY_STAT) ? ["b", "b/c/d"] : []) {
        const { type } = await test.operator.stat(test.path(name));
        demand(type === "directory", `the directory "${name}" is described as a ${type}`);
      }
      if (!test.has("operationListChildren")) return;
      const below = await test.operator.listChildren(test.path("b"), { recursive: true, namesOnly: true });
      const got = below
        .map(({ name }) => name)
        .sort()
        .join(" ");
      demand(got === "c c/d c/d/file e e/file", `the tree below "b" is listed as "${got}"`);
    },
  },
];
