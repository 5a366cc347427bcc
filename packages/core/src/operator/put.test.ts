import fs from "node:fs";
import { PassThrough, Readable } from "node:stream";
import { text } from "node:stream/consumers";
import { describe, expect, it } from "vitest";
import { failure, gate, operatorAt, textOf } from "../../../../test/support/library.ts";
import { freshVolume, readTree, scratch, writeTree } from "../../../../test/support/trees.ts";

describe("put", () => {
  it.each([
    ["text", () => "héllo"],
    ["bytes", () => new TextEncoder().encode("héllo")],
    ["a Readable", () => Readable.from(["hé", Buffer.from("llo")])],
    ["a web stream", () => new Blob(["héllo"]).stream()],
    [
      "an async iterable",
      () =>
        (async function* () {
          yield "";
          yield "héllo";
        })(),
    ],
  ])("takes %s", async (_, data) => {
    const operator = operatorAt(freshVolume());
    operator.put("a", data());
    expect(await textOf(operator.get("a"))).toBe("héllo");
  });

  it("keeps the old file when the data is bad, or its stream fails before or during the put", async () => {
    const root = writeTree(scratch(), { a: "old" });
    const operator = operatorAt(root);
    const spent = Readable.from(["x"]);
    await text(spent);
    const breaking = async function* () {
      yield "new";
      throw new Error("disk on fire");
    };
    const puts = [fs.createReadStream(`${root}/missing`), breaking(), 42, spent].map((data) =>
      failure(operator.put("a", data)),
    );
    expect((await Promise.all(puts)).map(({ message }) => message)).toEqual(
      [/missing/, /disk on fire/, /must be a string/, /already been read/].map((each) => expect.stringMatching(each)),
    );
    expect(readTree(root)).toEqual({ a: "old" });
  });

  it("destroys the stream of a put that is dropped, and leaves no partial of one that is stopped", async () => {
    const root = scratch();
    const operator = operatorAt(root);
    const [running, waiting] = [new PassThrough(), new PassThrough()];
    running.write("some");
    const progressed = gate();
    operator.put("a", running).subscribe(({ type }) => type === "progress" && progressed.open());
    operator.put("b", waiting);
    await progressed.opened;
    operator.stop();
    await operator.close();
    expect([running.destroyed, waiting.destroyed, readTree(root)]).toEqual([true, true, {}]);
  });
});
