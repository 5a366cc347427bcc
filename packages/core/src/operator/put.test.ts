import fs from "node:fs";
import { PassThrough, Readable } from "node:stream";
import { text } from "node:stream/consumers";
import { UrlError } from "urlop";
import { intercept } from "urlop/plugin";
import { describe, expect, it } from "vitest";
import { startHttp } from "../../../../test/support/http.ts";
import {
  codeOf,
  failure,
  gate,
  operatorAt,
  operatorOn,
  testRegistry,
  textOf,
} from "../../../../test/support/library.ts";
import { startScriptedS3 } from "../../../../test/support/scripted-s3.ts";
import { startTrustedStub } from "../../../../test/support/sftp-stub.ts";
import { freshVolume, noise, readTree, scratch, writeTree } from "../../../../test/support/trees.ts";

describe("put", () => {
  it.each([
    ["text", () => "héllo"],
    ["bytes", () => new TextEncoder().encode("héllo")],
    ["a Readable", () => Readable.from(["hé", Buffer.from("llo")])],
    ["an ArrayBuffer", () => new TextEncoder().encode("héllo").buffer],
    ["a Blob", () => new Blob(["hé", "llo"])],
    ["a web stream", () => new Blob(["héllo"]).stream()],
    [
      "an async iterable",
      () =>
        (async function* () {
          yield "";
          yield "héllo";
        })(),
    ],
  ])("takes %s", async (_, data) => {
    const operator = operatorAt(freshVolume());
    operator.put("a", data());
    expect(await textOf(operator.get("a"))).toBe("héllo");
  });

  it("keeps the old file when the data is bad, or its stream fails before or during the put", async () => {
    const root = writeTree(scratch(), { a: "old" });
    const operator = operatorAt(root);
    const spent = Readable.from(["x"]);
    await text(spent);
    const breaking = async function* () {
      yield "new";
      throw new Error("disk on fire");
    };
    const puts = [fs.createReadStream(`${root}/missing`), breaking(), 42, spent].map((data) =>
      failure(operator.put("a", data)),
    );
    expect((await Promise.all(puts)).map(({ message }) => message)).toEqual(
      [/missing/, /disk on fire/, /must be a string/, /already been read/].map((each) => expect.stringMatching(each)),
    );
    expect(readTree(root)).toEqual({ a: "old" });
  });

  it("destroys the stream of a put that is dropped, and leaves no partial of one that is stopped", async () => {
    const root = scratch();
    const operator = operatorAt(root);
    const [running, waiting] = [new PassThrough(), new PassThrough()];
    running.write("some");
    const progressed = gate();
    operator.put("a", running).subscribe(({ type }) => type === "progress" && progressed.open());
    operator.put("b", waiting);
    await progressed.opened;
    operator.stop();
    await operator.close();
    expect([running.destroyed, waiting.destroyed, readTree(root)]).toEqual([true, true, {}]);
  });
});

describe("text that replaces a file", () => {
  it("leaves the old file if the connection is cut", async () => {
    const { stub, settings } = await startTrustedStub({ files: { a: "good" }, faults: { dropAfterBytes: 100_000 } });
    expect(await codeOf(operatorAt(stub.url, settings).put("a", "x".repeat(500_000)))).toBe("Connection");
    expect(stub.volume.toJSON()).toEqual({ "/a": "good" });
  });

  it("leaves the old file if the disk is full", async () => {
    const full = intercept(({ method, request }, next) => {
      if (method === "operationPut" && request.path.endsWith(".partial")) throw new UrlError("Failed", "no space left");
      return next();
    });
    const root = writeTree(scratch(), { a: "good" });
    expect(await codeOf(operatorAt(root, { registry: testRegistry().use(full) }).put("a", "new"))).toBe("Failed");
    expect(readTree(root)).toEqual({ a: "good" });
  });

  it("goes in place for a file with other names, a dangling link and a device", async () => {
    const root = writeTree(scratch(), { a: "old", dangling: { link: "made" } });
    fs.linkSync(`${root}/a`, `${root}/b`);
    const operator = operatorAt(root);
    await operator.put("a", "new");
    await operator.put("dangling", "x", { permissions: 0o600 });
    await operatorAt("/dev").put("null", "x");
    expect(readTree(root)).toEqual({ a: "new", b: "new", dangling: { link: "made" }, made: "x" });
    expect([fs.statSync(`${root}/made`).mode & 0o777, fs.statSync("/dev/null").isCharacterDevice()]).toEqual([
      0o600,
      true,
    ]);
  });

  it("shows a new file only when it is whole, with atomic", async () => {
    const { stub, settings } = await startTrustedStub({ faults: { dropAfterBytes: 100_000 } });
    await failure(operatorAt(stub.url, settings).put("a", noise(500_000), { atomic: true }));
    expect(stub.volume.existsSync("/a")).toBe(false);
  });

  it("takes a Blob of the very file", async () => {
    const root = writeTree(scratch(), { a: noise(1_000_000) });
    const before = readTree(root);
    await operatorAt(root).put("a", await fs.openAsBlob(`${root}/a`));
    expect(readTree(root)).toEqual(before);
  });
});

describe("the options of put", () => {
  it.each([
    [{ append: true, noClobber: true }, "Parse"],
    [{ append: true, atomic: true }, "Parse"],
    [{ atomic: true, inPlace: true }, "Parse"],
    [{ contentType: "text/plain\r\nX-Evil: 1" }, "Parse"],
    [{ metadata: { count: 1 } }, "Parse"],
    [{ ifVersion: 7 }, "Parse"],
    [{ modified: "yesterday" }, "Failed"],
    [{ permissions: 0o10000 }, "Failed"],
    [{ contentType: "text/plain" }, "Unsupported"],
    [{ ifVersion: "1" }, "Unsupported"],
  ])("refuses %o on the disk, and changes nothing", async (options, code) => {
    const root = scratch();
    expect(await codeOf(operatorAt(root).put("dir/a", "a", { parents: true, ...options }))).toBe(code);
    expect(readTree(root)).toEqual({});
  });

  it.each(["append", "atomic", "noClobber"])("refuses %s for a plugin that has only a put", async (name) => {
    const puts = [];
    const operator = operatorOn(() => ({ operationPut: async ({ data }) => void puts.push(await text(data)) }));
    expect([await codeOf(operator.put("a", "a", { [name]: true })), puts]).toEqual(["Unsupported", []]);
  });

  it("appends through intercept, and not through a layer that may drop the option", async () => {
    const root = writeTree(scratch(), { a: "1" });
    const unaware = (protocol) => ({
      ...protocol,
      operationPut: ({ path, data, signal }) => protocol.operationPut({ path, data, signal }),
    });
    const through = (layer) =>
      operatorAt(root, { registry: testRegistry().use(layer) }).put("a", "2", { append: true });
    await through(intercept((_, next) => next()));
    expect([await codeOf(through(unaware)), readTree(root)]).toEqual(["Unsupported", { a: "12" }]);
  });

  it.each([{}, { reorder: true }])("appends in order on an SFTP server with the faults %o", async (faults) => {
    const { stub, settings } = await startTrustedStub({ files: { a: "start" }, faults });
    await operatorAt(stub.url, settings).put("a", noise(300_000), { append: true });
    expect(stub.volume.readFileSync("/a").equals(Buffer.concat([Buffer.from("start"), noise(300_000)]))).toBe(true);
  });

  it("sends contentType to a web server and to S3", async () => {
    const web = await startHttp((heard, response) => heard.body().then(() => response.writeHead(201).end()));
    const s3 = await startScriptedS3();
    await operatorAt(web.url).put("a.txt", "a", { contentType: "text/csv" });
    await operatorAt("s3://key:secret@bucket/", s3.settings).put("a.txt", "a", { contentType: "text/csv" });
    const sent = [web, s3].map(({ heard }) => heard.find(({ method }) => method === "PUT").headers["content-type"]);
    expect(sent).toEqual(["text/csv", "text/csv"]);
  });

  it("fails with Integrity if the server finds the version stale after it was checked", async () => {
    const { url, heard } = await startHttp(({ method }, response) =>
      response.writeHead(method === "PUT" ? 412 : 200, { ETag: '"v1"' }).end(),
    );
    expect(await codeOf(operatorAt(url).put("a", "a", { ifVersion: "v1" }))).toBe("Integrity");
    expect(heard.at(-1)).toMatchObject({ method: "PUT", headers: { "if-match": '"v1"' } });
  });
});
