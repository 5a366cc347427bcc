import * as fs from "node:fs";
import { Readable } from "node:stream";
import { copy, move, sync } from "urlop";
import { describe, expect, it } from "vitest";
import { startUrlop, urlop } from "../../../test/support/command.ts";
import {
  codeOf,
  failure,
  gate,
  namesOf,
  never,
  operatorAt,
  testRegistry,
  textOf,
} from "../../../test/support/library.ts";
import { AWS_ENVIRONMENT, useFakeKeys } from "../../../test/support/s3.ts";
import { page, s3Error, startScriptedS3, xml } from "../../../test/support/scripted-s3.ts";
import { closedPort } from "../../../test/support/sockets.ts";
import { noise, readTree, scratch, setTime, writeTree } from "../../../test/support/trees.ts";
import { partSizeFor } from "./multipart.ts";

useFakeKeys();

const MIB = 1024 * 1024;
const big = noise(11 * MIB);

async function bucket(on = {}, files = {}, more = {}) {
  const server = await startScriptedS3(on, files);
  const options = { ...server.settings, "s3.partSize": "5M", registry: testRegistry(), ...more };
  return { ...server, options, at: operatorAt("s3://bucket", options) };
}

/** Misbehaves the first time only. */
function once(handler) {
  let calls = 0;
  return (heard, response, usual) => (calls++ > 0 ? usual() : handler(heard, response, usual));
}

describe("paging", () => {
  const MORE = "<IsTruncated>true</IsTruncated>";
  const token = (text) => `${MORE}<NextContinuationToken>${text}</NextContinuationToken>`;
  const byMarker = (query) =>
    ({ "": page(["a", "b/*"], MORE), "b/": page(["b/*", "c"], MORE), c: page(["d"]) })[query.get("marker") ?? ""];

  it.each([
    [
      "works, past an empty page",
      (given) => ({ null: page(["a", "b/*"], token(1)), 1: page([], token(2)), 2: page(["c", "d"]) })[given],
    ],
    ["gives no token", () => page(["a", "b/*"], MORE)],
    ["gives the same token again", () => page(["a", "b/*"], token(1))],
    ["gives new tokens for the same page", (given) => page(["a", "b/*"], token(Number(given) + 1))],
    ["is not there", (_, response) => response.writeHead(501) && s3Error("NotImplemented")],
  ])("gives each key once where version 2 %s", async (_, second) => {
    const { at } = await bucket({
      list: ({ query }, response) =>
        query.has("list-type") ? second(query.get("continuation-token"), response) : byMarker(query),
    });
    expect(await namesOf(at.listChildren())).toEqual(["a", "b", "c", "d"]);
  });

  it.each([
    ["never gets further", page(["a"], `${MORE}<NextMarker>a</NextMarker>`)],
    ["is a web page", "<html><body>Hello</body></html>"],
    ["is empty", ""],
    ["breaks off", page(["a", "b"]).slice(0, -19)],
    ["has a key that climbs", page(["a", "../*"])],
  ])("deletes nothing on the word of a listing that %s", async (_, answer) => {
    const [{ options }, to] = [
      await bucket({ list: () => answer }, { a: "" }, { retryFor: 0 }),
      writeTree(scratch(), { extra: "stays" }),
    ];
    await failure(sync("s3://bucket", to, { ...options, delete: true, force: true }));
    expect(readTree(to)).toHaveProperty("extra");
  });

  it("decodes keys only if the server says that it encoded them", async () => {
    for (const [more, name] of [
      ["<EncodingType>url</EncodingType>", "a b+"],
      ["", "a+b%2B"],
    ]) {
      const { at } = await bucket({ list: () => page(["a+b%2B"], `<IsTruncated>false</IsTruncated>${more}`) });
      expect(await namesOf(at.listChildren())).toEqual([name]);
    }
  });
});

it("takes a marker for a directory, reports a name that is both kinds, and copies the rest", async () => {
  const [{ options }, to] = [await bucket({}, { "empty/": "", a: "file", "a/b": "inner", z: "last" }), scratch()];
  expect(await failure(sync("s3://bucket", to, options))).toMatchObject({
    message: expect.stringContaining("s3://bucket/a: is both"),
  });
  expect(readTree(to)).toEqual({ empty: null, "a/b": "inner", z: "last" });
  expect([
    (await operatorAt("s3://bucket/a", options).stat()).type,
    (await operatorAt("s3://bucket/a/", options).stat()).type,
  ]).toEqual(["file", "directory"]);
});

describe.each(["copy", "complete"])("a %s that answers 200", (action) => {
  async function attempt(handler, more = {}) {
    const server = await bucket({ [action]: handler }, { to: "x".repeat(big.length) }, more);
    server.objects.set("from", big);
    const work =
      action === "copy" ? move("s3://bucket/from", "s3://bucket/to", server.options) : server.at.put("to", big);
    const code = await work.then(
      () => "done",
      (error) => error.code,
    );
    return {
      code,
      isStored: server.objects.get("to").equals(big),
      hasSource: server.objects.has("from"),
      open: server.uploads.size,
    };
  }

  it.each([
    ["an error", () => `  \n ${s3Error("InternalError")}\n`],
    ["half a document", () => '<?xml version="1.0"?><Result><ETag>"a"</ETag>'],
    ["only spaces", () => "   "],
    ["nothing, having done it", (_heard, _response, usual) => usual().then(() => "")],
    ["half a document, having done it", (_heard, _response, usual) => usual().then((text) => text.slice(0, -9))],
  ])("and then %s is seen through", async (_, handler) =>
    expect(await attempt(once(handler))).toMatchObject({ code: "done", isStored: true, open: 0 }),
  );

  it("and never does it is not taken for the old object of the same size", async () => {
    expect(await attempt(() => "", { retryFor: 0 })).toMatchObject({
      code: "Failed",
      isStored: false,
      hasSource: true,
      open: 0,
    });
  });
});

describe("an upload", () => {
  it.each([0, 5 * MIB, 5 * MIB + 1, 10 * MIB])(
    "of a stream of %i bytes goes in as few parts as hold it",
    async (size) => {
      const { at, objects, actions } = await bucket();
      await at.put("a", Readable.from([big.subarray(0, size)]));
      expect([[...objects.keys()], objects.get("a").equals(big.subarray(0, size))]).toEqual([["a"], true]);
      expect(actions.filter((action) => action.startsWith("put"))).toEqual(
        size > 5 * MIB ? ["putPart", "putPart"] : ["put"],
      );
    },
  );

  it("fails if the server says yes and has no object", async () => {
    expect(await codeOf((await bucket({ put: () => "" })).at.put("a", "text"))).toBe("Failed");
  });

  it("sends only the failed part again", async () => {
    const { at, objects, actions } = await bucket({
      putPart: once((_, response) => response.writeHead(503) && s3Error("SlowDown")),
    });
    await at.put("a", big);
    expect([objects.get("a").equals(big), actions.filter((action) => action === "putPart").length]).toEqual([true, 4]);
  });

  it("is aborted when a part is refused, and when its source fails", async () => {
    const { at, objects, uploads, actions } = await bucket({
      putPart: once((_, response) => response.writeHead(403) && s3Error("AccessDenied")),
    });
    async function* failing() {
      yield big;
      throw new Error("the source failed");
    }
    expect([await codeOf(at.put("a", big)), await codeOf(at.put("a", failing()))]).toEqual([
      "PermissionDenied",
      "Failed",
    ]);
    expect([objects.size, uploads.size, actions.filter((action) => action === "abort").length]).toEqual([0, 0, 2]);
  });

  it("is aborted by Ctrl-C", async () => {
    const begun = gate();
    const { url, uploads } = await bucket({ putPart: () => begun.open() ?? never() });
    const { child, ended } = startUrlop(["cp", "-", "s3://bucket/a"], {
      input: big,
      env: { ...AWS_ENVIRONMENT, AWS_ENDPOINT_URL: url },
    });
    await begun.opened;
    child.kill("SIGINT");
    expect([(await ended).code, uploads.size]).toEqual([130, 0]);
  });

  it("never stores a mix of two versions of its source", async () => {
    const path = `${writeTree(scratch(), { a: big })}/a`;
    const changed = Buffer.from(big).reverse();
    const change = (_heard, _response, usual) => {
      fs.writeFileSync(path, changed, { flag: "r+" });
      setTime(path, "2020-01-01");
      return usual();
    };
    const { options, objects, actions } = await bucket({ begin: once(change) });
    await copy(path, "s3://bucket/a", options);
    expect([objects.get("a").equals(changed), actions.filter((action) => /abort|complete/.test(action))]).toEqual([
      true,
      ["abort", "complete"],
    ]);
  });

  it("has parts that fit any size into 10,000", () => {
    expect(partSizeFor({}, 5 * 2 ** 40, 0) * 10_000).toBeGreaterThanOrEqual(5 * 2 ** 40);
    expect(
      Array.from({ length: 10_000 }, (_, index) => partSizeFor({}, undefined, index)).reduce((sum, size) => sum + size),
    ).toBeGreaterThan(5 * 2 ** 40);
    expect(() => partSizeFor({}, 2 ** 45, 0)).toThrow("does not fit");
  });
});

it("copies an object of over 5 GB in parts", async () => {
  const { options, heard, actions } = await bucket({
    get: ({ url }, response) =>
      void response.writeHead(actions.includes("complete") || url.includes("from") ? 200 : 404, {
        "Content-Length": 5.5 * 2 ** 30,
        ETag: '"v"',
      }),
    copyPart: () => xml("CopyPartResult", "<ETag>p</ETag>"),
    complete: () => xml("CompleteMultipartUploadResult", "<ETag>e</ETag>"),
  });
  await copy("s3://bucket/from", "s3://bucket/to", options);
  const parts = heard.map(({ headers }) => headers).filter((headers) => headers["x-amz-copy-source-range"]);
  expect([parts.length, parts.at(-1)]).toMatchObject([
    6,
    { "x-amz-copy-source-range": "bytes=5368709120-5905580031", "x-amz-copy-source-if-match": '"v"' },
  ]);
});

it("signs for the region that the server names", async () => {
  const get = ({ headers }, response, usual) =>
    headers.authorization.includes("/eu-west-2/")
      ? usual()
      : response.writeHead(301, { "x-amz-bucket-region": "eu-west-2" }) && s3Error("PermanentRedirect");
  const { at, actions } = await bucket({ get }, { a: "A" });
  expect([await textOf(at.get("a")), await textOf(at.get("a")), actions.length]).toEqual(["A", "A", 3]);
});

it("signs nothing when it is anonymous", async () => {
  const { at, heard } = await bucket({}, { a: "A" }, { "s3.anonymous": true });
  expect([await textOf(at.get("a")), heard[0].headers.authorization]).toEqual(["A", undefined]);
});

it("takes a profile's keys and endpoint, in path style, and gives the usual exit codes", async () => {
  const { port, heard } = await bucket(
    {
      get: ({ url }, response, usual) =>
        url.includes("locked") ? response.writeHead(403) && s3Error("AccessDenied") : usual(),
    },
    { a: "A" },
  );
  const cwd = writeTree(scratch(), {
    ".aws/config": `[profile p]\nendpoint_url = http://localhost:${port}\naws_access_key_id = FAKE\naws_secret_access_key = f4ke-secret\n`,
  });
  const run = (name, more) =>
    urlop(["cat", "-v", `s3://bucket/${name}`], {
      cwd,
      env: { AWS_EC2_METADATA_DISABLED: "true", AWS_PROFILE: "p", ...more },
    });
  const closed = `http://127.0.0.1:${await closedPort()}`;
  const runs = await Promise.all([
    run("a"),
    run("missing"),
    run("locked"),
    run("a", { AWS_PROFILE: "", AWS_ENDPOINT_URL: closed }),
    run("a", { AWS_ENDPOINT_URL: closed }),
  ]);
  expect(runs.map(({ code }) => code)).toEqual([0, 3, 4, 4, 5]);
  expect([heard[0].headers.host, heard[0].headers.authorization]).toEqual([
    `localhost:${port}`,
    expect.stringContaining("FAKE/"),
  ]);
  expect(runs.map(({ stderr }) => stderr).join()).not.toMatch(/f4ke|Warning/);
});
