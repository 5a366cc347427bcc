import { copy } from "urlop";
import { describe, expect, it } from "vitest";
import { inShell, runProgram, urlop } from "../../../test/support/command.ts";
import { sendFile, startHttp } from "../../../test/support/http.ts";
import { codeOf, gate, operatorAt, record, testRegistry } from "../../../test/support/library.ts";
import { noise, readTree, scratch, summarise, writeTree } from "../../../test/support/trees.ts";

const SMALL = noise(10_000);

/** Each URL works for one request of any kind. Those under `/go` redirect. */
function startOnce(bytes = SMALL, headers = {}) {
  const spent = new Set();
  return startHttp((heard, response) => {
    if (spent.has(heard.url)) return response.writeHead(410).end();
    spent.add(heard.url);
    if (heard.url.startsWith("/go")) response.writeHead(302, { Location: heard.url.slice(3) }).end();
    else sendFile(heard, response, bytes, { headers: { "Accept-Ranges": "bytes", ...headers } });
  });
}

describe("a link that works for one request", () => {
  it.each([
    ["urlop cp URL/a .", ["/a"]],
    ["urlop cp -r 'URL/go/b?key=1' a", ["/go/b?key=1", "/b?key=1"]],
    ["urlop cp URL/a old && mv old a", ["/a"]],
    ["urlop cat URL/b URL/a > both && tail -c 10000 both > a", ["/b", "/a"]],
  ])("is fetched by %s", async (line, urls) => {
    const [{ url, lines }, cwd] = [await startOnce(), writeTree(scratch(), { old: "old" })];
    const { code, stderr } = await inShell(line.replaceAll("URL", url), { cwd });
    expect([code, stderr, readTree(cwd).a, lines()]).toEqual([
      0,
      "",
      summarise(SMALL),
      urls.map((each) => `GET ${each}`),
    ]);
  });

  it.each([
    ["is large enough to split", noise(33 * 2 ** 20), {}],
    ["is labelled as a page", Buffer.concat([Buffer.from([0]), SMALL]), { "Content-Type": "text/html" }],
    ["is empty", Buffer.alloc(0), {}],
  ])("is fetched where the file %s", async (_, bytes, headers) => {
    const [{ url, lines }, to] = [await startOnce(bytes, headers), scratch()];
    await copy(`${url}/go/a.zip`, to, { registry: testRegistry() });
    expect(bytes.equals(await operatorAt(`${url}/go/b.zip`).get())).toBe(true);
    expect([readTree(to), lines().length]).toEqual([{ "a.zip": summarise(bytes) }, 4]);
  });

  it.each([1, 3])("is fetched among many over %i connections", async (connections) => {
    const bytes = noise(500_000);
    const [{ url, lines }, to] = [await startOnce(bytes), scratch()];
    const names = [..."abcdefgh"];
    const options = { registry: testRegistry(), recursive: false, connections };
    await copy(
      names.map((name) => `${url}/${name}`),
      to,
      options,
    );
    expect(readTree(to)).toEqual(Object.fromEntries(names.map((name) => [name, summarise(bytes)])));
    expect(lines().sort()).toEqual(names.map((name) => `GET /${name}`));
  });

  it.each([["--dry-run"], ["-n"]])("is not fetched by cp %s, which may not want it", async (flag) => {
    const { url, lines } = await startOnce();
    await urlop(["cp", flag, `${url}/a`, "."], { cwd: writeTree(scratch(), { a: "old" }) });
    expect(lines()).toEqual(["HEAD /a"]);
  });
});

it("resumes the partial of an earlier run", async () => {
  let cutAt = 4000;
  const { url, heard } = await startHttp((each, response) => sendFile(each, response, SMALL, { cutAt }));
  const [to, options] = [scratch(), { registry: testRegistry(), retryFor: 0 }];
  expect(await codeOf(copy(`${url}/a`, to, options))).toBe("Connection");
  cutAt = undefined;
  expect(await copy(`${url}/a`, to, options)).toMatchObject({ bytes: 6000 });
  expect([readTree(to), heard.at(-1).headers.range]).toEqual([{ a: summarise(SMALL) }, "bytes=4000-"]);
});

it("lets a program end whose copy failed before it read the response", async () => {
  const { url } = await startHttp((_, response) => response.writeHead(200, { "Content-Length": 1e9 }).write("a"));
  const source = `import { copy } from "urlop";
    await copy("${url}/a", "missing/a", { parents: false }).catch(({ code }) => console.log(code));`;
  expect(await runProgram(source)).toMatchObject({ code: 0, stdout: "NotFound\n" });
});

it("ends a kept response that stalls when it is stopped", async () => {
  const closed = gate();
  const { url } = await startHttp((_, response) =>
    response.on("close", closed.open).writeHead(200, { "Content-Length": 1e9 }).write("a"),
  );
  const transfer = copy(`${url}/a`, scratch(), { registry: testRegistry() });
  const events = record(transfer);
  transfer.subscribe({ next: (event) => event.type === "progress" && event.bytesDone && transfer.stop(), error() {} });
  expect([await codeOf(transfer), await closed.opened, events.length > 0]).toEqual(["Stopped", undefined, true]);
});

it("sees by a HEAD that a body with no length was cut", async () => {
  const { url } = await startHttp((heard, response) =>
    heard.method === "HEAD" ? sendFile(heard, response, SMALL) : response.socket.end("HTTP/1.0 200 OK\r\n\r\ncut"),
  );
  const to = scratch();
  expect([await codeOf(copy(`${url}/a`, to, { registry: testRegistry() })), readTree(to)]).toEqual(["Integrity", {}]);
});

it("refuses a directory among several sources, and copies the rest", async () => {
  const { url } = await startHttp(({ url }, response) =>
    response.writeHead(url === "/d" ? 301 : 200, { Location: "/d/", "Content-Type": "text/html" }).end("text"),
  );
  const cwd = scratch();
  const { code, stderr } = await urlop(["cp", `${url}/d`, `${url}/a`, "."], { cwd });
  expect([code, stderr, readTree(cwd)]).toEqual([1, expect.stringContaining("is a directory"), { a: "text" }]);
});
