import { check, copy, sync } from "urlop";
import { describe, expect, it } from "vitest";
import { urlop } from "../../../test/support/command.ts";
import { sendFile, startHttp } from "../../../test/support/http.ts";
import { failure, operatorAt, testRegistry, textOf } from "../../../test/support/library.ts";
import { readTree, scratch, writeTree } from "../../../test/support/trees.ts";
import { leadsToLogin } from "./login-address.ts";

const PAGE = '<!DOCTYPE html><html><body><form><input type="password"></form><a href="help">help</a></body></html>';
const ZIP = "PK\x03\x04 archive";
const HTML = { "Content-Type": "text/html; charset=utf-8" };

/** Two origins with the same redirects, where `AWAY` stands for the second. Any other path gets the body. */
async function serve(redirects: Record<string, string>, body = PAGE, headers: object = HTML) {
  const script = (heard, response) => {
    const to = redirects[heard.url]?.replace("AWAY", away.url);
    if (to) response.writeHead(302, { Location: to }).end();
    else sendFile(heard, response, Buffer.from(body), { headers });
  };
  const away = await startHttp(script);
  return { ...(await startHttp(script)), away: away.url };
}

const chain = (paths: string[]) =>
  Object.fromEntries(paths.slice(1).map((to, at) => [paths[at].replace("AWAY", ""), to]));

describe("a redirect to a login page", () => {
  it.each([
    [["/private.zip", "/login"]],
    [["/private.zip", "/login/"]],
    [["/private.zip", "/"]],
    [["/private.zip", "/portal.html"]],
    [["/private.zip", "/private.zip?expired=s3cr"]],
    [["/private.tar.zst", "AWAY/u/identifier?state=s3cr"]],
    [["/private.csv", "AWAY/gate/private.csv"]],
    [["/report", "/users/sign_in"]],
    [["/report", "/signin;jsessionid=s3cr"]],
    [["/report", "/account?next=%2Freport&key=s3cr"]],
    [["/report", "AWAY/realms/a/auth?redirect_uri=https%3A%2F%2Fs3cr"]],
    [["/report", "/oauth2/start", "AWAY/welcome"]],
    [["/report.html", "/login.html"]],
    [["/get.php?id=1", "/Account/LogOn.aspx"]],
  ])("fails by way of %j, names the page, and keeps the old file", async (paths) => {
    const [{ url, away }, to] = [await serve(chain(paths)), writeTree(scratch(), { old: "good" })];
    const page = paths
      .at(-1)
      .replace(/^\//, `${url}/`)
      .replace("AWAY", away)
      .replace(/[?;].*/, "");
    const [from, options] = [url + paths[0], { registry: testRegistry() }];
    const errors = [
      await failure(copy(from, `${to}/old`, options)),
      await failure(copy(from, `${to}/old`, { ...options, update: true })),
      await failure(copy(from, `${to}/old`, { ...options, inPlace: true })),
      await failure(check(from, `${to}/old`, options)),
      await failure(operatorAt(from).get()),
    ];
    for (const { code, message } of errors) {
      expect([code, message]).toEqual(["PermissionDenied", expect.stringContaining(`web page ${page},`)]);
      expect(message).not.toContain("s3cr");
    }
    expect(readTree(to)).toEqual({ old: "good" });
  });

  it.each(["text/plain", "application/json", ""])("fails though the page's type is %j", async (type) => {
    const { url } = await serve({ "/a": "/login" }, "{}", { "Content-Type": type });
    expect((await failure(operatorAt(`${url}/a`).get())).message).toContain("/login");
  });

  it("fails where only the GET is redirected", async () => {
    const { url } = await startHttp((heard, response) =>
      heard.method === "GET" && heard.url === "/a.zip"
        ? response.writeHead(303, { Location: "/portal" }).end()
        : sendFile(heard, response, Buffer.from("Who are you?"), { headers: heard.url === "/portal" ? HTML : {} }),
    );
    const cwd = writeTree(scratch(), { "a.zip": "good" });
    const { code, stderr } = await urlop(["cp", `${url}/a.zip`, "."], { cwd });
    expect([code, stderr, readTree(cwd)]).toEqual([4, expect.stringContaining("/portal"), { "a.zip": "good" }]);
  });

  it.each(["http", "dav"])("is not listed as a directory over %s", async (scheme) => {
    const [{ url }, to] = [await serve({ "/d/": "/login/", "/d": "/login/" }), writeTree(scratch(), { a: "good" })];
    const from = `${url.replace("http", scheme)}/d/`;
    const errors = [
      await failure(sync(from, to, { registry: testRegistry(), delete: true })),
      await failure(operatorAt(from).listChildren()),
    ];
    for (const { message } of errors) expect(message).toContain(`${url}/login/`);
    expect(readTree(to)).toEqual({ a: "good" });
  });

  it("fails one page in a tree, though the target's is newer, and copies the rest", async () => {
    const index = '<title>Index of /d</title><a href="a.html">a.html</a><a href="b">b</a>';
    const { url } = await serve({ "/d/a.html": "/login.html" }, index);
    const cwd = writeTree(scratch(), { "d/a.html": "good" });
    const { code, stderr } = await urlop(["cp", "-ru", `${url}/d/`, "."], { cwd });
    expect([code, stderr, Object.keys(readTree(cwd)), readTree(cwd)["d/a.html"]]).toEqual([
      1,
      expect.stringContaining("/login.html"),
      ["d/a.html", "d/b"],
      "good",
    ]);
  });

  it("is told by its host", () => {
    const at = (origin) => ({ origin, path: "/a", query: "" });
    const hosts = ["accounts.example.org", "cdn.example.org"];
    expect(hosts.map((host) => leadsToLogin(at("https://example.org"), at(`https://${host}`)))).toEqual([true, false]);
  });
});

describe("an ordinary redirect", () => {
  const BYTES = { "Content-Type": "application/octet-stream" };

  it.each([
    [["/a.zip", "AWAY/blobs/0f3a?signature=1"], ZIP, BYTES],
    [["/latest", "/v2/app-2.0.zip"], ZIP, BYTES],
    [["/a.zip", "/login?next=/a.zip", "AWAY/a.zip?ticket=1"], ZIP, BYTES],
    [["/latest", "/login/app.json"], "{}", { "Content-Type": "application/json" }],
    [["/a.zip", "/get.php?id=1"], ZIP, HTML],
    [["/latest.csv", "AWAY/2024.csv"], "a,b", HTML],
    [["/a.csv", "/export"], "a,b", { ...HTML, "Content-Disposition": "attachment" }],
    [["/old.html", "/new.html"], PAGE, HTML],
    [["/old.php", "AWAY/new?from=/old.php"], PAGE, HTML],
    [["/guide", "/docs/oauth/how-to-login"], PAGE, HTML],
    [["/v1.2", "/releases/1.2.3"], PAGE, HTML],
    [["/page", "/sso/check", "/page?known"], PAGE, HTML],
    [["/login", "/users/sign_in?next=/"], PAGE, HTML],
    [["/auth/old", "/auth/new"], PAGE, HTML],
  ])("is followed by way of %j", async (paths, body, headers) => {
    const [{ url }, to] = [await serve(chain(paths), body, headers), scratch()];
    await copy(url + paths[0], `${to}/got`, { registry: testRegistry() });
    expect([await textOf(operatorAt(to).get("got")), await textOf(operatorAt(url + paths[0]).get())]).toEqual([
      body,
      body,
    ]);
  });

  it.each(["/docs", "/node.js"])("adds the slash to the directory %s", async (path) => {
    const at = operatorAt((await serve({ [path]: `${path}/` })).url + path);
    expect([(await at.stat()).type, await textOf(at.get())]).toEqual(["directory", PAGE]);
  });

  it("lets a file be uploaded where a missing one leads to the home page", async () => {
    let stored: Buffer | undefined;
    const { url } = await startHttp(async (heard, response) => {
      if (heard.method === "PUT") stored = await heard.body();
      if (stored) sendFile(heard, response, stored);
      else response.writeHead(heard.url === "/home" ? 200 : 302, { ...HTML, Location: "/home" }).end(PAGE);
    });
    await copy(`${writeTree(scratch(), { a: "text" })}/a`, `${url}/a.txt`, { registry: testRegistry() });
    expect(`${stored}`).toBe("text");
  });
});
