import * as fs from "node:fs";
import { sync } from "urlop";
import { describe, expect, it } from "vitest";
import { LAST_MODIFIED, sendFile, startHttp } from "../../../../test/support/http.ts";
import { codeOf, failure, namesOf, operatorAt, testRegistry } from "../../../../test/support/library.ts";
import { readTree, scratch, writeTree } from "../../../../test/support/trees.ts";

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
