import { move } from "urlop";
import { describe, expect, it } from "vitest";
import { startHttp } from "../../../../test/support/http.ts";
import { codeOf, namesOf, operatorAt, record, testRegistry } from "../../../../test/support/library.ts";

const COLLECTION = "<D:resourcetype><D:collection/></D:resourcetype>";
const FILE = "<D:resourcetype/><D:getcontentlength>3</D:getcontentlength>";
const propstat = (properties, status = 200) =>
  `<D:propstat><D:prop>${properties}</D:prop><D:status>HTTP/1.1 ${status} X</D:status></D:propstat>`;
const entry = (href, properties = FILE) => `<D:response><D:href>${href}</D:href>${propstat(properties)}</D:response>`;
const multistatus = (...parts) =>
  `<?xml version="1.0"?><D:multistatus xmlns:D="DAV:">${parts.join("\n")}</D:multistatus>`;
const SELF = entry("/my%20dir/", COLLECTION);

async function davAt(script, options = {}, { tls = false } = {}) {
  const server = await startHttp(script, { tls });
  return {
    ...server,
    at: operatorAt(`${server.url.replace("http", "dav")}/my dir`, { "tls.ca": server.ca, ...options }),
  };
}
const listing = async (xml, options = {}) =>
  (await davAt((_, response) => response.writeHead(207).end(xml), options)).at
    .listChildren()
    .then((entries) => entries);

describe("a listing", () => {
  it.each([
    ["http://inside:8080/my%20dir/a%20b", "a b"],
    ["/my dir/a#b?[c]", "a#b?[c]"],
    ["/my%20dir/%c3%bc+%2541", "ü+%41"],
    ["%2Fmy%20dir%2Fa", "a"],
    ["/my dir/100% sure", "100% sure"],
    ["\n  /my%20dir/a&amp;b&#39;\n", "a&b'"],
    ["<![CDATA[/my dir/ 007 ]]>", " 007 "],
    ["relative", "relative"],
  ])("reads the href %j", async (href, name) =>
    expect(await listing(multistatus(entry(href), SELF))).toEqual([{ name, type: "file", size: 3 }]),
  );

  it("goes by namespaces, and takes only the properties that were found", async () => {
    const xml = `<multistatus xmlns="DAV:" xmlns:D="DAV:">${SELF}<response\n xmlns:lp1="DAV:" xmlns:x="other"><href>/my%20dir/a</href>
      ${propstat("<D:getetag>wrong</D:getetag><undeclared:thing/><D:resourcetype><D:collection/></D:resourcetype>", 404)}
      ${propstat("<x:getcontentlength>1</x:getcontentlength><lp1:getcontentlength>42 </lp1:getcontentlength><resourcetype/><getlastmodified>Tue, 01 Mar 2022 10:00:00 GMT</getlastmodified>")}
      </response></multistatus>`;
    expect(await listing(xml)).toEqual([
      { name: "a", type: "file", size: 42, modified: new Date("2022-03-01T10:00:00Z") },
    ]);
  });

  it.each(["utf8", "utf16le"])(
    "is read in %s with a byte-order mark, from behind a proxy's prefix",
    async (encoding) => {
      const xml = `\ufeff${multistatus(entry("/back/My%20Dir", COLLECTION), entry("/back/My%20Dir/ü"))}`.replaceAll(
        "\n",
        "\r\n",
      );
      expect(await namesOf(listing(Buffer.from(xml, encoding)))).toEqual(["ü"]);
    },
  );

  it.each([
    ["is cut short", multistatus(SELF, entry("/my%20dir/a")).slice(0, -16)],
    ["is empty", multistatus()],
    ["ends in an error", multistatus(SELF, "<D:error/>")],
    ["has a response of no namespace", multistatus(SELF, "<x:response/>")],
    ["is a web page", "<html><body>Please log in</body></html>"],
    ["has tags that cross", multistatus(SELF, "<D:response><D:href>/my%20dir/a</D:response>")],
    ["names something outside", multistatus(SELF, entry("/elsewhere/a"))],
    ["climbs", multistatus(SELF, entry("/my%20dir/..%2F..%2Fa"))],
    ["is of another directory", multistatus(entry("/other/", COLLECTION), entry("/other/a"))],
    [
      "refuses a member",
      multistatus(SELF, "<D:response><D:href>/my%20dir/a</D:href><D:status>HTTP/1.1 403 No</D:status></D:response>"),
    ],
    [
      "says that it was cut",
      multistatus("<D:response><D:href>/my%20dir/</D:href><D:status>HTTP/1.1 507 Full</D:status></D:response>"),
    ],
    [
      "declares an entity",
      `<!DOCTYPE x [<!ENTITY e SYSTEM "file:///etc/passwd">]>${multistatus(SELF, entry("/my%20dir/&e;"))}`,
    ],
  ])("fails if it %s", async (_, xml) => expect(await codeOf(listing(xml))).toBe("Parse"));

  it("is refused past its limits", async () => {
    expect(await codeOf(listing(multistatus(SELF, " ".repeat(2000)), { "http.listingLimit": "1K" }))).toBe(
      "LimitExceeded",
    );
    expect(await codeOf(listing(multistatus(SELF, "<a>".repeat(100_000))))).toBe("LimitExceeded");
  });
});

it.each([
  ["a web page", (response) => response.end("<html></html>")],
  ["a redirect to plain HTTP", (response) => response.writeHead(301, { Location: "http://127.0.0.1/my%20dir/" }).end()],
])("adds a collection's slash where the server answers with %s", async (_, answer) => {
  const { at, heard } = await davAt(
    ({ url }, response) => (url.endsWith("/") ? response.writeHead(207).end(multistatus(SELF)) : answer(response)),
    {},
    { tls: true },
  );
  expect(await at.stat()).toMatchObject({ type: "directory" });
  expect([heard[1].method, heard[1].headers["content-length"]]).toEqual([
    "PROPFIND",
    heard[0].headers["content-length"],
  ]);
});

const isMarker = (url) => url.endsWith(".partial");

/** A server on which everything is an empty collection, but `new`. It lists the marker that tests whether it hides names. */
function collections(change) {
  const markers = new Set();
  return davAt((heard, response) => {
    const { method, url } = heard;
    if (isMarker(url)) {
      if (method !== "PROPFIND") markers[method === "PUT" ? "add" : "delete"](url);
      return method === "PROPFIND"
        ? response.writeHead(207).end(multistatus(entry(url)))
        : response.writeHead(204).end();
    }
    if (method !== "PROPFIND") return response.writeHead(change(heard)).end();
    const members = [...markers].map((marker) => entry(marker));
    response.writeHead(url.includes("new") ? 404 : 207).end(multistatus(entry(url, COLLECTION), ...members));
  });
}
const changesIn = (heard) =>
  heard
    .filter(({ method, url }) => method !== "PROPFIND" && !isMarker(url))
    .map(({ method, url, headers }) => `${method} ${url} ${headers.destination ?? ""}`.trim());

it("ends every collection's URL with a slash", async () => {
  const { at, heard, url } = await collections(() => 201);
  await Promise.all([at.mkdir("new"), at.rename("a", "new"), at.remove("a")]);
  expect(changesIn(heard)).toEqual([
    "MKCOL /my%20dir/new/",
    `MOVE /my%20dir/a/ ${url}/my%20dir/new/`,
    "DELETE /my%20dir/a/",
  ]);
});

it.each([400, 502])("gives a path as the destination after a %i, and from then on", async (status) => {
  const { at, heard } = await collections(({ headers }) => (headers.destination.startsWith("/") ? 201 : status));
  await Promise.all([at.rename("a", "new"), at.rename("b", "new")]);
  expect(changesIn(heard).map((line) => line.includes("http:"))).toEqual([true, false, false]);
});

it("takes a 207 to a removal for a failure", async () => {
  const { at, heard } = await collections(() => 207);
  const removed = record(at.removed$);
  expect([await codeOf(at.remove("a")), removed, changesIn(heard)]).toEqual(["Failed", [], ["DELETE /my%20dir/a/"]]);
});

describe("a MOVE that gets a 502", () => {
  const TIME = "<D:getlastmodified>Tue, 01 Mar 2022 10:00:00 GMT</D:getlastmodified>";

  /** Moves a file whose properties are `later` after the first MOVE. Only a path is accepted as the destination. */
  async function moveFile(later) {
    let [name, properties] = ["a", FILE + TIME];
    const { url, heard } = await startHttp(({ method, url, headers }, response) => {
      if (method === "PROPFIND" && url === "/") return response.writeHead(207).end(multistatus(entry(url, COLLECTION)));
      if (method === "PROPFIND")
        return response.writeHead(url === `/${name}` ? 207 : 404).end(multistatus(entry(url, properties)));
      properties = later;
      if (headers.destination === "/new") name = "new";
      response.writeHead(name === "new" ? 201 : 502).end();
    });
    const root = url.replace("http", "dav");
    const outcome = await move(`${root}/a`, `${root}/new`, { registry: testRegistry(), retryFor: 0 }).then(
      () => "done",
      ({ code }) => code,
    );
    return [outcome, changesIn(heard).length];
  }

  it.each([
    ["its time", FILE],
    ["its size", `<D:resourcetype/>${TIME}`],
  ])("is repeated if the server only leaves out %s", async (_, later) => {
    expect(await moveFile(later)).toEqual(["done", 2]);
  });

  it.each([
    ["time", FILE + TIME.replace(":00 ", ":01 ")],
    ["size", FILE.replace("3", "4") + TIME],
  ])("is not repeated if the file has another %s", async (_, later) => {
    expect(await moveFile(later)).toEqual(["Failed", 1]);
  });
});
