import { copy, move } from "urlop";
import { describe, expect, it } from "vitest";
import { sendFile, startHttp } from "../../../test/support/http.ts";
import { failure, operatorAt, testRegistry } from "../../../test/support/library.ts";
import { noise, readTree, scratch, summarise, writeTree } from "../../../test/support/trees.ts";

const HTML = { "Content-Type": "text/html" };
const described = (href, properties, status = 200) =>
  `<response><href>${href}</href><propstat><prop>${properties}</prop><status>HTTP/1.1 ${status} X</status></propstat></response>`;

/** A WebDAV server with one directory. `odd` sees each request first, and gives true if it has answered it. */
async function startStore(scheme, odd, files = new Map<string, Buffer>()) {
  const state = { statusOf: (_path: string) => 200 };
  const server = await startHttp(async (heard, response) => {
    const { method, url, headers } = heard;
    if (await odd(heard, response, files)) return;
    const file = (path) =>
      described(
        path,
        `<resourcetype/><getcontentlength>${files.get(path).length}</getcontentlength>`,
        state.statusOf(path),
      );
    if (method === "PUT") return files.set(url, await heard.body()) && response.writeHead(201).end();
    if (url !== "/" && !files.has(url)) return response.writeHead(404).end();
    if (method === "PROPFIND") {
      const members = url !== "/" ? [url] : headers.depth === "1" ? [...files.keys()] : [];
      const own = url === "/" ? described("/", "<resourcetype><collection/></resourcetype>") : "";
      return response.writeHead(207).end(`<multistatus xmlns="DAV:">${own}${members.map(file).join("")}</multistatus>`);
    }
    if (url === "/") return response.writeHead(200, HTML).end("<title>Index of /</title>");
    if (method === "GET" || method === "HEAD") return sendFile(heard, response, files.get(url));
    if (method === "MOVE") {
      const to = new URL(headers.destination, server.url).pathname;
      if (files.has(to) && headers.overwrite === "F") return response.writeHead(412).end();
      files.set(to, files.get(url));
    }
    files.delete(url);
    response.writeHead(204).end();
  });
  return { ...server, files, state, url: server.url.replace("http", scheme) };
}

const local = (bytes) => `${writeTree(scratch(), { a: bytes })}/a`;
const options = (more = {}) => ({ registry: testRegistry(), ...more });
const SIZES = [100, 1_500_000];

const ANSWERS = {
  ...Object.fromEntries([400, 403, 404, 405, 501].map((status) => [status, (to) => to.writeHead(status).end()])),
  "a page": (to) => to.writeHead(200, { ...HTML, "Content-Length": 4 }).end("page"),
};

describe.each(Object.keys(ANSWERS))("a server that answers with %s", (answer) => {
  const refusing =
    (...methods) =>
    ({ method }, response) =>
      methods.includes(method) && ANSWERS[answer](response);

  it.each([
    ["http", ["HEAD", "OPTIONS"]],
    ["dav", ["HEAD", "OPTIONS"]],
    ["dav", ["PROPFIND", "OPTIONS"]],
  ])("over %s, to %j, takes a file and gives it back", async (scheme, methods) => {
    const [{ url, files }, to] = [await startStore(scheme, refusing(...methods)), scratch()];
    await copy(local("some text"), `${url}/a`, options());
    await copy(`${url}/a`, to, options());
    const got = `${await operatorAt(url).getText("a")}`;
    expect([[...files.keys()], readTree(to), got]).toEqual([["/a"], { a: "some text" }, "some text"]);
  });

  it.each([[["MOVE"]], [["MOVE", "PROPFIND", "HEAD"]]])("to %j, takes a file, or names inPlace", async (methods) => {
    const { url, files } = await startStore("dav", refusing(...methods));
    await copy(local("some text"), `${url}/a`, options()).catch(({ message }) => {
      expect(message).toContain("inPlace");
      return copy(local("some text"), `${url}/a`, options({ inPlace: true }));
    });
    expect(`${files.get("/a")}`).toBe("some text");
  });
});

it.each([
  ["hangs up at", (response) => response.destroy()],
  ["never answers", () => true],
])("puts a file on a server that %s a HEAD", async (_, answer) => {
  const { url, files } = await startStore("http", ({ method }, response) => method === "HEAD" && answer(response));
  await copy(local("text"), `${url}/a`, options());
  expect(`${files.get("/a")}`).toBe("text");
});

it("neither saves nor overwrites what may be a collection, where PROPFIND is refused", async () => {
  const { url, heard } = await startStore(
    "dav",
    ({ method, url }, response) =>
      (method === "PROPFIND" && response.writeHead(405).end()) ||
      (url === "/tree" && response.writeHead(200, HTML).end("its page")),
    new Map([["/tree", Buffer.alloc(0)]]),
  );
  await failure(copy(local("text"), `${url}/tree`, options()));
  expect((await failure(copy(`${url}/tree`, scratch(), options()))).message).toContain("may be a directory");
  expect(heard.filter(({ method }) => method === "MOVE").map(({ headers }) => headers.overwrite)).toEqual(["F"]);
});

describe("a new file that is too early", () => {
  it.each(["status", "propstat"])("by its %s is uploaded once, listed and fetched", async (where) => {
    let refusals = 0;
    const isEarly = () => refusals-- > 0;
    const { url, state, lines } = await startStore("dav", ({ method, url }, response) => {
      if (method === "PUT") refusals = 2;
      else return where === "status" && url !== "/" && isEarly() && response.writeHead(425).end();
    });
    if (where === "propstat") state.statusOf = () => (isEarly() ? 425 : 200);
    await copy(local("text"), `${url}/a`, options());
    refusals = 2;
    const to = scratch();
    await copy(`${url}/`, to, options());
    expect([readTree(to), lines().filter((line) => line.startsWith("PUT")).length]).toEqual([{ a: "text" }, 1]);
  });

  it("fails after retryFor", async () => {
    const { url } = await startStore("dav", (_, response) => response.writeHead(425).end());
    expect((await failure(operatorAt(url, { retryFor: 200 }).stat("a"))).detail).toContain("425");
  });
});

describe.each(["http", "dav"])("a PUT over %s", (scheme) => {
  it.each(SIZES)("of %i bytes waits for a lock", async (size) => {
    let locks = 1;
    const { url, files } = await startStore(
      scheme,
      async ({ method, body }, response) =>
        method === "PUT" && locks-- > 0 && (await body()) && response.writeHead(423).end(),
    );
    await copy(local(noise(size)), `${url}/a`, options());
    expect(summarise(files.get("/a"))).toBe(summarise(noise(size)));
  });

  it("says that a lock has stayed", async () => {
    const { url } = await startStore(
      scheme,
      ({ method }, response) => method === "PUT" && response.writeHead(423).end(),
    );
    expect((await failure(operatorAt(url, { retryFor: 200 }).put("a", "text"))).message).toContain("it is locked");
  });

  const seeOther =
    (page, stores, headers = HTML) =>
    async ({ method, url, body }, response, files) => {
      if (url === page) return response.writeHead(200, headers).end("a page");
      if (method === "GET" && stores && files.has(url)) return response.end(files.get(url));
      if (method !== "PUT") return false;
      const bytes = await body();
      if (stores) files.set(url, bytes);
      return response.writeHead(303, { Location: page }).end();
    };

  it.each(SIZES)("of %i bytes succeeds at a 303 if they were stored", async (size) => {
    const [{ url, files, lines }, from] = [await startStore(scheme, seeOther("/thanks", true)), local(noise(size))];
    await move(from, `${url}/a`, options());
    expect([summarise(files.get("/a")), lines().includes("PUT /thanks")]).toEqual([summarise(noise(size)), false]);
  });

  it.each([
    ["/login", 100, HTML],
    ["/portal", 100, HTML],
    ["/portal", 100, {}],
    ["/portal", 1_500_000, {}],
  ])("fails at a 303 to %s that leaves an old file of the same %i bytes", async (page, size, headers) => {
    const { url } = await startStore(scheme, seeOther(page, false, headers), new Map([["/a", noise(size, "old")]]));
    for (const inPlace of [false, true])
      expect((await failure(copy(local(noise(size)), `${url}/a`, options({ inPlace })))).message).toContain(page);
  });
});
