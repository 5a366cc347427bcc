import { describe, expect, it } from "vitest";
import { windowsPaths } from "./paths.ts";

describe("on Windows", () => {
  it("spells drives and shares", () => {
    expect(["/C:", "/C:/a b/c", "//nas/share/x"].map(windowsPaths("").native)).toEqual([
      "C:\\",
      "C:\\a b\\c",
      "\\\\nas\\share\\x",
    ]);
    expect([windowsPaths("nas").native("/share/x"), windowsPaths("nas").portable("\\\\nas\\share\\x")]).toEqual([
      "\\\\nas\\share\\x",
      "/share/x",
    ]);
  });

  it.each(["a:b.txt", "..\\..\\x", "dot.", "space ", "NUL", "com1.txt", "a?", "a\tb", "D:"])(
    "refuses the name %j",
    (name) => {
      expect(() => windowsPaths("").native(`/C:/dir/${name}`)).toThrow(/Windows cannot hold/);
    },
  );

  it.each([
    ["", "/C:/", "C:\\"],
    ["", "/d:/a b/c", "d:\\a b\\c"],
    ["", "//nas/share/x", "\\\\nas\\share\\x"],
    ["nas", "/share/x/y", "\\\\nas\\share\\x\\y"],
  ])("with the host %j, converts %s to %s and back", (host, path, native) => {
    const style = windowsPaths(host);
    expect([style.native(path), style.portable(native)]).toEqual([native, path]);
  });

  it.each([
    ["", "\\\\?\\C:\\a\\b", "/C:/a/b"],
    ["", "\\\\?\\C:\\", "/C:/"],
    ["", "\\\\?\\UNC\\nas\\share\\x", "//nas/share/x"],
    ["nas", "\\\\?\\unc\\NAS\\share\\x", "/share/x"],
  ])("with the host %j, reads the extended-length path %s as %s", (host, native, path) => {
    expect(windowsPaths(host).portable(native)).toBe(path);
  });

  it("refuses an extended-length prefix in a URL's path", () => {
    expect(() => windowsPaths("").native("//?/C:/a")).toThrow(/Windows cannot hold/);
  });
});
