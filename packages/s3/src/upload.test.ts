import * as fs from "node:fs";
import { Readable } from "node:stream";
import { copy } from "urlop";
import { describe, expect, it } from "vitest";
import { startUrlop } from "../../../test/support/command.ts";
import { codeOf, gate, never, operatorAt, testRegistry } from "../../../test/support/library.ts";
import { AWS_ENVIRONMENT, useFakeKeys } from "../../../test/support/s3.ts";
import { s3Error, startScriptedS3 } from "../../../test/support/scripted-s3.ts";
import { noise, scratch, setTime, writeTree } from "../../../test/support/trees.ts";
import { partSizeFor } from "./multipart.ts";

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
