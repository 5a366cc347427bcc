import fs from "node:fs";
import { copy, move } from "urlop";
import { expect, it } from "vitest";
import { codeOf, gate, never, testRegistry } from "../../../test/support/library.ts";
import { startScriptedFtp } from "../../../test/support/scripted-ftp.ts";
import { noise, readTree, scratch, setTime, writeTree } from "../../../test/support/trees.ts";

/** A registry in which `change` can alter the local protocol. */
const altered = (change) => ({
  registry: testRegistry().use((protocol, { url }) =>
    url.protocol === "file:" ? { ...protocol, ...change(protocol) } : protocol,
  ),
});

it("catches a plugin that stores less than it was given", async () => {
  const root = writeTree(scratch(), { from: "new data", to: "old" });
  const options = altered((inner) => ({
    operationPut: (request) => inner.operationPut(request).then(() => fs.truncateSync(request.path, 3)),
  }));
  expect([await codeOf(copy(`${root}/from`, `${root}/to`, options)), readTree(root)]).toEqual([
    "Integrity",
    { from: "new data", to: "old" },
  ]);
});

it("fails a file that keeps changing, or takes its start if it is known to grow", async () => {
  const root = writeTree(scratch(), { log: "start" });
  const options = altered((inner) => ({
    operationGet: (request) => {
      fs.appendFileSync(`${root}/log`, "+");
      return inner.operationGet(request);
    },
  }));
  expect([await codeOf(copy(`${root}/log`, `${root}/copy`, options)), fs.readdirSync(root)]).toEqual([
    "Integrity",
    ["log"],
  ]);
  const before = readTree(root).log;
  await copy(`${root}/log`, `${root}/copy`, { ...options, growing: true });
  expect(readTree(root).copy).toBe(before);
});

it("starts again when the source is rewritten at the same size meanwhile", async () => {
  const root = writeTree(scratch(), { from: noise(600_000, "one") });
  setTime(`${root}/from`, "2020-01-01");
  let isRewritten = false;
  const options = altered((inner) => ({
    async *operationGet(request) {
      for await (const chunk of inner.operationGet(request)) {
        yield chunk;
        if (!isRewritten) fs.writeFileSync(`${root}/from`, noise(600_000, "two"));
        isRewritten = true;
      }
    },
  }));
  await copy(`${root}/from`, `${root}/to`, options);
  expect(readTree(root)).toEqual({ from: readTree(root).from, to: readTree(root).from });
});

it("goes by the listing's size where the server has no SIZE", async () => {
  const server = await startScriptedFtp({
    files: { "d/a": "0123456789" },
    on: { SIZE: "550 No", RETR: (session) => session.send("01234") },
  });
  const local = scratch();
  for (const path of ["d/a", "d/."])
    expect(await codeOf(move(`${server.url}/${path}`, local, { registry: testRegistry() }))).toBe("Integrity");
  expect([
    await codeOf(copy(`${server.url}/d/a`, local, { registry: testRegistry() })),
    readTree(local),
    server.sent("DELE"),
  ]).toEqual(["Integrity", {}, []]);
});

it("is not spoilt by a second run that starts on the same partial", async () => {
  const root = writeTree(scratch(), { from: noise(900_000) });
  const [secondIsReady, firstIsMidway, secondHasOpened] = [gate(), gate(), gate()];
  const second = copy(
    `${root}/from`,
    `${root}/to`,
    altered((inner) => ({
      async operationPut(request) {
        secondIsReady.open();
        await firstIsMidway.opened;
        await inner.operationPut({
          ...request,
          data: { [Symbol.asyncIterator]: () => ({ next: () => secondHasOpened.open() ?? never() }) },
        });
      },
    })),
  );
  await secondIsReady.opened;
  async function* pausing(data) {
    for await (const chunk of data) {
      yield chunk;
      firstIsMidway.open();
      await secondHasOpened.opened;
    }
  }
  await copy(
    `${root}/from`,
    `${root}/to`,
    altered((inner) => ({
      operationPut: (request) => inner.operationPut({ ...request, data: pausing(request.data) }),
    })),
  );
  second.stop();
  expect(readTree(root).to).toBe(readTree(root).from);
});
