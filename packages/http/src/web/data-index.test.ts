import { copy, sync } from "urlop";
import { describe, expect, it } from "vitest";
import { sendFile, startHttp } from "../../../../test/support/http.ts";
import { codeOf, failure, operatorAt, testRegistry, textOf } from "../../../../test/support/library.ts";
import { readTree, scratch, writeTree } from "../../../../test/support/trees.ts";

const [JSON_TYPE, XML_TYPE] = ["application/json", "text/xml; charset=utf-8"];
const nginxItem = (name, type = "file") => ({ name, type, mtime: "Tue, 01 Mar 2022 10:00:00 GMT" });
const nginxJson = (...items) => `[${items.map((item) => `\r\n${JSON.stringify(item)}`)}\r\n]`;
const nginxXml = (...items) =>
  `<?xml version="1.0"?>\r\n<list>\r\n${items.map(({ name, type }) => `<${type} mtime="2022-03-01T10:00:00Z">${name}</${type}>\r\n`).join("")}</list>\r\n`;
const caddyJson = (...items) =>
  JSON.stringify(
    items.map(({ name, type }) => ({
      name: type === "directory" ? `${name}/` : name,
      mod_time: "2022-03-01T10:00:00Z",
      is_dir: type === "directory",
    })),
  );

/** Any path that is not one of `indexes`, or `extra`, is a file that holds its own path. */
async function serve(type: string, indexes: Record<string, string>) {
  const { url } = await startHttp((heard, response) => {
    const index = indexes[heard.url];
    if (heard.url.endsWith("/extra")) response.writeHead(404).end();
    else if (index === undefined) sendFile(heard, response, Buffer.from(heard.url));
    else response.writeHead(200, { "Content-Type": type }).end(index);
  });
  return `${url}/d/`;
}

describe.each([
  ["nginx's JSON", JSON_TYPE, nginxJson],
  ["nginx's JSONP", "application/javascript", (...items) => `/* callback */\r\nshow(${nginxJson(...items)});`],
  ["nginx's XML", XML_TYPE, nginxXml],
  ["Caddy's JSON", JSON_TYPE, caddyJson],
])("an index in %s", (_, type, index) => {
  const options = () => ({ registry: testRegistry(), delete: true });

  it("is walked by a sync, and given as it is by a get", async () => {
    const top = index(nginxItem("{a} "), nginxItem("sub", "directory"), nginxItem("void", "directory"));
    const url = await serve(type, { "/d/": top, "/d/sub/": index(nginxItem("b")), "/d/void/": index() });
    const to = writeTree(scratch(), { extra: "goes" });
    await sync(url, to, options());
    expect(readTree(to)).toEqual({ "{a} ": "/d/%7Ba%7D%20", "sub/b": "/d/sub/b", void: null });
    expect(await textOf(operatorAt(url).get())).toBe(top);
  });

  it("is told by its start when it is long", async () => {
    const url = await serve(type, { "/d/": index(...Array.from({ length: 500 }, (_, at) => nginxItem(`${at}`))) });
    const at = operatorAt(url);
    expect([(await at.stat()).type, (await at.listChildren("", { namesOnly: true })).length]).toEqual([
      "directory",
      500,
    ]);
  });

  it("deletes nothing when it is cut short", async () => {
    const url = await serve(type, { "/d/": index(nginxItem("a"), nginxItem("extra")).slice(0, -12) });
    const to = writeTree(scratch(), { extra: "stays" });
    expect([await codeOf(sync(url, to, options())), readTree(to)]).toEqual(["Parse", { extra: "stays" }]);
  });

  it("cannot lead out of the target", async () => {
    const [url, to] = [await serve(type, { "/d/": index(nginxItem("a"), nginxItem("../evil")) }), scratch()];
    await failure(sync(url, `${to}/d`, options()));
    expect(readTree(to)).toEqual({ "d/a": "/d/a" });
  });
});

it.each([
  [JSON_TYPE, nginxJson],
  [XML_TYPE, nginxXml],
])("fails a listing in %s that has an entry of an unknown kind", async (type, index) => {
  const url = await serve(type, { "/d/": index(nginxItem("a"), nginxItem("b", "novel")) });
  expect(await codeOf(operatorAt(url).listChildren())).toBe("Parse");
});

it.each([
  [JSON_TYPE, '{"name":"a"}'],
  [JSON_TYPE, '[{"name":"a","type":"file"}]'],
  [JSON_TYPE, "[]"],
  [XML_TYPE, "<list><item>a</item></list>"],
  ["text/plain", "a\nb\n"],
])("copies other %s under a slash as a file, and refuses to sync it: %j", async (type, body) => {
  const [url, to, options] = [await serve(type, { "/d/": body }), scratch(), { registry: testRegistry() }];
  await copy(url, `${to}/copied`, options);
  expect((await failure(sync(url, `${to}/synced`, options))).message).toMatch(
    /not a directory index.*a copy fetches it as a file/,
  );
  expect([readTree(to), await textOf(operatorAt(url).get())]).toEqual([{ copied: body }, body]);
});

describe("a server that answers for any name", () => {
  async function mirror(pageFor: (url: string) => string) {
    const { url } = await startHttp((heard, response) =>
      heard.url === "/d/"
        ? response.writeHead(200, { "Content-Type": JSON_TYPE }).end(nginxJson(nginxItem("a")))
        : sendFile(heard, response, Buffer.from(heard.url === "/d/a" ? "1" : pageFor(heard.url))),
    );
    const to = writeTree(scratch(), { extra: "mine" });
    return { to, syncing: sync(`${url}/d/`, to, { registry: testRegistry(), delete: true }) };
  }

  it("is taken to lack what gets its one page for missing things", async () => {
    const { to, syncing } = await mirror(() => "Sorry");
    await syncing;
    expect(readTree(to)).toEqual({ a: "1" });
  });

  it("costs the target nothing where that page varies", async () => {
    const { to, syncing } = await mirror((url) => `There is no ${url}`);
    expect([await codeOf(syncing), readTree(to)]).toEqual(["Failed", { a: "1", extra: "mine" }]);
  });
});
