import { setTimeout as sleep } from "node:timers/promises";
import { copy } from "urlop";
import { FtpClient } from "urlop/ftp";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { codeOf, failure, namesOf, never, operatorAt, testRegistry, textOf } from "../../../../test/support/library.ts";
import { expectNothingMisread, expectTransfers, OPTIONAL_VERBS } from "../../../../test/support/locked-down.ts";
import { atFirst, startScriptedFtp } from "../../../../test/support/scripted-ftp.ts";
import { readTree, scratch, writeTree } from "../../../../test/support/trees.ts";

// These wait out several seconds, or log in dozens of times.
vi.setConfig({ testTimeout: 120_000 });

const files = { "d/a": "0123456789" };
const features = ["SIZE", "MDTM", "MFMT", "MLST type*;size*;modify*;"];
const hangUp = (session) => void session.socket.destroy();

const QUESTIONS = "FEAT OPTS PWD CWD TYPE SIZE MDTM MFMT MLST MLSD LIST EPSV".split(" ");

describe.each([
  ["hangs up at", hangUp],
  ["says 550 No such file to", "550 No such file or directory"],
  ["says 451 to", "451 Not now"],
  ["says 200 and no more to", "200 OK"],
])("a server that %s", (what, answer) => {
  // A 200 to CWD means that the directory was entered.
  const verbs = QUESTIONS.filter((verb) => !(what.includes("200") && verb === "CWD"));

  it.each(verbs)("%s takes gets and puts, and is not misread", async (verb) => {
    const { url, root } = await startScriptedFtp({ features, on: { [verb]: answer } });
    await expectTransfers({ url, folder: root }, { renames: true });
    await expectNothingMisread({ url, folder: root }, { lists: verb !== "CWD" });
  });
});

it.each([
  ["hangs up at", hangUp],
  ["says 550 No such file to", "550 No such file or directory"],
  ["says 502 to", "502 No"],
  ["says 530 to", "530 Not for you"],
])("gets and puts where the server %s every command that it may", async (_, answer) => {
  const verbs = OPTIONAL_VERBS.filter((verb) => verb !== "PASV");
  const { url, root } = await startScriptedFtp({ on: Object.fromEntries(verbs.map((verb) => [verb, answer])) });
  await expectTransfers({ url, folder: root }, { renames: false });
  await expectNothingMisread({ url, folder: root }, { lists: false });
});

it("gives up a command that gets no answer, and remembers it", async () => {
  // Side by side, since each takes a few seconds.
  const tried = ["FEAT", "OPTS", "PWD", "EPSV", "SIZE", "MLSD"].map(async (verb) => {
    const server = await startScriptedFtp({ files, features, on: { [verb]: never } });
    const at = operatorAt(server.url);
    for (let round = 0; round < 2; round++)
      expect([await namesOf(at.listChildren("d")), await textOf(at.get("d/a"))]).toEqual([["a"], files["d/a"]]);
    expect([verb, server.sent(verb).length]).toEqual([verb, 1]);
  });
  await Promise.all(tried);
});

it("never takes a late answer for the next command's", async () => {
  const server = await startScriptedFtp({
    files,
    on: {
      SIZE: () => undefined,
      RETR(session, _, usual) {
        if (session === server.sessions[0]) session.reply("213 3");
        return usual();
      },
    },
  });
  expect(await textOf(operatorAt(server.url).get("d/a"))).toBe(files["d/a"]);
});

it("waits for a slow EPSV after all, where there is no PASV", async () => {
  const server = await startScriptedFtp({ files, on: { EPSV: atFirst(1, never), PASV: "502 No" } });
  expect(await textOf(operatorAt(server.url).get("d/a"))).toBe(files["d/a"]);
});

it("gives up nothing on a server that has been slow from the login on", async () => {
  const slowly = (_session, _argument, usual) => sleep(4200).then(usual);
  const server = await startScriptedFtp({ files, on: { USER: slowly, FEAT: slowly } });
  expect([await textOf(operatorAt(server.url).get("d/a")), server.sessions.length]).toEqual([files["d/a"], 1]);
});

it("still checks sizes after one cut at SIZE", async () => {
  const server = await startScriptedFtp({
    files,
    on: { SIZE: atFirst(1, hangUp), LIST: "502 No", NLST: "502 No", RETR: (session) => session.send("012") },
  });
  expect(await codeOf(operatorAt(server.url).get("d/a"))).toBe("Integrity");
});

it("sends a file once although the server hangs up at the SIZE behind it", async () => {
  const server = await startScriptedFtp({ on: { SIZE: hangUp } });
  await copy(`${writeTree(scratch(), { g: "text" })}/g`, `${server.url}/g`, {
    registry: testRegistry(),
    inPlace: true,
  });
  expect([readTree(server.root).g, server.sent("STOR")]).toEqual(["text", ["STOR /g"]]);
});

it("keeps the old file and names inPlace where the server hangs up at RNTO", async () => {
  const server = await startScriptedFtp({ files: { f: "old" }, on: { RNTO: hangUp } });
  const error = await failure(
    copy(`${writeTree(scratch(), { f: "newer" })}/f`, server.url, { registry: testRegistry() }),
  );
  expect([error.message, readTree(server.root)]).toEqual([expect.stringContaining("inPlace"), { f: "old" }]);
});

it("stops asking for a SIZE that is denied for every file", async () => {
  const server = await startScriptedFtp({ files, on: { SIZE: "550 Permission denied" } });
  const at = operatorAt(server.url);
  for (let round = 0; round < 6; round++) await at.get("d/a");
  expect(server.sent("SIZE")).toHaveLength(3);
});

it("tries a wrong password once where the server then hangs up on the commands behind it", async () => {
  const PASS = (session) => void session.socket.end("530 Login incorrect\r\n421 Goodbye\r\n");
  const server = await startScriptedFtp({ on: { GREETING: "220 (vsFTPd 3.0.5)", PASS } });
  expect([await codeOf(operatorAt(server.url).listChildren()), server.sent("PASS").length]).toEqual([
    "LoginIncorrect",
    1,
  ]);
});

it("logs FtpClient in where the server hangs up at FEAT", async () => {
  const { port } = await startScriptedFtp({ files, on: { FEAT: hangUp } });
  const client = new FtpClient();
  onTestFinished(() => client.abort());
  client.connectToHost("127.0.0.1", port);
  client.login();
  expect(await namesOf(client.list("d"))).toEqual(["a"]);
});
