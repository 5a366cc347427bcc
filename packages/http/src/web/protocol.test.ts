import * as fs from "node:fs";
import { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { gzipSync } from "node:zlib";
import { copy, move, sync } from "urlop";
import { describe, expect, it } from "vitest";
import { LAST_MODIFIED, sendFile, startHttp } from "../../../../test/support/http.ts";
import { codeOf, failure, namesOf, operatorAt, testRegistry } from "../../../../test/support/library.ts";
import { noise, readTree, scratch, summarise, writeTree } from "../../../../test/support/trees.ts";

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

it("cuts a range itself out of a server's whole answer", async () => {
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

describe("an index page", () => {
  const index = (...hrefs) =>
    `<html><title>Index of it</title>${hrefs.map((href) => `<a href="${href}">x</a>`).join("")}</html>`;
  const site = (pages) =>
    startHttp((heard, response) => {
      const page = pages[heard.url] ?? (pages[`${heard.url}/`] && { to: `${heard.url}/` });
      if (page?.to) response.writeHead(302, { Location: page.to }).end();
      else if (page === undefined) response.writeHead(404).end();
      else
        sendFile(heard, response, Buffer.from(page), {
          headers: { "Content-Type": heard.url.endsWith("/") ? "text/html" : "text/plain" },
        });
    });

  it("lists only its own children, however they are spelt", async () => {
    const strangers = [
      "../",
      "/",
      "?C=N;O=D",
      "#top",
      "../up",
      "%2e%2e/up",
      "//elsewhere/d/x",
      "mailto:a@b",
      "deep/er",
      "get?id=1",
      "/dd/x",
    ];
    const pages = {};
    const { url } = await site(pages);
    pages["/d/"] = index(...strangers, "a%20b", "./c:d", "/d/e/", `${url}/d/f&amp;g`, "h/?C=M;O=A", "a b", "%FF", "ü");
    expect(await namesOf(operatorAt(`${url}/d`).listChildren("", { namesOnly: true }))).toEqual([
      "a b",
      "c:d",
      "e",
      "f&g",
      "h",
      "ü",
      "\udcff",
    ]);
  });

  it.each([
    ["a name that would lead out", { "/d/": index("a", "..%2Fevil") }],
    ["a page that someone wrote", { "/d/": '<h1>Welcome</h1><a href="a">Our brochure</a>' }],
    ["prose round links that are named", { "/d/": '<p>Download <a href="a">a</a></p>' }],
    ["a second page", { "/d/": index("a", "?page=2") }],
    ["a file behind a query", { "/d/": index("a", "extra?download=1") }],
    ["no end", { "/d/": index("a").slice(0, -7) }],
    [
      "a file that redirects to a login",
      { "/d/": index("a", "extra"), "/d/extra": { to: "/d/login/" }, "/d/login/": "Log in" },
    ],
    [
      "a directory that redirects above the start",
      { "/d/": index("a", "sub/"), "/d/sub/": { to: "/" }, "/": index("secret") },
    ],
    ["a directory that redirects to its parent", { "/d/": index("a", "sub/"), "/d/sub/": { to: "/d/" } }],
  ])("is copied, but deletes nothing, with %s", async (_, pages) => {
    const [{ url, lines }, to] = [await site({ ...pages, "/d/a": "A" }), writeTree(scratch(), { extra: "stays" })];
    await failure(sync(`${url}/d/`, to, { registry: testRegistry(), delete: true }));
    expect([readTree(to), lines().filter((line) => !line.includes(" /d/"))]).toEqual([{ a: "A", extra: "stays" }, []]);
  });

  it("is not taken from a page with no links", async () => {
    const { url } = await site({ "/d/": "<h1>Down for maintenance</h1>" });
    expect(await codeOf(operatorAt(`${url}/d/`).listChildren())).toBe("Parse");
  });

  it("is walked where the start redirects to, with each file's exact size and time", async () => {
    const [{ url }, to] = [
      await site({ "/latest/": { to: "/v2/" }, "/v2/": index("s/"), "/v2/s/": index("a"), "/v2/s/a": "A" }),
      scratch(),
    ];
    await sync(`${url}/latest/`, to, { registry: testRegistry() });
    expect([readTree(to), fs.statSync(`${to}/s/a`).mtime.toUTCString()]).toEqual([{ "s/a": "A" }, LAST_MODIFIED]);
  });
});
