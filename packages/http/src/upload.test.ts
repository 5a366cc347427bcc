import { Readable } from "node:stream";
import { copy, move } from "urlop";
import { describe, expect, it } from "vitest";
import { sendFile, startHttp } from "../../../test/support/http.ts";
import { codeOf, operatorAt, testRegistry } from "../../../test/support/library.ts";
import { noise, readTree, scratch, writeTree } from "../../../test/support/trees.ts";

describe("an upload", () => {
  async function store(keep = (body) => body) {
    const stored = new Map();
    const server = await startHttp(async (heard, response) => {
      if (heard.url === "/moved")
        return response
          .writeHead(307, { Location: "/a" })
          .end(heard.method === "PUT" ? await heard.body().then(() => "") : "");
      if (heard.method === "PUT")
        return stored.set(heard.url, keep(await heard.body())) && response.writeHead(201).end();
      return stored.has(heard.url) ? sendFile(heard, response, stored.get(heard.url)) : response.writeHead(404).end();
    });
    return { ...server, stored };
  }

  it.each([0, 10, 2_500_000])("has its length though it is a stream of %i bytes", async (size) => {
    const { url, heard, stored } = await store();
    await operatorAt(url).put("a", Readable.from([noise(size)]));
    expect([heard[0].headers["content-length"], stored.get("/a").equals(noise(size))]).toEqual([`${size}`, true]);
  });

  it("is not repeated after a 409 from a server that does not speak WebDAV", async () => {
    const { url, heard } = await startHttp(({ method }, response) =>
      response.writeHead(method === "PUT" ? 409 : 404).end(),
    );
    await expect(operatorAt(url).put("a/b", "text")).rejects.toMatchObject({ detail: "409 Conflict" });
    expect(heard.map(({ method }) => method).filter((method) => /PUT|MKCOL/.test(method))).toEqual(["PUT"]);
  });

  it("fails if the server says yes and stores nothing", async () => {
    const { url } = await store(() => Buffer.alloc(0));
    expect(
      await codeOf(copy(`${writeTree(scratch(), { a: "text" })}/a`, `${url}/a`, { registry: testRegistry() })),
    ).toBe("Integrity");
  });

  it.each([
    [
      "sends it on to a login page",
      ({ url }, response) =>
        response.writeHead(url === "/in" ? 200 : 302, { Location: "/in", "Content-Type": "text/html" }).end("page"),
    ],
    ["does not show it afterwards", ({ method }, response) => response.writeHead(method === "PUT" ? 200 : 404).end()],
  ])("is not taken for a move where the server %s", async (_, script) => {
    const [{ url }, from] = [await startHttp(script), writeTree(scratch(), { a: "text" })];
    expect([await codeOf(move(`${from}/a`, `${url}/a`, { registry: testRegistry() })), readTree(from)]).toEqual([
      "Failed",
      { a: "text" },
    ]);
  });

  it("follows a redirect that comes only after a large body", async () => {
    const { url, stored } = await store();
    await copy(`${writeTree(scratch(), { a: noise(2_000_000) })}/a`, `${url}/moved`, { registry: testRegistry() });
    expect(stored.get("/a").equals(noise(2_000_000))).toBe(true);
  });

  it("is never completed when its source turns out longer than it said", async () => {
    const { url, stored } = await store();
    const registry = testRegistry().register("liar", () => ({
      operationStat: async () => ({ name: "", type: "file", size: 2_000_000 }),
      operationGet: () => Readable.from([noise(2_000_000), noise(1)]),
    }));
    expect([await codeOf(copy("liar:/a", `${url}/a`, { registry })), stored.size]).toEqual(["Integrity", 0]);
  });

  it("gives the server's reason when that refuses it midway and stops reading", async () => {
    const { url } = await startHttp((_, response) => response.writeHead(413, { "Content-Length": 0 }).flushHeaders());
    expect(await codeOf(operatorAt(url).put("a", Buffer.alloc(30_000_000)))).toBe("LimitExceeded");
  });
});
