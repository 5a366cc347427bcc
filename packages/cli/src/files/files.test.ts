import { defaultRegistry } from "urlop";
import { describe, expect, it } from "vitest";
import { configPath, parseConfig } from "./config.ts";
import { parseFileList } from "./file-list.ts";
import { findLogin, parseNetrc } from "./netrc.ts";
import { splitWords } from "./words.ts";

describe("the config file", () => {
  const parse = (text) => parseConfig(text, "/etc/urlop/config.toml", defaultRegistry);

  it("has a usual place on each system", () => {
    expect([
      configPath("linux", {}, "/h"),
      configPath("linux", { XDG_CONFIG_HOME: "/x" }, "/h"),
      configPath("darwin", {}, "/h"),
      configPath("win32", { APPDATA: "/a" }, "/h"),
    ]).toEqual(
      ["/h/.config", "/x", "/h/Library/Application Support", "/a"].map((folder) => `${folder}/urlop/config.toml`),
    );
  });

  it("gives settings for the top level, schemes and hosts, with times in seconds and paths from the file", async () => {
    expect(
      await parse(
        'timeout = 5\nlimit-rate = "2M"\n[tls]\ncaFile = "ca.pem"\n[schemes.ftp]\nconnections = 2\n[hosts."a.test:21".ftp]\nepsv = false',
      ),
    ).toEqual({
      timeout: 5000,
      limitRate: 2 * 2 ** 20,
      "tls.caFile": "/etc/urlop/ca.pem",
      schemes: { ftp: { connections: 2 } },
      hosts: { "a.test:21": { "ftp.epsv": false } },
    });
  });

  it.each([
    ["\nconections = 2", /line 2: unknown setting conections; did you mean connections\?/],
    ['[hosts.a]\nencoding = "x"', /line 2: .*did you mean ftp.encoding/],
    ['cacert = "x"', /did you mean tls.caFile/],
    ["[ftp]\nconnections = 2", /line 2: .*\[schemes.ftp\]/],
    ["[host.a]\ntimeout = 1", /line 1: .*did you mean hosts/],
    ["[schemes.fpt]\ntimeout = 1", /unknown scheme fpt; did you mean ftp/],
    ["[hosts.example.org]\ntimeout = 1", /goes in quotes/],
    ['timeout = "soon"', /line 1: the setting timeout must be a time/],
    ['password = "hunter2"', /netrc/],
    ["\n\nproxy = socks5://ann:hunter2@host", /line 3: not valid TOML.*"quotes"/],
    ['tls.caFile = "C:\\certs\\ca.pem"', /single quotes/],
    ["proxy = “x”", /curly/],
    ['ftp.account = "caf\udce9"', /line 1: this is not UTF-8/],
  ])("refuses %j with the cause and the line", async (text, message) => {
    const error = await parse(text).catch((each) => each);
    expect(error.message).toMatch(message);
    expect(error.message).not.toContain("hunter2");
  });
});

describe("netrc", () => {
  it("reads entries over any lines, with comments, quotes and macros", () => {
    const entries = parseNetrc(
      '# top\nmachine A.test\n\n login ann password #1 # note\nmacdef init\ncd x\nmachine no\n\nmachine a.test login bob password "a \\"b\\" c" account x\ndefault login guest',
      "netrc",
    );
    expect(entries).toEqual([
      { machine: "a.test", user: "ann", password: "#1" },
      { machine: "a.test", user: "bob", password: 'a "b" c' },
      { user: "guest" },
    ]);
    expect([
      findLogin(entries, "a.test", undefined),
      findLogin(entries, "a.test", "bob"),
      findLogin(entries, "a.test", "eve"),
    ]).toEqual([entries[0], entries[1], undefined]);
  });

  it.each([
    "machine a login b password c protocol https",
    "machine a port 21 protocol ftp login b password c",
    "machine a secure login b password c",
    "machine a group default login b password c",
    "machine a type user login b auth password\npassword c",
    'machine a note "the login for machine z" login b password c',
    'A "title\nmachine a\n  login b\n  password c\n  verbose',
  ])("passes over the unknown words in %j", (text) => {
    expect(parseNetrc(`${text}\nmachine z login y password x`, "netrc")).toEqual([
      { machine: "a", user: "b", password: "c" },
      { machine: "z", user: "y", password: "x" },
    ]);
  });

  it("warns of a word that may be part of the password, without quoting it", () => {
    const [{ password, warning }] = parseNetrc("machine a\nlogin b password two hunter2", "netrc");
    expect([password, warning]).toEqual(["two", expect.stringMatching(/line 2: .*double quotes/)]);
    expect(warning).not.toContain("hunter2");
  });

  it.each([
    ['machine a password "hunter2\n', /line 1: a quote is not closed/],
    ["machine a login b\nmachne c login d password hunter2", /line 2: expected machine/],
    ["machine a password", /has no value/],
    ["login hunter2", /before any machine/],
  ])("refuses %j without quoting it", (text, message) => {
    expect(() => parseNetrc(text, "netrc")).toThrow(message);
    expect(() => parseNetrc(text, "netrc")).not.toThrow(/hunter2/);
  });
});

it.each([
  ['  cp "a b" \'c "d"\' e\\ f  ', ["cp", "a b", 'c "d"', "e f"]],
  ['cp C:\\dir\\a.txt "D:\\my dir\\"', ["cp", "C:\\dir\\a.txt", "D:\\my dir\\"]],
  ["rm a#b $HOME * '' # note", ["rm", "a#b", "$HOME", "*", ""]],
  ["# only a note", []],
])("splits the batch line %s", (line, words) => expect(splitWords(line)).toEqual(words));

it.each([
  ["cp it's x", /not closed/],
  ["cp “a b” x", /curly/],
])("refuses the batch line %s", (line, message) => expect(() => splitWords(line)).toThrow(message));

it("reads a list of files, and refuses a name whose quote is in doubt", () => {
  expect(parseFileList('# note\n a b \n\n" spaced "\n"say ""hi"""\n#hash\nit\'s', "list")).toEqual([
    "a b",
    " spaced ",
    'say "hi"',
    "#hash",
    "it's",
  ]);
  expect(() => parseFileList('a\n"open', "list")).toThrow(/list, line 2/);
});
