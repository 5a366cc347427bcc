import { describe, expect, it } from "vitest";
import { failure, operatorAt, textOf } from "../support/library.ts";
import { writeTree } from "../support/trees.ts";
import { type Make, startServer } from "./servers.ts";

const messageOf = async (work) => (await failure(work)).message;

describe.each<[Make, string]>([
  ["proftpd", "<Limit EPSV PASV>\nDenyAll\n</Limit>"],
  ["vsftpd", "pasv_enable=NO"],
  ["pyftpdlib", "--deny=EPSV,PASV"],
])("%s with passive mode off", (make, rule) => {
  it("names active mode for a listing, a get and a put, and works in it", async () => {
    const { url, pub } = await startServer(make, { extra: [rule] });
    writeTree(pub, { a: "text" });
    for (const work of [(at) => at.listChildren(), (at) => at.get("a"), (at) => at.put("b", "new")])
      expect(await messageOf(work(operatorAt(url)))).toContain("ftp.mode=active");
    expect(await textOf(operatorAt(url, { "ftp.mode": "active" }).get("a"))).toBe("text");
  });
});

it.each<[Make, string[]]>([
  ["vsftpd", ["port_promiscuous=NO"]],
  ["pure-ftpd", []],
  ["pyftpdlib", []],
])("names ftp.activeAddress where %s refuses it", async (make, extra) => {
  const { url } = await startServer(make, { extra, fxp: false });
  const at = operatorAt(url, { "ftp.mode": "active", "ftp.activeAddress": "127.0.0.7" });
  expect(await messageOf(at.listChildren())).toMatch(
    /refused to connect to 127\.0\.0\.7; the setting ftp\.activeAddress/,
  );
});

it.each<[string, Make, "explicit" | "implicit", string]>([
  ["ftps:", "vsftpd", "explicit", "use ftpes:"],
  ["ftp:", "vsftpd", "explicit", "use ftpes:"],
  ["ftp:", "proftpd", "explicit", "use ftpes:"],
  ["ftp:", "pure-ftpd", "explicit", "use ftpes:"],
  ["ftp:", "pyftpdlib", "explicit", "use ftpes:"],
  ["ftpes:", "vsftpd", "implicit", "use ftps:"],
  ["ftp:", "proftpd", "implicit", "use ftps:"],
])("names the scheme where %s meets %s with %s TLS", async (scheme, make, tls, advice) => {
  const { url, settings } = await startServer(make, { tls });
  expect(await failure(operatorAt(url.replace(/^\w+:/, scheme), settings).listChildren())).toMatchObject({
    message: expect.stringContaining(advice),
    temporary: false,
  });
});

describe("vsftpd that refuses TYPE, and so converts line ends", () => {
  it.each([
    ["with SIZE", "TYPE"],
    ["without it", "TYPE,SIZE,LIST,NLST"],
  ])("is never taken to have sent or stored the right bytes, %s", async (_, verbs) => {
    const { url, pub } = await startServer("vsftpd", { extra: [`cmds_denied=${verbs}`] });
    writeTree(pub, { a: "one\ntwo\n" });
    expect(await messageOf(operatorAt(url).get("a"))).toContain("refuses binary mode");
    expect(await messageOf(operatorAt(url).put("b", "one\r\ntwo\r\n"))).toContain("refuses binary mode");
  });
});
