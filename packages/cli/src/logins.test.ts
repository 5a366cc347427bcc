import { once } from "node:events";
import { describe, expect, it } from "vitest";
import { BINARY, start, urlop } from "../../../test/support/command.ts";
import { startScriptedFtp } from "../../../test/support/scripted-ftp.ts";
import { startProxy } from "../../../test/support/sockets.ts";
import { scratch, writeTree } from "../../../test/support/trees.ts";

const oneLine = (pattern) => expect.stringMatching(new RegExp(`^urlop: [^\\n]*(${pattern.source})[^\\n]*\\n$`));

describe("logins and settings", () => {
  it("takes a password from the URL, then netrc, then the environment, and never waits for one", async () => {
    const server = await startScriptedFtp();
    const cwd = writeTree(scratch(), { ".netrc": "machine 127.0.0.1 login ann password from-netrc\n" });
    const as = (login, env = { URLOP_PASSWORD: "from-env" }) =>
      urlop(["ls", server.url.replace("//", `//${login}`)], { cwd, env });
    for (const login of ["ann:from-url@", "ann@", "", "bob@", "anonymous@"]) await as(login);
    await as("bob@", {});
    expect(server.sent("PASS")).toEqual(
      ["from-url", "from-netrc", "from-netrc", "from-env", "anonymous@", ""].map((password) => `PASS ${password}`),
    );
  });

  it("asks for a password on a terminal, and does not show it", async () => {
    const server = await startScriptedFtp({ files: { listed: "" } });
    const { child, ended } = start(
      "script",
      ["-qec", `"${process.execPath}" "${BINARY}" ls ${server.url.replace("//", "//ann@")}`, "/dev/null"],
      { input: null },
    );
    await once(child.stdout, "data");
    child.stdin.write("typed-secret\r");
    expect([await ended, server.sent("PASS")]).toMatchObject([
      { code: 0, stdout: expect.stringMatching(/^Password for ann@127.0.0.1:\d+: \s+listed\s+$/) },
      ["PASS typed-secret"],
    ]);
  });

  it("reads the usual config file, with flags over host tables over the top level", async () => {
    const server = await startScriptedFtp({ on: { PASS: "332 Account", ACCT: "230 In" } });
    const cwd = writeTree(scratch(), {
      ".config/urlop/config.toml": 'ftp.account = "top"\n[hosts."127.0.0.1"]\nftp.account = "host"\n',
    });
    for (const words of [
      [server.url],
      [server.url.replace("127.0.0.1", "localhost")],
      ["-o", "ftp.account=flag", server.url],
    ])
      await urlop(["ls", ...words], { cwd });
    expect(server.sent("ACCT")).toEqual(["ACCT host", "ACCT top", "ACCT flag"]);
    expect(await urlop(["ls", ".", "--config", "none.toml"])).toMatchObject({ code: 2, stderr: oneLine(/none.toml/) });
  });

  it("obeys ALL_PROXY and NO_PROXY", async () => {
    const [server, proxy] = [await startScriptedFtp(), await startProxy("socks5")];
    for (const NO_PROXY of ["example.org,127.0.0.1", "example.org"]) {
      expect([
        proxy.targets,
        (await urlop(["ls", server.url], { env: { ALL_PROXY: proxy.url, NO_PROXY } })).code,
      ]).toEqual([NO_PROXY.includes(",") ? [] : expect.arrayContaining([`127.0.0.1:${server.port}`]), 0]);
    }
  });
});
