import { posix } from "node:path";
import { ignoreErrors, partialName, readListingPatiently } from "@urlop/core";
import { demand, errorOf } from "../demand.ts";
import type { Rule } from "../rule.ts";
import type { TestCase } from "../test-case.ts";
import { demandFileInfo } from "./file-info.ts";

export const AWKWARD_NAMES = [
  "two  spaces",
  " leading",
  "trailing ",
  ".dot",
  "-rf",
  "~",
  "a#b?c",
  "100%",
  "%41",
  "a+b&c=d",
  "[a]*{b}",
  "it's",
  'quo"te',
  "semi;colon",
  "arrow -> x",
  "back\\slash",
  "ünï çödé 日本語 🙂",
  "n".repeat(200),
];

/** Names that a store might take for one, by replacing, dropping, decoding or cutting off characters. */
const LOOKALIKES = [
  ...["a b", "a  b", "a_b", "a-b", "a+b", "a%20b", "a:b", "a?b", "a*b", "ab", "ab ", "ab.", "a日b", "a本b"],
  ...["1", "2"].map((end) => "n".repeat(199) + end),
];

/** Two spellings that many disks take for one name. The framework allows for that, if the first is kept. */
const SPELLINGS = [
  ["Upper", "upper"],
  ["lower", "LOWER"],
  ["compos\u00e9", "compose\u0301"],
  ["de\u0301composed", "d\u00e9composed"],
] as const;

/** More entries than the 1,000 that are a common page size. */
const PAST_A_PAGE = 1100;
const BATCH = 120;

/** The listed names, or nothing if the listing says that it may be incomplete. */
async function namesIfWhole(test: TestCase): Promise<string[] | undefined> {
  let isWhole = true;
  const entries = await test
    .entries(() => {
      isWhole = false;
    })
    .catch(ignoreErrors("Parse"));
  return isWhole ? entries?.map(({ name }) => name) : undefined;
}

/** The core's rules for names and listings. */
export const nameRules: Rule[] = [
  {
    says: "an awkward name is kept as it is",
    needs: ["operationPut", "operationGet"],
    async check(test) {
      const names = AWKWARD_NAMES.filter((name) => test.canHold(name));
      await test.putFiles(...names);
      await test.demandKept("the puts", ...names);
      const listed = test.has("operationListChildren") ? await namesIfWhole(test) : undefined;
      const lost = names.filter((name) => listed && !listed.includes(name));
      demand(
        lost.length === 0,
        `the listing lacks ${JSON.stringify(lost)}; if the store cannot hold them, say so with canHold`,
      );
    },
  },
  {
    says: "two different names are never stored as one in silence",
    needs: ["operationPut", "operationGet"],
    async check(test) {
      const stored: string[] = [];
      for (const name of LOOKALIKES) if (test.canHold(name) && !(await errorOf(test.putFiles(name)))) stored.push(name);
      await test.demandKept("puts under similar names", ...stored);
      for (const [first, second] of SPELLINGS) {
        if (!test.canHold(first) || !test.canHold(second) || (await errorOf(test.putFiles(first)))) continue;
        const before = test.has("operationListChildren") ? await namesIfWhole(test) : undefined;
        demand(before?.includes(first) ?? true, `"${first}" is not listed in the spelling that it was given`);
        const isFolded = !(await errorOf(test.get(test.path(second))));
        if (isFolded || (await errorOf(test.putFiles(second)))) continue;
        await test.demandKept("a put under another spelling", first, second);
      }
    },
  },
  {
    says: "a listing and a stat give a file's true size, or none",
    needs: ["operationListChildren", "operationGet"],
    async check(test) {
      for (const size of test.has("operationPut") ? [1234, 0, 70_001] : [0]) {
        const { path, bytes } = await test.sample(size);
        const siblings = path === "" ? [] : await test.operator.listChildren(posix.dirname(path), { namesOnly: true });
        const listed = siblings.filter(({ name }) => name === posix.basename(path));
        demand(path === "" || listed.length === 1, `the file is in its directory's listing ${listed.length} times`);
        for (const info of [...listed, await test.operator.stat(path)]) demandFileInfo(test, info, bytes.length);
      }
    },
  },
  {
    says: "a listing has every entry once, however many there are, or says that it may not",
    needs: ["operationListChildren", "operationPut"],
    async check(test) {
      const names: string[] = [];
      // A server, or a slow store, gets fewer files, so that the case ends in time.
      const deadline = Date.now() + test.requestTimeout;
      do {
        const batch = Array.from({ length: BATCH }, (_, at) => `${names.length + at}`);
        for (let at = 0; at < BATCH; at += 8)
          await Promise.all(batch.slice(at, at + 8).map((name) => test.putFiles(name)));
        names.push(...batch);
      } while (names.length < PAST_A_PAGE && !test.spy.resources.hasUsedNetwork && Date.now() < deadline);
      const listed = await namesIfWhole(test);
      demand(
        !listed || listed.sort().join() === names.sort().join(),
        `${names.length} files are listed as ${listed?.length} entries, with ${new Set(listed).size} different names`,
      );
    },
  },
  {
    says: "a listing shows partials, and each name that the request wants",
    needs: ["operationListChildren", "operationPut"],
    async check(test) {
      const names = ["a", "b", partialName("a")].filter((name) => test.canHold(name));
      await test.putFiles(...names);
      for (const name of names) {
        const location = test.locate(test.path(name));
        const wants = (each: string): boolean => each === location.name;
        const { entries, error, doubt } = await readListingPatiently(
          test.endpoint,
          location.parent(),
          test.signal,
          wants,
        );
        demand(entries.length === 1 || error || doubt, `a listing that wants "${name}" has it ${entries.length} times`);
      }
    },
  },
];
