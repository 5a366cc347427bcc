import { UrlOperator } from "urlop";
import { describe, expect, it } from "vitest";
import { codeOf, failure, gate, never, operatorAt, operatorOn, record } from "../../../../test/support/library.ts";
import { freshVolume, readTree, scratch, writeTree } from "../../../../test/support/trees.ts";

describe("an operator", () => {
  it("runs in call order, goes on after a failure, and reports each change", async () => {
    const operator = operatorAt(freshVolume());
    const [finished, created, changed, removed] = ["finished$", "createdDirectory$", "itemChanged$", "removed$"].map(
      (name) => record(operator[name]),
    );
    operator.mkdir("a/b", { recursive: true });
    operator.put("a/b/x", "1");
    operator.get("missing");
    operator.rename("a/b/x", "a/y");
    operator.remove("a", { recursive: true });
    await operator.close();
    expect(finished.map(({ type, state }) => `${type} ${state}`)).toEqual([
      "mkdir done",
      "put done",
      "get failed",
      "rename done",
      "remove done",
    ]);
    expect(created.map(({ path }) => path)).toEqual(["a", "a/b"]);
    expect(changed).toMatchObject([{ path: "a/b/x" }, { path: "a/y", from: "a/b/x" }]);
    expect(removed.map(({ path }) => path)).toEqual(["a/b", "a/y", "a"]);
  });

  it("takes a path as a literal name below its URL", async () => {
    const root = scratch();
    const operator = operatorAt(`${writeTree(root, { "in/keep": "" })}/in`);
    await operator.put("a#b%20?.txt", "x");
    await operator.put("/abs", "y");
    expect(await codeOf(operator.put("../out", "z"))).toBe("InvalidUrl");
    expect(await codeOf(operator.rename("keep", "a/../../out"))).toBe("InvalidUrl");
    expect(await codeOf(operator.remove(undefined, { recursive: true }))).toBe("InvalidUrl");
    expect(readTree(root)).toEqual({ "in/keep": "", "in/a#b%20?.txt": "x", "in/abs": "y" });
  });

  it("gives new operators by cd and cdUp, with the same login", async () => {
    const seen = [];
    const top = operatorOn(
      ({ credentials }) => ({ operationMkDir: async ({ path }) => void seen.push([path, credentials.password]) }),
      {},
      "test://ann:pw@host/a/",
    );
    const below = top.cd("b c");
    expect([top.url, below.url, below.cdUp().url, top.cdUp().cdUp().url]).toEqual([
      "test://ann@host/a/",
      "test://ann@host/a/b%20c",
      "test://ann@host/a/",
      "test://ann@host/",
    ]);
    await below.mkdir("d");
    expect(seen).toEqual([["/a/b c/d", "pw"]]);
  });

  it("shows its current and pending operations, and clearQueue drops only the pending", async () => {
    const [began, go] = [gate(), gate()];
    const operator = operatorOn(() => ({
      operationMkDir: () => {
        began.open();
        return go.opened;
      },
    }));
    const [first, second] = [operator.mkdir("a"), operator.mkdir("b")];
    await began.opened;
    expect([operator.currentOperations, operator.pendingOperations]).toEqual([[first], [second]]);
    operator.clearQueue();
    go.open();
    await first;
    expect(await codeOf(second)).toBe("Stopped");
  });

  it("reports a stop in call order", async () => {
    const began = gate();
    const operator = operatorOn(() => ({
      operationMkDir: () => {
        began.open();
        return never();
      },
    }));
    const finished = record(operator.finished$);
    const operations = ["a", "b", "c"].map((name) => operator.mkdir(name));
    await began.opened;
    operator.stop();
    await operator.close();
    expect(finished).toEqual(operations);
  });

  it("fails what is asked of it after close", async () => {
    const operator = operatorAt(freshVolume());
    await operator[Symbol.asyncDispose]();
    expect((await failure(operator.stat())).message).toMatch(/closed/);
  });

  it("throws at once for a malformed URL, and lists the schemes for an unknown one", async () => {
    expect(() => new UrlOperator("ftp://host:x/")).toThrow(/port/);
    expect(await failure(operatorAt("gopher://host/").get())).toMatchObject({
      code: "UnknownProtocol",
      operation: "get",
      message: expect.stringMatching(/dav, davs, file, ftp, ftpes, ftps, http, https, mem/),
    });
  });
});
