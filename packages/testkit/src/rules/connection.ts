import { posix } from "node:path";
import { hasCode, UrlError, withTimeout } from "@urlop/core";
import { chunksOf, noise } from "../data.ts";
import { demand, demandBytes, errorOf, eventually } from "../demand.ts";
import type { Rule } from "../rule.ts";
import { LOCK_WAIT_MS, type TestCase } from "../test-case.ts";
import { demandFileInfo, trySetting } from "./file-info.ts";

/** The most requests that are sent to one instance at once, whatever its `concurrency`. */
const MAX_AT_ONCE = 64;

/** How many of them must be under way together. It may queue the others, as SFTP does to spare a server's handles. */
const MIN_UNDER_WAY = 8;

/** Gives a function that holds its callers until `count` have come, or for a while after enough of them have. */
function barrier(count: number): () => Promise<void> {
  let waiting = 0;
  let open = (): void => {};
  const opened = new Promise<void>((resolve) => {
    open = resolve;
  });
  return () => {
    if (++waiting === count) open();
    else if (waiting === MIN_UNDER_WAY) void withTimeout(opened, LOCK_WAIT_MS).then(open);
    return opened;
  };
}

/** Sends each kind of request once. Other rules judge the answers. */
async function useEveryMethod(test: TestCase): Promise<void> {
  const { endpoint, operator, signal } = test;
  const { path } = await test.sample(1000);
  const location = test.locate(path);
  const requests = [
    () => operator.get(path),
    () => operator.get(test.path("missing")),
    () => operator.stat(path),
    () => operator.listChildren(posix.dirname(path)),
    () => endpoint.call("operationChecksum", location, { signal }),
    () => endpoint.call("operationRealPath", location, { signal }),
    () => endpoint.call("operationTimes", location.parent(), { signal, names: [location.name] }),
  ];
  // Without a put, the sample is the user's own file.
  const changes = [
    () => trySetting(test, path, { modified: new Date() }),
    () => operator.symlink(test.path("link"), location.name),
    () => operator.rename(path, test.path("renamed")),
    () => operator.remove(test.path(test.has("operationRename") ? "renamed" : "sample")),
  ];
  for (const send of test.has("operationPut") ? [...requests, ...changes] : requests) await errorOf(send());
}

const localRule: Rule = {
  says: "with local, no request goes over a network",
  needs: ["local"],
  async check({ spy }) {
    demand(
      !spy.resources.hasUsedNetwork,
      "it talked to a server; a server's links must not be trusted as local ones are",
    );
  },
};

const immediateRule: Rule = {
  says: "with immediate, no request waits or fails temporarily",
  needs: ["immediate"],
  async check({ spy }) {
    const { hasUsedNetwork, hasUsedOtherProcess } = spy.resources;
    demand(!hasUsedNetwork && !hasUsedOtherProcess, "it waited for a socket or a process, and would get no time-out");
    demand(!spy.temporaryFailure, `${spy.temporaryFailure}; it would get no retry`);
  },
};

/** The rules that are checked after every case, from what the spy saw during it. */
export const STANDING_RULES: readonly Rule[] = [localRule, immediateRule];

/** The rules for an instance's life, and for what it says of where its data is. */
export const connectionRules: Rule[] = [
  {
    says: "an idle connection does not keep the process alive, and a busy one does",
    needs: ["operationGet"],
    async check(test) {
      const { path } = await test.sample(10);
      await test.operator.get(path);
      await eventually(
        () =>
          test.spy.resources.referenced.length > 0 &&
          `it holds ${test.spy.resources.referenced.join(", ")} while idle; pass ref and unref on`,
      );
      await test.operator.get(path);
      demand(
        !test.spy.resources.isAwaitingRef,
        "a request ran with none of its sockets referenced, so the process could end under it; pass ref on",
      );
    },
  },
  {
    says: "a new instance connects and works after another has closed, and close, ref and unref do not fail",
    needs: [["connect", "close", "ref", "unref"], "operationGet"],
    async check(test) {
      const { path, bytes } = await test.sample(10);
      await test.get(path);
      await test.endpoint.blueprint.options.registry?.close();
      await eventually(() => test.spy.closing > 0 && "close has not ended");
      await test.demandFile(path, bytes, "on a new connection, the file");
      demand(!test.spy.lifecycleFailure, `${test.spy.lifecycleFailure}`);
    },
  },
  {
    says: "with concurrency, one instance takes that many requests at once, and keeps them apart",
    needs: ["concurrency", "operationGet"],
    async check(test) {
      const count = Math.max(1, Math.min(Math.floor(Number(test.traits.concurrency)) || 1, MAX_AT_ONCE));
      const { path } = await test.sample(1000);
      const sample = await test.raw.get(path);
      const canPut = test.has("operationPut");
      const work = test.raw.borrow(path, async (instance, request) => {
        const files = Array.from({ length: count }, (_, at) => ({
          own: canPut ? { ...request, path: `${request.path}-${at}` } : request,
          bytes: canPut ? noise(70_000 + at, `${at}`) : sample,
        }));
        const [allPutting, allGetting] = [barrier(count), barrier(count)];
        const put = async ({ own, bytes }: (typeof files)[number]): Promise<void> => {
          async function* data(): AsyncGenerator<Uint8Array> {
            yield* chunksOf(bytes.subarray(0, 1000));
            await allPutting();
            yield* chunksOf(bytes.subarray(1000));
          }
          await instance.operationPut({ ...own, data: data(), size: bytes.length });
          request.heartbeat?.();
        };
        const get = async ({ own, bytes }: (typeof files)[number]): Promise<void> => {
          const chunks: Buffer[] = [];
          for await (const chunk of instance.operationGet(own))
            if (chunks.push(Buffer.from(chunk)) === 1) await allGetting();
          demandBytes(Buffer.concat(chunks), bytes, `one of ${count} files that were moved at once`);
          request.heartbeat?.();
        };
        const stat = async ({ own, bytes }: (typeof files)[number]): Promise<void> =>
          demandFileInfo(test, await instance.operationStat(own), bytes.length);
        if (canPut) await Promise.all(files.map(put));
        await Promise.all(files.map(get));
        if (test.has("operationStat")) await Promise.all(files.map(stat));
      });
      // With the trait immediate, nothing else would time out.
      const stuck = new UrlError("Timeout", "timed out");
      await withTimeout(work, test.requestTimeout * 2, stuck).catch((error: unknown) => {
        demand(
          !hasCode(error, "Timeout"),
          `it did not begin ${Math.min(count, MIN_UNDER_WAY)} requests at once; some waited for others to end`,
        );
        throw error;
      });
    },
  },
  {
    says: localRule.says,
    needs: ["local", "operationGet"],
    async check(test) {
      await useEveryMethod(test);
      await localRule.check(test);
    },
  },
  {
    says: immediateRule.says,
    needs: ["immediate", "operationGet"],
    async check(test) {
      await useEveryMethod(test);
      await immediateRule.check(test);
      const { waitedForTimer } = test.spy.resources;
      demand(!waitedForTimer, `${waitedForTimer} waited for a timer`);
    },
  },
];
