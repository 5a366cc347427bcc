import { sync } from "urlop";
import { describe, expect, it } from "vitest";
import { failure, namesOf, operatorAt, testRegistry } from "../../../test/support/library.ts";
import { useFakeKeys } from "../../../test/support/s3.ts";
import { page, s3Error, startScriptedS3 } from "../../../test/support/scripted-s3.ts";
import { readTree, scratch, writeTree } from "../../../test/support/trees.ts";

useFakeKeys();

async function bucket(on = {}, files = {}, more = {}) {
  const server = await startScriptedS3(on, files);
  const options = { ...server.settings, registry: testRegistry(), ...more };
  return { ...server, options, at: operatorAt("s3://bucket", options) };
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

  it("keeps encoded keys apart that are not UTF-8, and keeps text that the server left raw", async () => {
    const more = "<IsTruncated>false</IsTruncated><EncodingType>url</EncodingType>";
    const { at } = await bucket({ list: () => page(["%FE", "%FF", "100%25 5% Übel"], more) });
    expect(await namesOf(at.listChildren())).toEqual(["100% 5% Übel", "\udcfe", "\udcff"]);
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
