import { posix, win32 } from "node:path";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { decodeName, encodeName } from "../names.ts";
import { fromLocalPath, toLocalPath } from "./local-path.ts";
import { Location } from "./location.ts";
import { parseUrl } from "./parse.ts";

const segment = fc
  .oneof(
    fc.uint8Array({ minLength: 1 }).map(decodeName),
    fc.string({ unit: "binary", minLength: 1 }),
    fc.string({ minLength: 1 }),
  )
  .filter((name) => !/[/\0]/.test(name) && name !== "." && name !== "..");
const pathOf = (url) => parseUrl(url).location.path;

describe("names", () => {
  it("gives back the exact bytes of any name", () => {
    fc.assert(
      fc.property(fc.uint8Array(), (bytes) => encodeName(decodeName(bytes)).equals(bytes)),
      { numRuns: 2000 },
    );
  });

  it("keeps valid UTF-8 beside a byte that is not", () => {
    expect(decodeName(Buffer.concat([Buffer.from("é🙂"), Buffer.of(0xe9)]))).toBe("é🙂\udce9");
  });
});

describe("a URL", () => {
  it("parses back to the same path, whatever the names", () => {
    const origin = { scheme: "ftp", host: "example.org", port: 2121, user: "a@b:c/d" };
    fc.assert(
      fc.property(fc.array(segment), fc.boolean(), (names, fromRoot) => {
        const path = (fromRoot ? "//" : "/") + names.join("/");
        const { href } = new Location(origin, path);
        expect(parseUrl(href).location).toMatchObject({ origin, path });
        expect(new URL(href).href).toBe(href);
      }),
      { numRuns: 1000 },
    );
  });

  it("carries any escaped password, and never shows it", () => {
    fc.assert(
      fc.property(fc.string({ unit: "binary" }), (password) => {
        const { location, password: parsed } = parseUrl(`ftp://ann:${encodeURIComponent(password)}@example.org/x`);
        expect([parsed, location.href, `${location}`]).toEqual([
          password,
          "ftp://ann@example.org/x",
          "ftp://ann@example.org/x",
        ]);
      }),
    );
  });

  it.each([
    ["ftp://h/a/./b/../c/", "/a/c"],
    ["ftp://h", "/"],
    ["ftp://h/../../a", "/a"],
    ["ftp://h//etc", "//etc"],
    ["ftp://h/%2Fetc", "//etc"],
    ["ftp://h/dir/#temp?.txt", "/dir/#temp?.txt"],
    ["ftp://h/100%.txt", "/100%.txt"],
    ["ftp://h/a\\b", "/a\\b"],
    ["ftp://h/caf%E9", "/caf\udce9"],
    ["ftp://ann:pw@example.org/icon@2x.png", "/icon@2x.png"],
    ["ftp://127.0.0.1:2121/icon@2x.png", "/icon@2x.png"],
    ["mem:/a:b", "/a:b"],
    ["mem:///a:b@c", "/a:b@c"],
    ["file://localhost/tmp/a%20b", "/tmp/a b"],
  ])("%s has the path %s", (url, path) => expect(pathOf(url)).toBe(path));

  it("normalises the scheme and the host", () => {
    expect(parseUrl("FTP://Bücher.Example:21/A").location.href).toBe("ftp://xn--bcher-kva.example:21/A");
    expect(parseUrl("ftp://[0:0::1]:21/").location.origin.host).toBe("[::1]");
    expect(parseUrl("ftp://me@example.org:pw@host/").location.origin.user).toBe("me@example.org");
  });

  it.each(["hun@ter2", "hun#ter2", "hun/ter2", "hun?ter2", "1234/ter2", "/hunter2", "hun@x/ter2", "hun#t/e@r2"])(
    "refuses the unescaped password %s, says how to escape it, and does not quote it",
    (password) => {
      expect(() => parseUrl(`ftp://ann:${password}@example.org/x`)).toThrow(/%40.*%23.*%2F/);
      expect(() => parseUrl(`ftp://ann:${password}@example.org/x`)).not.toThrow(/hun|ter2|1234/);
    },
  );

  it.each([
    ["", /empty/],
    ["://host/x", /not a scheme/],
    ["ftp://host:99999/", /port/],
    ["ftp://host:abc/", /port/],
    ["ftp://ho st/", /host/],
    ["ftp://[::1/", /host/],
    ["ftp://ann@/x", /host is missing/],
    ["ftp:/ann:pw@host/", /two slashes/],
    ["ftp//ann:pw@host/", /no scheme/],
    ["ftp://host/a%00b", /NUL/],
    [undefined, /not undefined/],
  ])("refuses %j, and names the cause", (url, cause) => {
    expect(() => parseUrl(url, (scheme) => scheme === "ftp")).toThrow(
      expect.objectContaining({ code: "InvalidUrl", message: expect.stringMatching(cause) }),
    );
  });
});

describe("a local path", () => {
  it("is literal, and survives the trip through its URL", () => {
    fc.assert(
      fc.property(fc.array(segment, { minLength: 1 }), (names) => {
        const local = `/${names.join("/")}`;
        expect(toLocalPath(pathOf(parseUrl(local).location.href), posix)).toBe(local);
      }),
    );
  });

  it("may hold a colon", () => expect(pathOf("backup-12:30.txt")).toBe(`${process.cwd()}/backup-12:30.txt`));

  it.each([
    ["C:\\Users\\a b\\100%.txt", "/C:/Users/a b/100%.txt", "C:\\Users\\a b\\100%.txt"],
    ["d:/x/../y", "/d:/y", "d:\\y"],
    ["C:\\", "/C:", "C:\\"],
    ["\\\\nas\\share\\x", "//nas/share/x", "\\\\nas\\share\\x"],
    ["\\\\?\\C:\\long", "/C:/long", "C:\\long"],
    ["\\\\?\\UNC\\nas\\share\\x", "//nas/share/x", "\\\\nas\\share\\x"],
  ])("on Windows, %s is %s", (given, path, back) => {
    expect(parseUrl(given, undefined, win32).location).toMatchObject({ origin: { scheme: "file" }, path });
    expect(toLocalPath(path, win32)).toBe(back);
    expect(toLocalPath(fromLocalPath(back, win32), win32)).toBe(back);
  });
});
