import fs from "node:fs";
import { text } from "node:stream/consumers";
import fc from "fast-check";
import ssh2 from "ssh2";
import { copy, sync } from "urlop";
import { expect, it } from "vitest";
import { codeOf, failure, namesOf, operatorAt, testRegistry, textOf } from "../../../test/support/library.ts";
import { startTrustedStub } from "../../../test/support/sftp-stub.ts";
import { listen, startProxy } from "../../../test/support/sockets.ts";
import { AWKWARD, noise, readTree, scratch, setTime, summarise, writeTree } from "../../../test/support/trees.ts";
import { encodePacket, PacketSplitter } from "./wire/packet.ts";

const BIG = noise(3_000_001);

async function serve(options = {}, settings = {}) {
  const { stub, settings: trust } = await startTrustedStub(options);
  const access = { ...trust, registry: testRegistry(), ...settings };
  return { stub, access, at: operatorAt(stub.url, access) };
}

it("reads the same packets under any chunking", () => {
  fc.assert(
    fc.property(fc.array(fc.uint8Array()), fc.integer({ min: 1, max: 20 }), (bodies, size) => {
      const bytes = Buffer.concat(bodies.map((body) => encodePacket(103, [body])));
      const splitter = new PacketSplitter();
      const got = [];
      for (let at = 0; at < bytes.length; at += size)
        for (const packet of splitter.push(bytes.subarray(at, at + size))) got.push(Uint8Array.from(packet.bytes()));
      expect(got).toEqual(bodies);
    }),
  );
});

it.each([
  {},
  { shortReads: 5000 },
  { reorder: true },
  { readPastEndFails: true },
  { noRenameOver: true },
  { noSetstat: true },
  { bareAttributes: true },
  { delay: 2 },
])("takes an awkward tree there, over itself, and back, where the server has %j", async (faults) => {
  const { stub, access } = await serve({ faults, files: { "tree/plain.txt": "old" } });
  const local = scratch();
  await copy(writeTree(`${local}/tree`, { ...AWKWARD, "line\nbreak": "n", l: { link: "a/b" } }), stub.url, access);
  await copy(`${stub.url}tree`, `${local}/back`, access);
  expect(readTree(`${local}/back`)).toEqual(readTree(`${local}/tree`));
});

it("takes /~/ for the home directory", async () => {
  const { stub, access } = await serve({ home: "/home/ann", files: { a: "root", "home/ann/a": "home" } });
  expect([
    await textOf(operatorAt(`${stub.url}a`, access).get()),
    await textOf(operatorAt(`${stub.url}~/a`, access).get()),
  ]).toEqual(["root", "home"]);
});

it("fails a read that is answered with too much", async () => {
  expect(await codeOf((await serve({ files: { a: BIG }, faults: { longReads: true } })).at.get("a"))).toBe("Integrity");
});

it("does nothing for a rename to the same name", async () => {
  const { stub, at } = await serve({ files: { "home/a": "x" }, home: "/home" });
  await at.rename("~/a", "home/a");
  expect(stub.requests.filter((request) => /rename/i.test(request))).toEqual([]);
});

it("syncs only once to a server that cannot set times", async () => {
  const { stub, access } = await serve({ faults: { noSetstat: true } });
  const local = writeTree(scratch(), { a: "x" });
  setTime(`${local}/a`, "2015-01-01");
  expect([(await sync(local, stub.url, access)).files, (await sync(local, stub.url, access)).files]).toEqual([1, 0]);
});

it("takes a whole directory in one packet of over 256 KiB", async () => {
  const files = Object.fromEntries(Array.from({ length: 1500 }, (_, at) => [`${at}`.padStart(100, "n"), ""]));
  expect(await namesOf((await serve({ files, faults: { wholeDirectory: true } })).at.listChildren())).toEqual(
    Object.keys(files).sort(),
  );
});

it("shows what a login script printed", async () => {
  const { at } = await serve({ faults: { shellText: "Welcome back!\n" } });
  expect(await failure(at.listChildren())).toMatchObject({
    code: "Parse",
    detail: expect.stringContaining("Welcome back!"),
    message: expect.stringContaining("login script"),
  });
});

it("leaves a size that is not given unknown", async () => {
  const { at } = await serve({ files: { a: "xyz", d: null }, faults: { bareAttributes: true } });
  expect([await at.stat("a"), await at.stat("d")].map(({ type, size }) => [type, size])).toEqual([
    ["file", undefined],
    ["directory", undefined],
  ]);
});

it("fetches a file that is gone once it has been opened", async () => {
  const { stub, access } = await serve({ files: { a: BIG }, faults: { readOnce: true } });
  const local = scratch();
  await copy(`${stub.url}a`, local, access);
  expect(readTree(local)).toEqual({ a: summarise(BIG) });
});

it("keeps what it has of such a file when the connection is lost", async () => {
  const { stub, access } = await serve({ files: { a: BIG }, faults: { readOnce: true, dropAfterBytes: 2_000_000 } });
  const local = scratch();
  await failure(copy(`${stub.url}a`, local, access));
  expect(fs.readdirSync(local)).toEqual([expect.stringMatching(/\.partial$/)]);
});

it("keeps many requests in flight, or one on request", async () => {
  const faults = { oneAtATime: true };
  expect(await codeOf((await serve({ files: { a: BIG }, faults }, { retryFor: 0 })).at.get("a"))).toBe("Connection");
  const { at } = await serve({ faults }, { "sftp.oneAtATime": true });
  await at.put("a", noise(300_000));
  expect(summarise(await at.get("a"))).toBe(summarise(noise(300_000)));
});

it.each(["down", "up"])("goes on %s after a dropped connection", async (way) => {
  const { stub, access } = await serve({ files: { down: BIG }, faults: { dropAfterBytes: 2_500_000 } });
  const local = writeTree(scratch(), { up: BIG });
  const ends = way === "down" ? [`${stub.url}down`, local] : [`${local}/up`, stub.url];
  await failure(copy(...ends, { ...access, retryFor: 0 }));
  expect((await copy(...ends, access)).bytes).toBeLessThan(2_000_000);
  expect([summarise(stub.volume.readFileSync(`/${way}`)), readTree(local)[way]]).toEqual([
    summarise(BIG),
    summarise(BIG),
  ]);
});

it("fills a gap that a crash left near the end of a partial", async () => {
  const { stub, access } = await serve({ faults: { dropAfterBytes: 2_500_000 } });
  const from = `${writeTree(scratch(), { a: BIG })}/a`;
  await failure(copy(from, stub.url, { ...access, retryFor: 0 }));
  const partial = `/${stub.volume.readdirSync("/")[0]}`;
  stub.volume.writeFileSync(partial, stub.volume.readFileSync(partial).fill(0, 1_500_000, 1_600_000));
  await copy(from, stub.url, access);
  expect(summarise(stub.volume.readFileSync("/a"))).toBe(summarise(BIG));
});

it("rejects all that is in flight when the connection is lost, and connects again", async () => {
  const { stub, access } = await serve({ files: { a: "x" } }, { retryFor: 0, concurrency: 5 });
  const at = operatorAt(stub.url, access);
  await at.stat("a");
  stub.faults.delay = 60_000;
  const waiting = [at.stat("a"), at.get("a"), at.listChildren()];
  await expect.poll(() => stub.requests.length).toBeGreaterThan(3);
  stub.dropConnections();
  stub.faults.delay = 0;
  expect([await Promise.all(waiting.map(codeOf)), await text(at.read("a"))]).toEqual([
    ["Connection", "Connection", "Connection"],
    "x",
  ]);
});

it("goes through a proxy", async () => {
  const proxy = await startProxy("socks5");
  const { stub, at } = await serve({ files: { a: "x" } }, { proxy: proxy.url });
  expect([await textOf(at.get("a")), proxy.targets]).toEqual(["x", [`127.0.0.1:${stub.port}`]]);
});

/** A server on ssh2's own SFTP, which answers only as the test tells it to. */
async function odd(handlers) {
  const server = new ssh2.Server(
    { hostKeys: [ssh2.utils.generateKeyPairSync("ecdsa", { bits: 256 }).private] },
    (client) => {
      client.on("error", () => {}).on("authentication", (login) => login.accept());
      client.on("session", (accept) =>
        accept().on("sftp", (start) => {
          const sftp = start();
          const opening = (id) => sftp.handle(id, Buffer.of(1));
          for (const [name, handler] of Object.entries({
            OPEN: opening,
            OPENDIR: opening,
            CLOSE: (id) => sftp.status(id, 0),
            ...handlers(sftp),
          }))
            sftp.on(name, handler);
        }),
      );
    },
  );
  const { port } = await listen((socket) => server.injectSocket(socket));
  return operatorAt(`sftp://ann@127.0.0.1:${port}/`, {
    registry: testRegistry({ prompt: async () => "yes" }),
    "sftp.knownHostsFile": `${scratch()}/known`,
    "sftp.configFile": "",
  });
}

it("takes only the end-of-file status for the end, and not an empty answer", async () => {
  const answers = ["ab", "", "cd"];
  const at = await odd((sftp) => ({
    READ: (id, _, position) => (position >= 4 ? sftp.status(id, 1) : sftp.data(id, Buffer.from(answers.shift()))),
  }));
  expect(await textOf(at.get("a"))).toBe("abcd");
});

it("goes by the parent's listing where a stat is refused without a reason or not known", async () => {
  let packets = 0;
  const names = [[], [{ filename: "a", longname: "", attrs: { mode: 0o100644, size: 3 } }]];
  const at = await odd((sftp) => ({
    STAT: (id) => sftp.status(id, 4),
    OPENDIR(id) {
      packets = 0;
      sftp.handle(id, Buffer.of(1));
    },
    READDIR: (id) => (packets < 2 ? sftp.name(id, names[packets++]) : sftp.status(id, 1)),
  }));
  expect([(await at.stat("a")).size, await codeOf(at.stat("b", { followLinks: true }))]).toEqual([3, "NotFound"]);
});
