import { inspect } from "node:util";
import { copy, UrlOperator } from "urlop";
import { describe, expect, it } from "vitest";
import { codeOf, failure, operatorAt, operatorOn, testRegistry } from "../../../../test/support/library.ts";
import { startTrustedStub } from "../../../../test/support/sftp-stub.ts";
import { readTree, scratch, writeTree } from "../../../../test/support/trees.ts";
import { flipped, wrappingRegistry } from "../../../../test/support/wrappers.ts";

describe("the options user and password", () => {
  const login = { user: "ann@corp/%41", password: "p@ss:/#?%20 é" };

  it("log in as they are, also after cd, in a transfer and in a nested URL, and the password is never shown", async () => {
    const { stub, settings } = await startTrustedStub({ ...login, files: { "dir/a": "a" } });
    const url = `sftp://${stub.host}:${stub.port}`;
    const operator = operatorAt(url, { ...settings, ...login });
    const root = scratch();
    await copy(operator.cd("dir/a"), root);
    const nested = operatorAt(`flip:${url}/dir!/`, { ...settings, ...login, registry: wrappingRegistry() });
    expect([readTree(root), await nested.getText("a")]).toEqual([{ a: "a" }, flipped("a")]);
    const missing = operator.get("missing");
    const shown = inspect([operator, await failure(missing), missing, missing.url], { depth: 9, showHidden: true });
    expect(shown).not.toMatch(/p(@|%40)ss/);
  });

  it.each([
    ["test://bob:old@host/", { password: "new" }, { user: "bob", password: "new" }],
    ["test://bob:old@host/", { user: "bob" }, { user: "bob", password: "old" }],
    ["test://bob:old@host/", { user: "ann" }, { user: "ann", password: undefined }],
    ["test:/", { user: "ann", password: "new" }, { user: "ann", password: "new" }],
  ])("go over %s as %o", async (url, options, wanted) => {
    const echo = ({ credentials }) => ({ operationGet: () => [Buffer.from(JSON.stringify(credentials))] });
    expect(JSON.parse(await operatorOn(echo, options, url).getText())).toEqual(wanted);
  });

  it("ask the registry for the password of the user that is given", async () => {
    const { stub, settings } = await startTrustedStub({ user: "ann", password: "secret" });
    const registry = testRegistry({ credentials: ({ username }) => username === "ann" && { password: "secret" } });
    expect(await operatorAt(`sftp://${stub.host}:${stub.port}`, { ...settings, registry, user: "ann" }).exists()).toBe(
      true,
    );
  });

  it("must be text", () => {
    expect(() => new UrlOperator("sftp://host/", { password: 1234 })).toThrow("the option password must be text");
  });
});

describe("a confined operator", () => {
  function jail(tree = {}) {
    const root = writeTree(scratch(), { secret: "secret", "jail/a/b/file": "file", ...tree });
    return { root, operator: operatorAt(`${root}/jail`, { confined: true }) };
  }

  it("climbs back to its URL, and throws at once for any step above it", () => {
    const { operator } = jail();
    expect(operator.cd("a/b").cdUp().cd("..").url).toBe(operator.url);
    const steps = ["..", "../jail", "a/../..", "/../secret", "..\\secret", "../jail2"].map(
      (path) => () => operator.cd(path),
    );
    for (const step of [...steps, () => operator.cdUp(), () => operator.cd("a").cd("../..")])
      expect(step).toThrow(expect.objectContaining({ code: "PermissionDenied" }));
  });

  it.each([
    ["link", "../secret"],
    ["a/link", "../../secret"],
    ["link", "/etc/hostname"],
    ["link", "a/../a"],
    ["link", "..\\secret"],
    ["link", "out/secret"],
    ["a/b/top/link", "../secret"],
  ])("makes no link at %s to %s", async (path, target) => {
    const { root, operator } = jail({ "jail/out": { link: ".." }, "jail/a/b/top": { link: "../.." } });
    const before = readTree(root);
    expect([await codeOf(operator.symlink(path, target)), readTree(root)]).toEqual(["PermissionDenied", before]);
  });

  it("makes links that stay inside, and does not move one to where it would lead out", async () => {
    const { root, operator } = jail();
    await operator.symlink("a/b/up", "../../a/b/file");
    await operator.symlink("absolute", `${root}/jail/a/b/file`);
    expect([await operator.getText("a/b/up"), await operator.getText("absolute")]).toEqual(["file", "file"]);
    for (const from of ["a/b/up", "a/b"]) expect(await codeOf(operator.rename(from, "moved"))).toBe("PermissionDenied");
    await operator.rename("a/b", "a/c");
    await operator.rename("a/c/file", "file");
  });

  it("describes and removes a link that leads out, and leaves its target", async () => {
    const { root, operator } = jail({ "jail/out": { link: "../secret" } });
    expect((await operator.stat("out")).type).toBe("symlink");
    expect(await codeOf(operator.stat("out", { followLinks: true }))).toBe("PermissionDenied");
    await operator.remove("", { recursive: true });
    expect(readTree(root)).toEqual({ secret: "secret" });
  });

  it("stays confined as an end of a transfer", async () => {
    const { root, operator } = jail({ "jail/out": { link: "../secret" } });
    const outside = writeTree(scratch(), { "from/link": { link: "/etc" }, "from/plain": "plain" });
    expect(await codeOf(copy(operator.cd("out"), `${outside}/stolen`))).toBe("PermissionDenied");
    expect(await codeOf(copy(`${outside}/from`, operator, { recursive: true }))).toBe("PermissionDenied");
    expect([readTree(`${root}/jail/from`), Object.keys(readTree(outside))]).toEqual([
      { plain: "plain" },
      ["from/link", "from/plain"],
    ]);
  });

  it("makes its own directory, and replaces the file that is its URL", async () => {
    const root = scratch();
    await operatorAt(`${root}/new/jail`, { confined: true }).put("a", "1", { parents: true });
    await operatorAt(`${root}/new/jail/a`, { confined: true }).put("", "2");
    expect(readTree(root)).toEqual({ "new/jail/a": "2" });
  });
});
