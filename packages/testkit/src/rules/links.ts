import { posix } from "node:path";
import { ignoreErrors, Location } from "@urlop/core";
import { collect } from "../data.ts";
import { demand, demandBytes } from "../demand.ts";
import { ANY_STAT, type Rule } from "../rule.ts";
import type { TestCase } from "../test-case.ts";

/** Makes a link beside its target, and gives the target as it was spelt. */
async function link(test: TestCase, name: string, target: string): Promise<string> {
  const spelt = posix.basename(test.path(target));
  await test.operator.symlink(test.path(name), spelt);
  return spelt;
}

function realPathOf(test: TestCase, path: string): Promise<string | undefined> {
  return test.endpoint
    .call("operationRealPath", test.locate(path), { signal: test.signal })
    .catch(ignoreErrors("Unsupported"));
}

/** The rules for symbolic links. */
export const linkRules: Rule[] = [
  {
    says: "a link shows its target as it was given, and is followed only on request",
    needs: ["operationSymlink", "operationPut", ANY_STAT],
    async check(test) {
      await test.putFiles("file");
      const targets = { link: await link(test, "link", "file"), dangling: await link(test, "dangling", "missing") };
      const listed = test.has("operationListChildren") ? await test.entries() : [];
      for (const [name, target] of Object.entries(targets)) {
        const { type, linkTarget } = await test.operator.stat(test.path(name));
        demand(
          type === "symlink" && linkTarget === target,
          `a link to ${target} is described as a ${type} to ${linkTarget}`,
        );
        const { linkTarget: shown = target } = listed.find((each) => each.name === name) ?? {};
        demand(shown === target, `a link to ${target} is listed as one to ${shown}`);
      }
      await test.demandEntries("file:file", "link:symlink", "dangling:symlink");
      if (!test.has("operationStat")) return;
      const { type } = await test.operator.stat(test.path("link"), { followLinks: true });
      demand(type === "file", `the link leads to a ${type}`);
    },
  },
  {
    says: "a link is removed, renamed and replaced alone, and its target stays",
    needs: ["operationSymlink", ["operationRemove", "operationRename"], "operationPut", "operationGet"],
    async check(test) {
      const { endpoint, operator, signal } = test;
      const hasDirectories = test.has("operationMkDir");
      if (hasDirectories) await operator.mkdir(test.path("d"));
      const files = hasDirectories ? ["file", "d/inner"] : ["file"];
      await test.putFiles(...files);
      const left = hasDirectories ? ["file:file", "d:directory"] : ["file:file"];
      for (const target of test.has("operationRemove") ? ["file", "d", "missing"] : []) {
        for (const type of [undefined, "symlink"] as const) {
          await link(test, "link", target);
          await endpoint.call("operationRemove", test.locate(test.path("link")), { signal, type });
          await test.demandKept(`a remove of a link to "${target}"`, ...files);
          await test.demandEntries(...left);
        }
      }
      if (!test.has("operationRename")) return;
      await link(test, "link", "file");
      await operator.rename(test.path("link"), test.path("moved"));
      await test.demandEntries(...left, "moved:symlink");
      await test.putFiles("other");
      await operator.rename(test.path("other"), test.path("moved"));
      await test.demandKept("a rename over a link to it", "file");
    },
  },
  {
    says: "a real path is absolute, and leads to the same file",
    needs: ["operationRealPath", "operationGet"],
    async check(test) {
      const { path, bytes } = await test.sample(100);
      const real = await realPathOf(test, path);
      if (real === undefined) return;
      demand(real.startsWith("/"), `the real path ${JSON.stringify(real)} is not absolute`);
      const location = new Location(test.endpoint.location.origin, real);
      demandBytes(await collect(test.endpoint.get(location, { signal: test.signal })), bytes, `the file at ${real}`);
    },
  },
  {
    says: "a real path has every link resolved",
    needs: ["operationRealPath", "operationSymlink", "operationPut"],
    async check(test) {
      const pairs = [
        ["link", "file"],
        ["chain", "file"],
      ];
      await test.putFiles("file");
      await link(test, "link", "file");
      await link(test, "chain", "link");
      if (test.has("operationMkDir")) {
        await test.operator.mkdir(test.path("d/inner"), { recursive: true });
        await link(test, "way", "d");
        pairs.push(["way", "d"], ["way/inner", "d/inner"]);
      }
      for (const [name = "", target = ""] of pairs) {
        const [got, wanted] = [await realPathOf(test, test.path(name)), await realPathOf(test, test.path(target))];
        demand(got === wanted, `the real path of "${name}" is ${got}, and that of what it leads to is ${wanted}`);
      }
    },
  },
];
