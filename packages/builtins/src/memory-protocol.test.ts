import { vol } from "memfs";
import { defaultRegistry, getText, memoryProtocol, put, sync } from "urlop";
import { testProtocol } from "urlop/testkit";
import { expect, it } from "vitest";
import { codeOf, testRegistry } from "../../../test/support/library.ts";
import { readTree, scratch } from "../../../test/support/trees.ts";

testProtocol({
  url: "sftp://partner.test/",
  registry: defaultRegistry.createChild().register("sftp", memoryProtocol()),
  largeSize: 1_000_000,
});

it("keeps a volume for each call, whatever the host, the login and the settings", async () => {
  const [registry, other] = [1, 2].map(() => testRegistry().register("sftp", memoryProtocol()));
  await put("sftp://ann:secret@partner.test/~/out/a", "a", { registry, parents: true, "sftp.identityFile": "none" });
  await registry.close();
  const root = scratch();
  await sync("sftp://elsewhere.test/out", root, { registry });
  expect([readTree(root), vol.existsSync("/out/a")]).toEqual([{ a: "a" }, false]);
  expect(await codeOf(getText("sftp://partner.test/out/a", { registry: other }))).toBe("NotFound");
});
