import { selfSignedCertificate } from "urlop/net";
import { describe, expect, it } from "vitest";
import { urlop } from "../../../test/support/command.ts";
import { startFtpSrv } from "../../../test/support/ftp-srv.ts";
import { startScriptedFtp, unixLine } from "../../../test/support/scripted-ftp.ts";
import { closedPort } from "../../../test/support/sockets.ts";
import { readTree, scratch, writeTree } from "../../../test/support/trees.ts";

const oneLine = (pattern) => expect.stringMatching(new RegExp(`^urlop: [^\\n]*(${pattern.source})[^\\n]*\\n$`));

describe("bad input gets one line, the right exit code, and no password", () => {
  it.each([
    [["ls"], 2, /missing required argument/],
    [["ftp://ann:hunter2@host/"], 2, /unknown command/],
    [["ls", "--recursiv", "."], 2, /did you mean --recursive/],
    [["cp", "f"], 2, /needs a source and a target/],
    [["ls", "ftp://host:port/"], 2, /port must be/],
    [["ls", "ftp:///x"], 2, /host/],
    [["ls", "gopher://host/"], 2, /dav, davs, file, ftp, ftpes, ftps, http, https, mem/],
    [["cp", "f", "ftp://ann:hunter2#x@host/"], 2, /%23/],
    [["ls", ".", "--connections", "0"], 2, /connections must be/],
    [["ls", ".", "-o", "ftp.encodng=x"], 2, /did you mean ftp.encoding/],
    [["ls", "ftp://127.0.0.1/", "--proxy", "socks4://ann:hunter2@127.0.0.1"], 2, /proxy/],
    [["ls", "ftpes://127.0.0.1/", "--cacert", "missing.pem"], 2, /missing.pem/],
    [["ls", "missing"], 3, /missing: no such file/],
    [["sync", "missing", "d"], 3, /no such file/],
    [["cp", "f", "no/such"], 3, /no such directory/],
    [["cp", "d", "e"], 1, /is a directory; -r/],
    [["cp", "-r", "d", "d/in"], 1, /into itself/],
    [["mv", "f", "./f"], 1, /the same/],
    [["cp", "f", "d/x", "f"], 1, /not a directory/],
    [["rm", "d"], 1, /-r/],
    [["rm", "-r", "d/."], 1, /refusing/],
    [["rm", "-r", "mem:/"], 1, /refusing/],
    [["mkdir", "d"], 1, /already exists/],
  ])("%j", async (words, code, pattern) => {
    const cwd = writeTree(scratch(), { f: "f", "d/x": "x" });
    const result = await urlop(words, { cwd });
    expect(result).toMatchObject({ code, stdout: "", stderr: oneLine(pattern) });
    expect([result.stderr.includes("hunter2"), readTree(cwd)]).toEqual([false, { f: "f", "d/x": "x" }]);
  });

  it("for a login, a certificate and the network", async () => {
    const tls = await selfSignedCertificate();
    const { url } = await startFtpSrv({ scheme: "ftpes", tls });
    expect(await urlop(["ls", url])).toMatchObject({
      code: 4,
      stderr: oneLine(new RegExp(`-o tls.pin=${tls.fingerprint}`)),
    });
    const wrong = await urlop(["-v", "ls", "-o", `tls.pin=${tls.fingerprint}`, url.replace("s3cret", "wr0ng")]);
    expect(wrong).toMatchObject({ code: 4, stderr: expect.stringMatching(/> PASS \*\*\*\n.*< 530/) });
    expect(wrong.stderr).not.toContain("wr0ng");
    expect(await urlop(["ls", `ftp://127.0.0.1:${await closedPort()}/`])).toMatchObject({
      code: 5,
      stderr: oneLine(/connection refused/),
    });
  });
});

it("never lets a server's control characters reach the terminal", async () => {
  const evil = "\x1b[2J\x07\u009b\u202e";
  const { url } = await startScriptedFtp({
    on: {
      GREETING: `220 ${evil}`,
      LIST: (session) => session.send(`${unixLine(`a${evil}\udce9`)}${evil}\r\n`),
      RETR: `550 ${evil}`,
    },
  });
  const results = [
    await urlop(["ls", url]),
    await urlop(["ls", "-lv", url]),
    await urlop(["ls", "--json", url]),
    await urlop(["cp", "-r", url, "."]),
  ];
  expect(results[0]).toMatchObject({
    code: 1,
    stdout: "a\\x1b[2J\\x07\\u009b\\u202e\\xe9\n",
    stderr: oneLine(/incomplete/),
  });
  expect(JSON.parse(results[2].stdout.split("\n")[0]).name).toBe(`a${evil}\udce9`);
  for (const { stdout, stderr } of results) expect(stdout + stderr).toMatch(/^[ -~\n]+$/);
});
