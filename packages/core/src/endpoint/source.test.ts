import { once } from "node:events";
import http from "node:http";
import http2 from "node:http2";
import { text } from "node:stream/consumers";
import { expect, it, onTestFinished, vi } from "vitest";
import { codeOf, gate, operatorAt } from "../../../../test/support/library.ts";
import { startTrustedStub } from "../../../../test/support/sftp-stub.ts";
import { noise, readTree, scratch, writeTree } from "../../../../test/support/trees.ts";

async function serve(server) {
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close().closeAllConnections?.());
  return `http://127.0.0.1:${server.address().port}`;
}

it.each([
  ["before it reads anything", "missing/a", {}, "NotFound"],
  ["in the middle", "a", { dropAfterBytes: 300_000 }, "Connection"],
])("lets a route answer, and keep its socket, when a put of the request fails %s", async (_, path, faults, code) => {
  const { stub, settings } = await startTrustedStub({ faults });
  const operator = operatorAt(stub.url, settings);
  const server = http.createServer(async (request, response) => {
    response.end(
      await operator.put(request.url, request).then(
        () => "stored",
        (error) => error.code,
      ),
    );
  });
  const [url, sockets] = [await serve(server), []];
  server.on("connection", (socket) => sockets.push(socket));
  const agent = new http.Agent({ keepAlive: true, maxSockets: 1 });
  const send = async (name) => {
    const request = http.request(`${url}/${name}`, { method: "PUT", agent }).end(noise(5_000_000));
    return text((await once(request, "response"))[0]);
  };
  expect([await send(path), await send("b"), sockets.length]).toEqual([code, "stored", 1]);
  expect(stub.volume.readFileSync("/b").equals(noise(5_000_000))).toBe(true);
});

it("refuses a second put of a request, whose start is gone", async () => {
  const root = scratch();
  const operator = operatorAt(root);
  const url = await serve(
    http.createServer(async (request, response) =>
      response.end(`${await codeOf(operator.put("missing/a", request))} ${await codeOf(operator.put("a", request))}`),
    ),
  );
  const response = await fetch(url, { method: "PUT", body: noise(3_000_000) });
  expect([await response.text(), readTree(root)]).toEqual(["NotFound Failed", {}]);
});

it.each([
  ["HTTP/1", http, (url) => http.request(url, { method: "PUT" }), (request) => request.destroy()],
  [
    "HTTP/2",
    http2,
    (url) => {
      const session = http2.connect(url);
      onTestFinished(() => session.destroy());
      return session.request({ ":method": "PUT" });
    },
    (request) => request.destroy(new Error("given up")),
  ],
])("keeps the old file when an %s client gives up", async (_, module, start, giveUp) => {
  const root = writeTree(scratch(), { a: "old" });
  const [operator, begun, outcome] = [operatorAt(root), gate(), gate()];
  operator.progress$.subscribe(() => begun.open());
  const url = await serve(
    module.createServer((request) =>
      operator
        .put("a", request)
        .then(
          () => "stored",
          ({ message }) => message,
        )
        .then(outcome.open),
    ),
  );
  const request = start(url).on("error", () => {});
  request.write("the start");
  await begun.opened;
  giveUp(request);
  expect([await outcome.opened, readTree(root)]).toEqual([expect.stringContaining("could not read"), { a: "old" }]);
});

it("cancels a web stream whose put is stopped in the middle of a read", async () => {
  const [cancel, reading] = [vi.fn(), gate()];
  const operation = operatorAt(scratch()).put(
    "a",
    new ReadableStream({ pull: reading.open, cancel }, { highWaterMark: 0 }),
  );
  await reading.opened;
  operation.stop();
  expect([await codeOf(operation), cancel.mock.calls.length]).toEqual(["Stopped", 1]);
});

it("keeps the old file when it is given a generator or a web stream that is spent", async () => {
  const root = writeTree(scratch(), { a: "good" });
  const operator = operatorAt(root);
  const generator = (async function* () {
    yield "new";
  })();
  expect(await codeOf(operator.put("missing/a", generator))).toBe("NotFound");
  const [read, cancelled, begun] = [1, 2, 3].map(() => ReadableStream.from(["head", "rest"]));
  await text(read);
  await cancelled.cancel();
  for (const data of [generator, read, cancelled]) expect(await codeOf(operator.put("a", data))).toBe("Failed");
  for await (const _ of begun.values({ preventCancel: true })) break;
  await operator.put("b", begun);
  expect(readTree(root)).toEqual({ a: "good", b: "rest" });
});
