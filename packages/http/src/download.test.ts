import { buffer } from "node:stream/consumers";
import { gzipSync } from "node:zlib";
import { copy } from "urlop";
import { describe, expect, it } from "vitest";
import { LAST_MODIFIED, sendFile, startHttp } from "../../../test/support/http.ts";
import { operatorAt, record, testRegistry } from "../../../test/support/library.ts";
import { noise, readTree, scratch, summarise } from "../../../test/support/trees.ts";

const [bytes, other] = [noise(200_000), noise(200_000, "other")];

async function fetched(url) {
  const folder = scratch();
  await copy(`${url}/a`, folder, { registry: testRegistry() });
  return readTree(folder);
}

describe("a download that is cut", () => {
  /** The first GET is cut, and `later` answers from then on. */
  async function cutOnce(later, headers = {}) {
    let isCut = false;
    const server = await startHttp((heard, response) => {
      if (isCut) return later(heard, response);
      isCut = heard.method === "GET";
      sendFile(heard, response, bytes, { cutAt: 50_000, headers });
    });
    return {
      tree: await fetched(server.url),
      ranges: server.heard.map(({ headers }) => headers.range).filter(Boolean),
    };
  }
  const asking = (heard, range) => ({ ...heard, headers: { range: heard.headers.range && range } });

  it("goes on from where it was", async () => {
    expect(await cutOnce((heard, response) => sendFile(heard, response, bytes))).toEqual({
      tree: { a: summarise(bytes) },
      ranges: ["bytes=50000-"],
    });
  });

  it.each([
    ["ignores the range", () => undefined],
    ["starts before it", () => "bytes=4096-"],
    ["starts after it", () => "bytes=60000-"],
    ["sends only some of it", (range) => `${range}${Number(range?.slice(6, -1)) + 40_000}`],
  ])("is whole though the server %s", async (_, rewrite) => {
    const { tree } = await cutOnce((heard, response) =>
      sendFile(asking(heard, rewrite(heard.headers.range)), response, bytes),
    );
    expect(tree).toEqual({ a: summarise(bytes) });
  });

  it.each([{ ETag: '"two"' }, { "Last-Modified": "Wed, 02 Mar 2022 10:00:00 GMT" }])(
    "is not spliced with a version whose %j shows only in the 206",
    async (headers) => {
      let isChanged = false;
      const { tree } = await cutOnce((heard, response) => {
        isChanged ||= heard.method === "GET";
        sendFile(heard, response, isChanged ? other : bytes, { headers: isChanged ? headers : {} });
      });
      expect(tree).toEqual({ a: summarise(other) });
    },
  );

  it("starts again where nothing tells one version from another", async () => {
    const headers = { ETag: "", "Last-Modified": "" };
    expect(await cutOnce((heard, response) => sendFile(heard, response, other, { headers }), headers)).toEqual({
      tree: { a: summarise(other) },
      ranges: [],
    });
  });
});

it("says in the log why it starts again", async () => {
  let gets = 0;
  const { url } = await startHttp((heard, response) => {
    if (heard.method === "GET") gets++;
    sendFile(
      heard,
      response,
      bytes,
      gets < 2 ? { cutAt: 50_000, headers: { ETag: '"1"' } } : { headers: { ETag: '"2"' } },
    );
  });
  const registry = testRegistry();
  const log = record(registry.log$);
  await copy(`${url}/a`, scratch(), { registry });
  expect(log.map(({ message }) => message)).toContainEqual(
    expect.stringMatching(/^starting .*a again from its first byte: .*its version was 1, and is 2$/),
  );
});

it("cuts a range itself out of a server's whole response", async () => {
  const { url } = await startHttp((_, response) => response.end("0123456789"));
  expect(`${await buffer(operatorAt(url).read("a", { offset: 3, length: 4 }))}`).toBe("3456");
});

it.each(["as it is stored", "on the way"])("keeps a file compressed that the server compresses %s", async (when) => {
  const packed = gzipSync("text ".repeat(1000));
  const { url, heard } = await startHttp((each, response) => {
    if (when === "as it is stored")
      return sendFile(each, response, packed, { headers: { "Content-Encoding": "gzip" } });
    if (each.method === "HEAD") return sendFile(each, response, Buffer.alloc(5000));
    response.writeHead(200, { "Content-Encoding": "gzip", "Last-Modified": LAST_MODIFIED }).end(packed);
  });
  expect([await fetched(url), heard[0].headers["accept-encoding"]]).toEqual([{ a: summarise(packed) }, "identity"]);
});

it("takes a page that has a new time on each request", async () => {
  let time = 0;
  const { url } = await startHttp((_, response) =>
    response.writeHead(200, { "Last-Modified": new Date(5000 * time++).toUTCString() }).end("made"),
  );
  expect(await fetched(url)).toEqual({ a: "made" });
});
