import { once } from "node:events";
import fs from "node:fs";
import { FtpClient } from "urlop/ftp";
import { selfSignedCertificate } from "urlop/net";
import { describe, expect, it, onTestFinished } from "vitest";
import { codeOf, failure, gate, operatorAt, textOf } from "../../../../test/support/library.ts";
import { atFirst, startScriptedFtp } from "../../../../test/support/scripted-ftp.ts";
import { noise } from "../../../../test/support/trees.ts";

const tls = await selfSignedCertificate();

/** Both ways to ask for ASCII: the operator's setting, and FtpClient's option on each call. */
const CALLERS = {
  "an operator"(server, settings, isSecure) {
    const url = isSecure ? server.url.replace("ftp:", "ftpes:") : server.url;
    return operatorAt(url, { ...settings, "ftp.type": "ascii" });
  },
  FtpClient(server, settings, isSecure) {
    const client = new FtpClient(settings);
    onTestFinished(() => client.abort().then(() => client.close()));
    client.connectToHost("127.0.0.1", server.port, { tls: isSecure ? "explicit" : undefined });
    client.login();
    return {
      get: (path, options?) => client.get(path, { ...options, type: "ascii" }),
      put: (path, data, options?) => client.put(path, data, { ...options, type: "ascii" }),
    };
  },
};

describe.each([
  ["an operator", "passive", "clear text"],
  ["an operator", "active", "clear text"],
  ["an operator", "passive", "TLS"],
  ["FtpClient", "passive", "clear text"],
  ["FtpClient", "active", "TLS"],
])("ASCII by %s, in %s mode and %s", (caller, mode, security) => {
  async function start(script = {}) {
    const server = await startScriptedFtp({ tls, ...script });
    const ftp = CALLERS[caller](server, { "ftp.mode": mode, "tls.pin": tls.fingerprint }, security === "TLS");
    return { server, ftp };
  }

  it.each([
    ["an empty file", ""],
    ["a file that ends in CR", "a\nb\r"],
    ["a long file", "line\n".repeat(100_000)],
  ])("sends and fetches %s", async (_, content) => {
    const { server, ftp } = await start();
    await ftp.put("a", content);
    expect(await textOf(ftp.get("a"))).toBe(content);
    expect(String(await operatorAt(server.url).get("a"))).toBe(content.replaceAll("\n", "\r\n"));
  });

  it.each(["", "a\r\n"])("fetches %j from a server that closes the data connection before its 150", async (content) => {
    const closeFirst = async (session) => {
      const socket = await session.incoming();
      const data = (session.protectsData ? session.secure(socket) : socket).resume();
      if (session.protectsData) await once(data, "secure");
      await once(data.end(content), content ? "finish" : "close");
      return "150 Sent already\r\n226 Done";
    };
    const { ftp } = await start({ files: { a: content }, on: { RETR: closeFirst } });
    expect(await textOf(ftp.get("a"))).toBe(content.replace("\r", ""));
  });

  it("fails a download that the server breaks off", async () => {
    const { ftp } = await start({ files: { a: "whole" }, on: { RETR: (session) => session.send("wh", "426 Broken") } });
    expect(await codeOf(ftp.get("a"))).toBe("Connection");
  });

  it("gives the server's reason for closing an upload early", async () => {
    const STOR = (session, path) => session.receive(path, { most: 2 }).then(() => "552 Exceeded storage allocation");
    const { ftp } = await start({ on: { STOR } });
    expect((await failure(ftp.put("a", noise(10_000_000)))).message).toMatch(/no space left/);
  });

  it.each(["RETR", "STOR"])("goes on after %s is aborted", async (verb) => {
    const controller = new AbortController();
    const abortMidway = async (session) => {
      const data = (await session.open()).resume();
      data.write("some\r");
      controller.abort();
      await new Promise((resolve) => data.on("end", resolve).on("close", resolve));
      return "426 Aborted";
    };
    const { ftp } = await start({ files: { a: "a\r\n" }, on: { [verb]: atFirst(1, abortMidway) } });
    const { signal } = controller;
    const aborted = verb === "RETR" ? ftp.get("a", { signal }) : ftp.put("b", noise(10_000_000), { signal });
    expect([await codeOf(aborted), await textOf(ftp.get("a"))]).toEqual(["Stopped", "a\n"]);
  });
});

describe.each(Object.keys(CALLERS))("an ASCII upload by %s", (caller) => {
  it("has sent each chunk by the time that the source reuses its buffer", async () => {
    const server = await startScriptedFtp();
    const lines = Array.from({ length: 3000 }, (_, at) => `${at}`.padEnd(4000, "."));
    async function* reusing() {
      const buffer = Buffer.alloc(4001);
      for (const line of lines) yield buffer.fill(`${line}\n`);
    }
    await CALLERS[caller](server, {}, false).put("a", reusing());
    const stored = fs.readFileSync(`${server.root}/a`, "latin1").split("\r\n");
    expect(lines.filter((line, at) => line !== stored[at]).length).toBe(0);
  });

  it("does not look like a complete, empty file when the source fails after one chunk", async () => {
    const isCleanAndEmpty = gate();
    const watchClose = async (session) => {
      const data = (await session.open()).resume();
      data.on("end", () => isCleanAndEmpty.open(data.bytesRead === 0)).on("error", () => isCleanAndEmpty.open(false));
      await isCleanAndEmpty.opened;
      return "426 Broken";
    };
    async function* failing() {
      yield Buffer.from("a\n");
      throw new Error("disk on fire");
    }
    const server = await startScriptedFtp({ on: { STOR: watchClose } });
    await failure(CALLERS[caller](server, {}, false).put("a", failing()));
    expect(await isCleanAndEmpty.opened).toBe(false);
  });
});
