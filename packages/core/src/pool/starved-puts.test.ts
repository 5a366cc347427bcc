import { once } from "node:events";
import { buffer } from "node:stream/consumers";
import { finished, pipeline } from "node:stream/promises";
import { expect, it } from "vitest";
import { failure, gate, operatorAt } from "../../../../test/support/library.ts";
import { startScriptedFtp } from "../../../../test/support/scripted-ftp.ts";
import { noise, readTree } from "../../../../test/support/trees.ts";

/** An operator on an FTP server, and a promise that an upload of its has a connection. */
async function start(options) {
  const server = await startScriptedFtp({ files: { a: "a", large: noise(20_000_000) } });
  const [operator, sending] = [operatorAt(server.url, options), gate()];
  operator.progress$.subscribe(({ operation }) => operation.type === "put" && sending.open());
  return { operator, root: server.root, isSending: sending.opened };
}

it("fails a request that an upload waits for, when uploads hold every connection", async () => {
  const { operator, root, isSending } = await start({ connections: 1, timeout: 2000 });
  async function* source() {
    yield "header";
    await isSending;
    yield await operator.getText("a");
  }
  expect(await failure(pipeline(source, operator.write("b")))).toMatchObject({
    code: "LimitExceeded",
    message: expect.stringContaining("the setting connections"),
  });
  expect([await operator.getText("a"), readTree(root).b]).toEqual(["a", undefined]);
});

it("drains a paused read that shares the connections with an idle upload", async () => {
  const { operator, isSending } = await start({ connections: 2 });
  const writing = operator.write("b");
  writing.write("header");
  await isSending;
  const reading = operator.read("large");
  await once(reading, "readable");
  await finished(writing.end(await operator.getText("a")));
  expect([await operator.getText("b"), (await buffer(reading)).length]).toEqual(["headera", 20_000_000]);
});
