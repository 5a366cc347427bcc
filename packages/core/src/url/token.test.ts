import * as fs from "node:fs";
import { inspect } from "node:util";
import { copy, move } from "urlop";
import { describe, expect, it } from "vitest";
import { startUrlop, urlop } from "../../../../test/support/command.ts";
import { sendFile, startHttp } from "../../../../test/support/http.ts";
import { failure, operatorAt, record, testRegistry, textOf } from "../../../../test/support/library.ts";
import { scratch } from "../../../../test/support/trees.ts";
import { parseUrl } from "./parse.ts";

const TOKEN = "ghp_s3cr3tT0ken";
const loginIn = ({ headers }) => atob(headers.authorization?.slice(6) ?? "");
const as = (login: string, url: string) => url.replace("//", `//${login}@`);

describe.each([TOKEN, `${TOKEN}:`, `${TOKEN}:x-oauth-basic`, `${TOKEN}:X`])("the login %s", (login) => {
  it.each(["http", "https", "dav", "davs"])("is in no shown form of a %s URL, and stays in its identity", (scheme) => {
    const location = parseUrl(`${scheme}://${login}@host:8/a b`).location.resolve("c");
    expect([location.href, `${location}`, location.identity]).toEqual([
      `${scheme}://host:8/a%20b/c`,
      `${scheme}://host:8/a b/c`,
      `${scheme}://${TOKEN}@host:8/a%20b/c`,
    ]);
  });

  it.each(["http", "dav"])("is sent over %s, and is in no error, event or log though it is echoed", async (scheme) => {
    const { url, heard } = await startHttp((each, response) =>
      response.writeHead(each.headers.authorization ? 403 : 401, `Not for ${loginIn(each)}`).end(),
    );
    const at = operatorAt(as(login, url.replace("http", scheme))).cd("d");
    const seen = [at.log$, at.connectionState$, at.start$, at.finished$].map(record);
    const error = await failure(at.get("a"));
    expect([error.detail, loginIn(heard.at(-1))]).toEqual([
      expect.stringContaining("Not for ***"),
      login.includes(":") ? login : `${login}:`,
    ]);
    expect(inspect([error, seen, at.url], { depth: null })).not.toContain(TOKEN);
  });

  it("is not in the command's output, its usage errors or ps", async () => {
    let commandLine = "";
    const { url } = await startHttp((heard, response) => {
      commandLine = fs.readFileSync(`/proc/${run.child.pid}/cmdline`, "utf8");
      sendFile(heard, response, Buffer.from("text"));
    });
    const run = startUrlop(["cp", "-v", "--json", as(login, `${url}/a`), "."]);
    const runs = [await run.ended, await urlop([as(login, `${url}/a`)])];
    expect(runs.map(({ code }) => code)).toEqual([0, 2]);
    expect(commandLine + runs.map(({ stdout, stderr }) => stdout + stderr)).not.toContain(TOKEN);
  });
});

it.each(["ftp://ann@host/a", "ftps://ann:@host/a", "sftp://ann@host/a", "https://ann:s3cret@host/a"])(
  "shows the user of %s",
  (url) => {
    expect(parseUrl(url).location.href).toContain("//ann@host/");
  },
);

it("finds the password of a user that is not shown", async () => {
  const { url } = await startHttp((heard, response) => response.end(loginIn(heard)));
  const credentials = ({ username }) => ({ password: `for ${username}` });
  const at = operatorAt(as("ann", url), { registry: testRegistry().configure({ credentials }) });
  expect(await textOf(at.get("a"))).toBe("ann:for ann");
});

describe("two tokens on one host", () => {
  it("are two sources", async () => {
    const { url } = await startHttp((heard, response) => response.end(loginIn(heard)));
    const sources = ["one", "two"].map((token) => as(token, `${url}/a`));
    expect((await failure(copy(sources, scratch(), { registry: testRegistry() }))).code).toBe("AlreadyExists");
  });

  it.each([
    ["copy", copy, { "one /a": "text", "two /a": "text" }],
    ["move", move, { "two /a": "text" }],
  ])("are two accounts in a %s, which the server is not asked to make by itself", async (_, transfer, after) => {
    const files = new Map([["one /a", Buffer.from("text")]]);
    const { url } = await startHttp(async (heard, response) => {
      const [user, body] = [loginIn(heard).slice(0, -1), await heard.body()];
      const key = `${user} ${heard.url}`;
      const { pathname } = new URL(`${heard.headers.destination ?? "/"}`, "http://host");
      if (heard.method === "PUT") files.set(key, body);
      else if (heard.url !== "/" && !files.has(key)) return response.writeHead(404).end();
      if (heard.method === "GET") return response.end(files.get(key));
      if (/COPY|MOVE/.test(heard.method)) files.set(`${user} ${pathname}`, files.get(key));
      if (/DELETE|MOVE/.test(heard.method)) files.delete(key);
      if (heard.method !== "PROPFIND") return response.writeHead(201).end();
      const facts = files.has(key)
        ? `<resourcetype/><getcontentlength>${files.get(key).length}</getcontentlength>`
        : "<resourcetype><collection/></resourcetype>";
      const found = `<propstat><prop>${facts}</prop><status>HTTP/1.1 200 OK</status></propstat>`;
      response
        .writeHead(207)
        .end(`<multistatus xmlns="DAV:"><response><href>${heard.url}</href>${found}</response></multistatus>`);
    });
    const [from, to] = ["one", "two"].map((token) => as(token, `${url.replace("http", "dav")}/a`));
    await transfer(from, to, { registry: testRegistry(), "http.auth": "basic" });
    expect(Object.fromEntries([...files].map(([key, bytes]) => [key, `${bytes}`]))).toEqual(after);
  });
});
