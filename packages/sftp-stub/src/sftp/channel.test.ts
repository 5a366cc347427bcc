import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { promisify } from "node:util";
import type { ClientChannel } from "ssh2";
import { expect, it, onTestFinished, vi } from "vitest";
import { connect, connected, logIn, start } from "../client.fixture.ts";
import type { SftpStub } from "../types.ts";
import { encodePacket } from "./wire.ts";

const files = { a: "0123456789" };
const INIT = encodePacket(1, [3]);

async function rawChannel(stub: SftpStub): Promise<ClientChannel> {
  const client = await logIn(stub);
  return promisify(client.subsys.bind(client))("sftp");
}

async function exchange(stub: SftpStub, ...packets: Buffer[]): Promise<Buffer> {
  const channel = await rawChannel(stub);
  const chunks: Buffer[] = [];
  channel.on("data", (chunk: Buffer) => chunks.push(chunk));
  for (const packet of packets) channel.write(packet);
  await once(channel.end(), "close");
  return Buffer.concat(chunks);
}

it("answers a cut or unknown request with a status, however the bytes are split", async () => {
  const bytes = Buffer.concat([INIT, encodePacket(17, [1]), encodePacket(99, [2])]);
  const answers = await exchange(await start(), ...[...bytes].map((byte) => Buffer.of(byte)));
  expect(String(answers)).toMatch(/posix-rename@openssh.com.*fsync@openssh.com.*Bad message.*Operation unsupported/s);
});

it("ends a channel whose packet length is absurd", async () => {
  const channel = await rawChannel(await start());
  channel.resume().write("not SFTP");
  expect(await once(channel, "exit")).toEqual([11]);
});

it("sends less than was asked under shortReads, from the moment it is set", async () => {
  const { stub, call } = await connected({ files });
  const handle = await call("open", "/a", "r");
  expect(await call("read", handle, Buffer.alloc(8), 0, 8, 0)).toBe(8);
  stub.faults.shortReads = 3;
  expect(await call("read", handle, Buffer.alloc(8), 0, 8, 0)).toBe(3);
});

it("sends more than was asked under longReads", async () => {
  const stub = await start({ files, faults: { longReads: true } });
  const answers = await exchange(stub, INIT, encodePacket(3, [1, "/a", 1, 0]), encodePacket(5, [2, "0", 0n, 4]));
  expect(answers.includes(encodePacket(103, [2, files.a.padEnd(516, "\0")]))).toBe(true);
});

it("fails a read that runs past the end under readPastEndFails", async () => {
  const { call } = await connected({ files, faults: { readPastEndFails: true } });
  const handle = await call("open", "/a", "r");
  expect(await call("read", handle, Buffer.alloc(10), 0, 10, 0)).toBe(10);
  await expect(call("read", handle, Buffer.alloc(10), 0, 10, 1)).rejects.toMatchObject({ code: 4 });
});

it("cannot rename over a file under noRenameOver", async () => {
  const { call } = await connected({ files: { a: "", b: "" }, faults: { noRenameOver: true } });
  await expect(call("ext_openssh_rename", "/a", "/b")).rejects.toThrow("does not support");
  await expect(call("rename", "/a", "/b")).rejects.toMatchObject({ code: 4 });
});

it("sets no attributes under noSetstat", async () => {
  const { call } = await connected({ files, faults: { noSetstat: true } });
  await expect(call("chmod", "/a", 0o600)).rejects.toMatchObject({ code: 8 });
  await expect(call("fchmod", await call("open", "/a", "r+"), 0o600)).rejects.toMatchObject({ code: 8 });
});

it("tells the type only in the longname under bareAttributes", async () => {
  const { call } = await connected({ files: { d: null }, faults: { bareAttributes: true } });
  const attrs = { mode: 0o755, size: undefined, uid: undefined, gid: undefined };
  expect(await call("stat", "/d")).toMatchObject(attrs);
  expect(await call("readdir", "/")).toMatchObject([{ longname: expect.stringMatching(/^d/), attrs }]);
});

it("lists everything in one packet under wholeDirectory", async () => {
  const many = Object.fromEntries(Array.from({ length: 340 }, (_, at) => [`f${at}`, ""]));
  const { stub, call } = await connected({ files: many });
  const firstPacket = async (): Promise<unknown> => call("readdir", await call("opendir", "/"), { full: true });
  expect(await firstPacket()).toHaveLength(100);
  expect(await call("readdir", "/")).toHaveLength(340);
  stub.faults.wholeDirectory = true;
  expect(await firstPacket()).toHaveLength(342);
});

it("loses a file that is opened for reading under readOnce", async () => {
  const { stub, call } = await connected({ files, faults: { readOnce: true } });
  const handle = await call("open", "/a", "r");
  expect(stub.volume.existsSync("/a")).toBe(false);
  await expect(call("fstat", handle)).rejects.toMatchObject({ code: 2 });
  const data = Buffer.alloc(10);
  await call("read", handle, data, 0, 10, 0);
  expect(String(data)).toBe(files.a);
});

it.each([0, 5])("answers last first under reorder, with a delay of %i", async (delay) => {
  const { client, call } = await connected({ faults: { reorder: true, delay } });
  client.setNoDelay(false);
  const handle = await call("open", "/a", "w");
  const blocks = [0, 1, 2, 3, 4, 5, 6, 7];
  for (const size of [1, 32_000, 100_000]) {
    const answered: number[] = [];
    await Promise.all(
      blocks.map((at) => call("write", handle, Buffer.alloc(size), 0, size, at * size).then(() => answered.push(at))),
    );
    expect(answered).toEqual(blocks.toReversed());
  }
});

it("drops a client that overlaps reads under oneAtATime", async () => {
  const { call, closed } = await connected({ files, faults: { oneAtATime: true } });
  const handle = await call("open", "/a", "r");
  const read = (): Promise<number> => call("read", handle, Buffer.alloc(4), 0, 4, 0);
  expect([await read(), await read()]).toEqual([4, 4]);
  expect(await Promise.allSettled([read(), read()])).toMatchObject([{ status: "rejected" }, { status: "rejected" }]);
  await closed;
});

it("writes shellText ahead of VERSION", async () => {
  const answers = await exchange(await start({ faults: { shellText: "Welcome\n" } }), INIT);
  expect(String(answers.subarray(0, 8))).toBe("Welcome\n");
  expect(answers[12]).toBe(2);
});

it("keeps exactly dropAfterBytes of an upload, and then works again", async () => {
  const faults = { dropAfterBytes: 6 };
  const { stub, call, closed } = await connected({ faults });
  const handle = await call("open", "/a", "w");
  await call("write", handle, Buffer.from("abcd"), 0, 4, 0);
  await expect(call("write", handle, Buffer.from("efgh"), 0, 4, 4)).rejects.toThrow();
  await closed;
  expect(stub.volume.toJSON()).toEqual({ "/a": "abcdef" });
  expect([stub.faults, faults]).toEqual([{}, { dropAfterBytes: 6 }]);
  expect(String(await (await connect(stub)).call("readFile", "/a"))).toBe("abcdef");
});

it("delivers exactly dropAfterBytes of a download, even past the channel's window", async () => {
  const { call, closed } = await connected({ files: { a: randomBytes(4e6) }, faults: { dropAfterBytes: 3_000_001 } });
  const handle = await call("open", "/a", "r");
  const counts = await Promise.all(
    Array.from({ length: 40 }, (_, at) =>
      call<number>("read", handle, Buffer.alloc(1e5), 0, 1e5, at * 1e5).catch(() => 0),
    ),
  );
  await closed;
  expect(counts.reduce((sum, count) => sum + count)).toBe(3_000_001);
});

it("holds overlapping requests for one delay, and not one each", async () => {
  const { stub, call } = await connected();
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
  onTestFinished(() => void vi.useRealTimers());
  stub.faults.delay = 1000;
  const arrived = new Promise((resolve) => stub.volume._core.changes.listen(resolve));
  const answered: string[] = [];
  const delayed = Promise.all(
    [call("stat", "/"), call("mkdir", "/d")].map((one) => one.then(() => answered.push("late"))),
  );
  await arrived;
  vi.advanceTimersByTime(999);
  stub.faults.delay = 0;
  await call("stat", "/");
  expect(answered).toEqual([]);
  vi.advanceTimersByTime(1);
  await delayed;
  expect(answered).toEqual(["late", "late"]);
});
