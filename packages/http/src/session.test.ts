import { createHash } from "node:crypto";
import { inspect } from "node:util";
import { copy } from "urlop";
import { describe, expect, it } from "vitest";
import { urlop } from "../../../test/support/command.ts";
import { sendFile, startHttp } from "../../../test/support/http.ts";
import { codeOf, failure, operatorAt, record, testRegistry, textOf } from "../../../test/support/library.ts";
import { noise, readTree, scratch, writeTree } from "../../../test/support/trees.ts";

const withLogin = (url, password = "pässword") => url.replace("//", `//ann:${encodeURIComponent(password)}@`);
const hello = (heard, response) => sendFile(heard, response, Buffer.from("hello"));

it.each([
  [401, "LoginIncorrect"],
  [403, "PermissionDenied"],
  [404, "NotFound"],
  [410, "NotFound"],
  [418, "Failed"],
  [202, "Failed"],
  [500, "Failed"],
])("fails a status of %i with %s", async (status, code) => {
  const { url } = await startHttp((_, response) => response.writeHead(status).end("a page"));
  expect(await failure(operatorAt(url).get("a"))).toMatchObject({
    code,
    temporary: false,
    detail: expect.stringContaining(`${status}`),
  });
});

describe("redirects", () => {
  it("keep the login and the user's headers from another origin, and use them again at home", async () => {
    const away = await startHttp((_, response) => response.writeHead(307, { Location: `${home.url}/back` }).end());
    const home = await startHttp((heard, response) =>
      heard.url === "/back" ? hello(heard, response) : response.writeHead(302, { Location: `${away.url}/x` }).end(),
    );
    expect(await textOf(operatorAt(withLogin(`${home.url}/a?key=1`), { "http.headers": { "x-key": "k" } }).get())).toBe(
      "hello",
    );
    const seen = [...home.heard, ...away.heard].map(({ url, headers }) => [
      url,
      headers.authorization,
      headers["x-key"],
    ]);
    const basic = `Basic ${Buffer.from("ann:pässword").toString("base64")}`;
    expect(seen).toEqual([
      ["/a?key=1", basic, "k"],
      ["/back", basic, "k"],
      ["/x", undefined, undefined],
    ]);
  });

  it("are bounded", async () => {
    const { url, heard } = await startHttp((_, response) => response.writeHead(301, { Location: "again" }).end());
    expect([await codeOf(operatorAt(url).get("a")), heard.length]).toEqual(["LimitExceeded", 11]);
  });

  it("never lead from https down to http, or to a file", async () => {
    const plain = await startHttp(hello);
    const { url, ca } = await startHttp(
      ({ url }, response) =>
        response.writeHead(302, { Location: url === "/a" ? `${plain.url}/a` : "file:///etc/passwd" }).end(),
      { tls: true },
    );
    const at = operatorAt(url, { "tls.ca": ca });
    expect([await codeOf(at.get("a")), await codeOf(at.get("b")), plain.heard]).toEqual(["Untrusted", "Failed", []]);
  });
});

describe("Retry-After", () => {
  const busy = (headers) =>
    startHttp((heard, response) =>
      response.req.socket.served
        ? hello(heard, response)
        : Object.assign(response.req.socket, { served: true }) && response.writeHead(429, headers).end(),
    );

  it("is waited for", async () => {
    const at = operatorAt((await busy({ "Retry-After": "1" })).url);
    const log = record(at.log$);
    expect(await textOf(at.get("a"))).toBe("hello");
    expect(log.map(({ message }) => message).join()).toMatch(/trying again in 1\d{3} ms/);
  });

  it("fails at once if it is too long, going by the server's own clock", async () => {
    const { url } = await busy({ Date: "Sun, 06 Nov 1994 08:00:00 GMT", "Retry-After": "Sun Nov  6 09:00:00 1994" });
    expect(await failure(operatorAt(url).get("a"))).toMatchObject({ retryAfter: 3_600_000, temporary: true });
  });
});

describe("a signed link", () => {
  const target = "/a%2Fb//c%7e+.txt?X-Sig=s3cr%2Bet/=&q='x'&&[1]";

  it("reaches the server as it was typed, though that refuses HEAD, and is never shown", async () => {
    const { url, heard } = await startHttp((each, response) =>
      each.method === "GET" ? hello(each, response) : response.writeHead(403).end(),
    );
    const cwd = scratch();
    const { code, stdout, stderr } = await urlop(["cp", "-v", "--json", `${url}${target}#top`, "."], { cwd });
    expect([code, readTree(cwd), new Set(heard.map(({ url }) => url))]).toEqual([
      0,
      { "c~+.txt": "hello" },
      new Set([target]),
    ]);
    expect(stdout + stderr).not.toContain("s3cr");
  });

  it("is not in an error, though the server quotes it", async () => {
    const { url } = await startHttp((each, response) => response.writeHead(404, `No ${each.url}`).end(each.url));
    const at = operatorAt(url + target);
    expect(inspect([await failure(at.get()), at.url])).not.toContain("s3cr");
  });

  it("tells apart two sources that differ in nothing else", async () => {
    const { url } = await startHttp(hello);
    expect(await codeOf(copy([`${url}/get?id=1`, `${url}/get?id=2`], scratch(), { registry: testRegistry() }))).toBe(
      "AlreadyExists",
    );
  });
});

it("sends a token and headers from the command line, and shows neither", async () => {
  const { url, heard } = await startHttp(hello);
  const { stdout, stderr } = await urlop([
    "cat",
    "-v",
    "-o",
    "http.bearerToken=t0ken",
    "-H",
    "X-A: v4lue",
    "-H",
    "user-agent: mine",
    `${url}/a`,
  ]);
  expect([stdout, heard[0].headers]).toMatchObject([
    "hello",
    { authorization: "Bearer t0ken", "x-a": "v4lue", "user-agent": "mine" },
  ]);
  expect(stderr).not.toMatch(/t0ken|v4lue/);
});

it.each([
  { "http.headers": { A: "1\r\nB: 2" } },
  { "http.bearerToken": "a\nb" },
  { "http.headers": "no colon" },
  { "http.headers": ["Range: bytes=1-"] },
])("refuses the setting %j", async (settings) => {
  const { url, heard } = await startHttp(hello);
  expect([await codeOf(operatorAt(url, settings).get("a")), heard]).toEqual(["Parse", []]);
});

describe("Digest", () => {
  /** Stores what is put. With `expires`, the nonce goes stale just as the first upload has been read. */
  async function guarded({ algorithm = "MD5", expires = false } = {}) {
    const name = { MD5: "md5", "SHA-256": "sha256", "SHA-512-256": "sha512-256" }[algorithm.replace("-sess", "")];
    const hash = (...parts) => createHash(name).update(parts.join(":")).digest("hex");
    const state = { nonce: "first", stored: undefined };
    const server = await startHttp(async (heard, response) => {
      const body = await heard.body();
      if (expires && body.length > 0) state.nonce = "second";
      const given = Object.fromEntries(
        [...(heard.headers.authorization ?? "").matchAll(/(\w+)="?([^",]*)/g)].map((match) => match.slice(1)),
      );
      const secret = hash("ann", "a, b", "pässword");
      const key = algorithm.endsWith("-sess") ? hash(secret, given.nonce, given.cnonce) : secret;
      const isRight =
        given.response === hash(key, given.nonce, given.nc, given.cnonce, "auth", hash(heard.method, heard.url));
      if (!isRight || given.nonce !== state.nonce) {
        const digest = `Digest realm="a, b", qop="auth-int,auth", nonce="${state.nonce}", algorithm=${algorithm}, stale=${isRight}`;
        return response.writeHead(401, { "WWW-Authenticate": ['Basic realm="x"', digest] }).end();
      }
      if (heard.method === "PUT") state.stored = body;
      return state.stored ? sendFile(heard, response, state.stored) : response.writeHead(404).end();
    });
    return { ...server, state };
  }

  it.each(["MD5", "MD5-sess", "SHA-256", "SHA-512-256"])(
    "logs in by %s, and never sends the password",
    async (algorithm) => {
      const { url, heard, state } = await guarded({ algorithm });
      await operatorAt(withLogin(url), { "http.auth": "any" }).put("a b", "text");
      expect([`${state.stored}`, heard.filter(({ headers }) => /^Basic/.test(headers.authorization))]).toEqual([
        "text",
        [],
      ]);
    },
  );

  it("tries a wrong password once", async () => {
    const { url, heard } = await guarded();
    expect([await codeOf(operatorAt(withLogin(url, "wrong").replace("http", "dav")).stat("a")), heard.length]).toEqual([
      "LoginIncorrect",
      2,
    ]);
  });

  it.each([100, 3_000_000])("stores all of %i bytes though the nonce goes stale under them", async (size) => {
    const { url, state } = await guarded({ expires: true });
    await copy(`${writeTree(scratch(), { a: noise(size) })}/a`, withLogin(`${url}/a`), { registry: testRegistry() });
    expect(state.stored.equals(noise(size))).toBe(true);
  });
});
