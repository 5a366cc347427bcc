import { describe, expect, it } from "vitest";
import { failure, operatorAt, operatorOn } from "../../../../test/support/library.ts";
import { noise, scratch, writeTree } from "../../../../test/support/trees.ts";

describe("get", () => {
  it("refuses a file past its limit, and says what to use", async () => {
    const operator = operatorAt(writeTree(scratch(), { big: noise(2000) }), { getLimit: "1K" });
    expect(await failure(operator.get("big"))).toMatchObject({
      code: "LimitExceeded",
      message: expect.stringContaining("read"),
    });
  });

  it("hands over bytes that are the caller's own", async () => {
    const stored = Buffer.from("abc");
    const operator = operatorOn(() => ({
      async *operationGet() {
        yield stored;
      },
    }));
    operator.data$.subscribe(({ data }) => data.fill(0));
    const bytes = await operator.get();
    expect(`${bytes}`).toBe("abc");
    bytes.fill(0);
    for await (const chunk of operator.read()) chunk.fill(0);
    expect(`${stored}`).toBe("abc");
  });
});
