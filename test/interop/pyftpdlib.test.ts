import fs from "node:fs";
import { sync } from "urlop";
import { testProtocol } from "urlop/testkit";
import { expect, it } from "vitest";
import { record, testRegistry } from "../support/library.ts";
import { AWKWARD, readTree, scratch, writeTree } from "../support/trees.ts";
import { startServer } from "./servers.ts";

testProtocol({
  name: "pyftpdlib",
  url: "ftp://127.0.0.1/",
  setUp: () => startServer("pyftpdlib").then(({ url }) => ({ url })),
});

it.each([undefined, "explicit"] as const)("mirrors a tree to pyftpdlib and back, with TLS %s", async (tls) => {
  const { url, pub, settings } = await startServer("pyftpdlib", { tls });
  const [local, back] = [writeTree(scratch(), { ...AWKWARD, "old/file": "old" }), scratch()];
  const registry = testRegistry();
  const options = { ...settings, registry, delete: true };
  await sync(local, url, options);
  fs.rmSync(`${local}/old`, { recursive: true });
  await sync(local, url, options);
  await sync(url, back, options);
  expect([readTree(pub), readTree(back)]).toEqual([readTree(local), readTree(local)]);

  const log = record(registry.log$);
  await sync(local, url, options);
  await sync(url, back, options);
  const verbs = new Set(log.filter(({ level }) => level === "command").map(({ message }) => message.split(" ")[0]));
  expect(["MLSD", "STOR", "RETR"].filter((verb) => verbs.has(verb))).toEqual(["MLSD"]);
});
