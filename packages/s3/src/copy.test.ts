import { copy, move } from "urlop";
import { describe, expect, it } from "vitest";
import { operatorAt, testRegistry } from "../../../test/support/library.ts";
import { useFakeKeys } from "../../../test/support/s3.ts";
import { s3Error, startScriptedS3, xml } from "../../../test/support/scripted-s3.ts";
import { noise } from "../../../test/support/trees.ts";

useFakeKeys();

const MIB = 1024 * 1024;
const big = noise(11 * MIB);

async function bucket(on = {}, files = {}, more = {}) {
  const server = await startScriptedS3(on, files);
  const options = { ...server.settings, "s3.partSize": "5M", registry: testRegistry(), ...more };
  return { ...server, options, at: operatorAt("s3://bucket", options) };
}

/** Uses `handler` for the first request, and the server's usual behaviour after that. */
function once(handler) {
  let calls = 0;
  return (heard, response, usual) => (calls++ > 0 ? usual() : handler(heard, response, usual));
}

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
