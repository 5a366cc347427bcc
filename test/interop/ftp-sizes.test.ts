import fs from "node:fs";
import { expect, it } from "vitest";
import { codeOf, operatorAt, textOf } from "../support/library.ts";
import { writeTree } from "../support/trees.ts";
import { startServer } from "./servers.ts";

it.each([
  ["vsftpd", ["cmds_denied=SIZE"], {}],
  ["proftpd", ["<Limit SIZE>\nDenyAll\n</Limit>"], {}],
  ["proftpd", ["<Limit SIZE>\nDenyAll\n</Limit>"], { "ftp.mlsd": false }],
])("checks a download from %s with %j against its listing, with the settings %j", async (make, extra, settings) => {
  const server = await startServer(make, { extra });
  const text = "0123456789abcdef";
  writeTree(server.pub, { whole: text, cut: text, link: { link: `${"./".repeat(20)}whole` } });
  server.handOver();
  // The file is cut once the server has described it, and before the server can act on RETR.
  const operator = operatorAt(server.url, settings);
  expect([await textOf(operator.get("whole")), await textOf(operator.get("link"))]).toEqual([text, text]);
  operator.log$.subscribe(({ message }) => /^RETR .*cut$/.test(message) && fs.truncateSync(`${server.pub}/cut`, 3));
  expect(await codeOf(operator.get("cut"))).toBe("Integrity");
});
