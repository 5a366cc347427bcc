import { once } from "node:events";
import net from "node:net";
import ssh2 from "ssh2";
import { expect, it, onTestFinished, vi } from "vitest";
import { connect, connected, logIn, start } from "./client.fixture.ts";
import { startSftpStub } from "./index.ts";
import { describeHostKey, freshKeyPair } from "./ssh/keys.ts";

it("seeds text, bytes and directories, with their parents and the home", async () => {
  const { stub, call } = await connected({ files: { "a/b": "text", "/c": Uint8Array.of(65), d: null }, home: "/h" });
  expect(stub.volume.toJSON()).toEqual({ "/a/b": "text", "/c": "A", "/d": null, "/h": null });
  expect(await call("realpath", ".")).toBe("/h");
  expect(String(await call("readFile", "../c"))).toBe("A");
});

it("escapes the user and the password in its URL", async () => {
  const stub = await start({ user: "a@b", password: "p:/#%" });
  expect(stub.url).toBe(`sftp://a%40b:p%3A%2F%23%25@127.0.0.1:${stub.port}/`);
});

it("presents whichever of its host keys the client prefers, and describes the first", async () => {
  const hostKeys = [freshKeyPair().private, ssh2.utils.generateKeyPairSync("ecdsa", { bits: 256 }).private];
  const stub = await start({ hostKeys });
  const seen: string[] = [];
  for (const type of ["ssh-ed25519", "ecdsa-sha2-nistp256"] as const)
    await logIn(stub, {
      password: stub.password,
      algorithms: { serverHostKey: [type] },
      hostVerifier: (key: Buffer) => seen.push(`${type} ${key.toString("base64")}`) > 0,
    });
  expect(seen).toEqual([stub.hostKey, describeHostKey(hostKeys[1]).hostKey]);
  expect(stub.knownHosts).toBe(`[127.0.0.1]:${stub.port} ${seen[0]}`);
});

it("names the option that holds a bad key", async () => {
  await expect(startSftpStub({ hostKeys: [] })).rejects.toThrow("hostKeys");
  await expect(startSftpStub({ hostKeys: ["junk"] })).rejects.toThrow("hostKeys");
  await expect(startSftpStub({ authorizedKeys: ["junk"] })).rejects.toThrow("authorizedKeys");
});

it("logs requests by path, and keeps only the latest", async () => {
  const { stub, call } = await connected({ files: { a: "" } });
  await call("close", await call("open", "/a", "r"));
  await call("rename", "/a", "b");
  expect(stub.requests).toEqual(["OPEN /a", "CLOSE /a", "RENAME /a b"]);
  await Promise.all(Array.from({ length: 10_000 }, () => call("stat", "/b")));
  expect(stub.requests).toEqual(Array(10_000).fill("STAT /b"));
});

it("goes on listening after dropping its connections", async () => {
  const { stub, closed } = await connected();
  stub.dropConnections();
  await closed;
  expect(await (await connect(stub)).call("realpath", ".")).toBe("/");
});

it("outlives a client that resets, and one that does not speak SSH", async () => {
  const stub = await start();
  const [rude, lost] = [0, 1].map(() => net.connect(stub.port, stub.host).on("error", () => {}));
  await Promise.all([once(rude, "data"), once(lost, "data")]);
  rude.resetAndDestroy();
  await once(lost.end("SSH-2.0-x\r\nnot a packet at all, just some text"), "close");
  expect(await (await connect(stub)).call("realpath", ".")).toBe("/");
});

it("closes the files of a channel that ends", async () => {
  const { stub, sftp, call } = await connected({ files: { a: "" } });
  await call("open", "/a", "r");
  const closed = once(sftp, "close");
  sftp.end();
  await closed;
  await expect.poll(() => stub.volume._core.openFiles).toBe(0);
});

it("holds no socket, timer or open file after close", async () => {
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout", "setInterval", "clearInterval"] });
  onTestFinished(() => void vi.useRealTimers());
  const { stub, call, closed } = await connected({ files: { a: "" } });
  const silent = net.connect(stub.port, stub.host).resume();
  const silentClosed = once(silent, "close");
  await once(silent, "data");
  await call("open", "/a", "r");
  await call("opendir", "/");
  stub.faults.delay = 60_000;
  const arrived = new Promise((resolve) => stub.volume._core.changes.listen(resolve));
  const unanswered = expect(call("mkdir", "/d")).rejects.toThrow();
  await arrived;
  expect(stub.volume._core.openFiles).toBe(2);
  await stub[Symbol.asyncDispose]();
  expect(stub.volume._core.openFiles).toBe(0);
  await Promise.all([closed, silentClosed, unanswered]);
  expect(vi.getTimerCount()).toBe(0);
});
