import { ignoreErrors, type PutReceipt, UrlError } from "@urlop/core";
import { noise } from "../data.ts";
import { demand, demandBytes, errorOf } from "../demand.ts";
import { ANY_STAT, type Need, type Rule, Unobservable } from "../rule.ts";
import type { TestCase } from "../test-case.ts";
import { demandFileInfo, demandTime } from "./file-info.ts";

const NEEDS: Need[] = ["directCopy", "operationOffer", "operationAccept", "operationPut", "operationGet"];
const MODIFIED = new Date("2011-12-13T14:15:16Z");

/** Copies as a transfer does. It gives the receipt, or nothing if either end answers `Unsupported`. */
async function copyDirectly(test: TestCase, from: string, to: string): Promise<PutReceipt | undefined> {
  const { endpoint, observer, signal } = test;
  const expected = await test.operator.stat(from).catch(ignoreErrors("NotFound", "Unsupported"));
  let isAccepted = false;
  const use = async (offer: unknown): Promise<unknown> => {
    const receipt = await observer.call("operationAccept", test.locate(to), {
      signal,
      offer,
      expected,
      modified: MODIFIED,
    });
    isAccepted = true;
    return receipt;
  };
  const offering = endpoint.call("operationOffer", test.locate(from), { signal, use });
  const receipt = await offering.then((answer): PutReceipt => Object(answer), ignoreErrors("Unsupported"));
  demand(!receipt || isAccepted, "the offer succeeded before the target had accepted the file; await use");
  return receipt;
}

/** The rules for a copy between two ends of one kind. */
export const directCopyRules: Rule[] = [
  {
    says: "with directCopy, a protocol that reads can offer, and one that writes can accept",
    needs: ["directCopy"],
    async check(test) {
      demand(!test.has("operationGet") || test.has("operationOffer"), "it has no operationOffer");
      demand(!test.has("operationPut") || test.has("operationAccept"), "it has no operationAccept");
    },
  },
  {
    says: "a direct copy stores a file of its own with the same bytes, and leaves the source",
    needs: NEEDS,
    async check(test) {
      const [from, to] = [test.path("from"), test.path("to")];
      // Each copy but the first replaces a longer file.
      for (const [at, size] of [Math.min(test.largeSize, 2_500_000), 100, 0].entries()) {
        const bytes = noise(size, `${size}`);
        await test.put(from, bytes);
        const receipt = await copyDirectly(test, from, to);
        await test.demandFile(from, bytes, "after a direct copy, the source");
        if (!receipt && at === 0) throw new Unobservable("the server refuses direct copies");
        if (!receipt) continue;
        const stored = await test.raw.get(from);
        demandBytes(await test.raw.get(to), stored, "the copy");
        demandFileInfo(test, { name: "", type: "file", size: receipt.storedSize }, stored.length);
        if (receipt.keptModified && test.has(ANY_STAT))
          demandTime(test, await test.operator.stat(to), MODIFIED, "with keptModified, the copy's time");
        await test.put(from, "changed");
        demandBytes(await test.raw.get(to), stored, "after its source was replaced, the copy");
      }
    },
  },
  {
    says: "a direct copy fails if the source is missing, or if the target fails",
    needs: NEEDS,
    async check(test) {
      const { endpoint, signal } = test;
      await test.putFiles("from");
      const use = (): Promise<never> => Promise.reject(new UrlError("PermissionDenied", "the target refused"));
      const offer = endpoint.call("operationOffer", test.locate(test.path("from")), { signal, use });
      demand(await errorOf(offer), "the offer succeeded although use failed; let that error through");
      await test.demandKept("a direct copy that failed", "from");
      const receipt = await copyDirectly(test, test.path("missing"), test.path("to")).catch((error: unknown) => {
        if (!(error instanceof UrlError)) throw error;
      });
      demand(!receipt, "a direct copy of a missing file succeeded");
    },
  },
];
