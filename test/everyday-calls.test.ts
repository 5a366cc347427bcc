import { describe } from "vitest";
import { testEverydayCalls } from "./support/everyday-calls.ts";
import { startFtpSrv } from "./support/ftp-srv.ts";
import { scratch, writeTree } from "./support/trees.ts";

const storeAt = (url, pub) => ({ url, pub, serve: (tree) => void writeTree(pub, tree) });

describe("the disk", () => {
  const can = { appends: true, keepsTimes: true, keepsModes: true, isExclusive: true, hasLinks: true };
  testEverydayCalls(async () => {
    const pub = scratch();
    return storeAt(pub, pub);
  }, can);
});

describe("ftp-srv", () => {
  testEverydayCalls(
    async () => {
      const { url, root } = await startFtpSrv();
      return storeAt(url, root);
    },
    { appends: true, keepsModes: true },
  );
});
