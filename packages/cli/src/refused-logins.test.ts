import { copy } from "urlop";
import { describe, expect, it } from "vitest";
import { urlop } from "../../../test/support/command.ts";
import { sendFile, startHttp } from "../../../test/support/http.ts";
import { codeOf, operatorAt, testRegistry, textOf } from "../../../test/support/library.ts";
import { startScriptedFtp } from "../../../test/support/scripted-ftp.ts";
import { startTrustedStub } from "../../../test/support/sftp-stub.ts";
import { startProxy } from "../../../test/support/sockets.ts";
import { scratch } from "../../../test/support/trees.ts";

const twelve = <T>(make: (at: number) => T): T[] => Array.from({ length: 12 }, (_, at) => make(at));
const as = (url, password) => url.replace("//", `//ann:${password}@`);
const batch = (lines) => urlop(["batch", "--keep-going", "-"], { input: lines.join("\n") });

/** Servers that take only the password `right`. `tries` gives the passwords that they have been sent. */
async function ftp() {
  const server = await startScriptedFtp({ on: { PASS: "530 No" } });
  return { url: server.url, tries: () => server.sent("PASS").map((line) => line.slice(5)) };
}

async function web(scheme = "http") {
  const state = { password: "right" };
  const passwordIn = ({ headers }) => headers.authorization && atob(headers.authorization.slice(6)).slice(4);
  const { url, heard } = await startHttp((each, response) =>
    each.url === "/public" || (passwordIn(each) === state.password && each.url !== "/bob")
      ? sendFile(each, response, Buffer.from("text"))
      : response.writeHead(401, { "WWW-Authenticate": 'Basic realm="x"' }).end(),
  );
  return { url: url.replace("http", scheme), state, tries: () => heard.map(passwordIn).filter(Boolean) };
}

describe.each([
  ["ftp", ftp],
  ["http", web],
  ["dav", () => web("dav")],
])("a wrong password over %s", (_, start) => {
  it("is tried once by a batch whose lines differ in all else, and another gets its try", async () => {
    const { url, tries } = await start();
    const commands = ["ls", "cat", "stat -o connections=2", "ls -H 'X-Line: 1'"];
    const lines = twelve((at) => `${commands[at % 4]} -o timeout=${30 + at} ${as(url, "wrong")}/${at}`);
    const { code, stderr } = await batch([...lines, `cp ${as(url, "wrong")}/a .`, `cat ${as(url, "other")}/a`]);
    expect([code, tries(), stderr.match(/not tried again/g).length]).toEqual([4, ["wrong", "other"], 12]);
  });

  it("is tried once by a copy of many operands, though another host works, and once more by the next copy", async () => {
    const [{ url, tries }, other, registry] = [await start(), await web(), testRegistry()];
    const sources = [`${other.url}/public`, ...Array.from({ length: 60 }, (_, at) => `${as(url, "wrong")}/${at}`)];
    for (const expected of [["wrong"], ["wrong", "wrong"]])
      expect([await codeOf(copy(sources, scratch(), { registry })), tries()]).toEqual(["LoginIncorrect", expected]);
  });
});

it("tries a wrong password once over SFTP, and then the right one", async () => {
  const { stub, settings } = await startTrustedStub({ user: "ann", password: "right" });
  const [proxy, url] = [await startProxy("socks5"), `sftp://127.0.0.1:${stub.port}/`];
  const flags = `--proxy ${proxy.url} -o "sftp.hostKey=${settings["sftp.hostKey"]}"`;
  const lines = twelve((at) => `ls ${flags} -o timeout=${30 + at} ${as(url, "wrong")}`);
  const { code, stderr } = await batch([...lines, `ls ${flags} ${as(url, "right")}`]);
  expect([code, proxy.targets.length, stderr.includes("line 13")]).toEqual([4, 2, false]);
});

it("tries the same password on another host", async () => {
  const servers = [await ftp(), await ftp()];
  await batch(servers.map(({ url }) => `ls ${as(url, "wrong")}`));
  expect(servers.map(({ tries }) => tries())).toEqual([["wrong"], ["wrong"]]);
});

it("goes on where one path of a web server refuses no login, or one that works elsewhere", async () => {
  const { url } = await web();
  const known = as(url, "right");
  const lines = [`${url}/a`, `${url}/public`, `${known}/a`, `${known}/bob`, `${known}/a`].map((each) => `cat ${each}`);
  expect(await batch(lines)).toMatchObject({ code: 4, stdout: "text".repeat(3) });
});

it("lets an operator try again", async () => {
  const { url, state } = await web();
  const at = operatorAt(as(url, "new"));
  expect(await codeOf(at.get("a"))).toBe("LoginIncorrect");
  state.password = "new";
  expect(await textOf(at.get("a"))).toBe("text");
});
