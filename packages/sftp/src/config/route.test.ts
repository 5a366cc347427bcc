// biome-ignore-all lint/suspicious/noTemplateCurlyInString: an ssh config writes a variable so.
import dns from "node:dns/promises";
import fs from "node:fs";
import { beforeEach, describe, expect, it, vi } from "vitest";
import { failure } from "../../../../test/support/library.ts";
import { scratch, type Tree, writeTree } from "../../../../test/support/trees.ts";
import type { HostSpec } from "./hop.ts";
import { resolveHost } from "./resolve.ts";
import { type RouteOptions, routeTo } from "./route.ts";
import { ConfigFiles, sourcesFor } from "./sources.ts";

// test/interop/ssh-config.test.ts compares with `ssh -G`. Here is what that cannot show.

let home = "";

beforeEach(() => {
  home = scratch();
  vi.stubEnv("HOME", home);
  return () => {
    vi.unstubAllEnvs();
    vi.restoreAllMocks();
  };
});

const { signal } = new AbortController();

function hops(config: string | Buffer, target: HostSpec = { host: "a" }, options?: Partial<RouteOptions>) {
  writeTree(home, { ".ssh/config": config, ".ssh/more/a.conf": "Host included\n  HostName far.test" });
  return routeTo(target, { configFile: "~/.ssh/config", mayRunPrograms: false, signal, ...options });
}

const route = async (...args: Parameters<typeof hops>) =>
  (await hops(...args)).map(({ user, host, port }) => `${user}@${host}:${port}`);
const portOf = async (...args: Parameters<typeof hops>) => (await hops(...args)).at(-1).port;
const withPrograms = { mayRunPrograms: true };

/** Puts a program on the PATH that answers `ssh -V`. */
function installSsh(release: string): void {
  fs.writeFileSync(`${home}/ssh`, `#!/bin/sh\necho "${release}, OpenSSL 3" >&2\n`, { mode: 0o755 });
  vi.stubEnv("PATH", home);
}

describe("a config", () => {
  const CONFIG =
    "Include more/*.conf\nHost Prod\n HostName %h.example.test\n port=2200\n ProxyJump gate,bob@inner:23\nHost gate\n ProxyJump outer\nHost *\n User ann\n";

  it.each([
    ["plain", CONFIG],
    ["as Windows saves it", Buffer.from(`\ufeff${CONFIG.replaceAll("\n", " \r\n\r\n")}`, "utf16le")],
  ])("gives the host, port, user and jumps, under what the URL says: %s", async (_, config) => {
    expect(await route(config, { host: "prod" })).toEqual([
      "ann@outer:22",
      "ann@gate:22",
      "bob@inner:23",
      "ann@prod.example.test:2200",
    ]);
    expect(await route(config, { host: "included", user: "eve", port: 1 })).toEqual(["eve@far.test:1"]);
  });

  it("takes an Include only for its section's hosts, and the first of ProxyCommand and ProxyJump", async () => {
    expect(
      await route(
        "Host other\n Include more/a.conf\nHost included\n ProxyCommand none\nHost *\n User ann\n ProxyJump gate",
        { host: "included" },
      ),
    ).toEqual(["ann@included:22"]);
  });

  it("matches a URL's host in any case, unless it has that host in lower case too", async () => {
    expect(await portOf("Host A*\n Port 1")).toBe(1);
    expect(await portOf("Host A\n Port 1\nHost a\n Port 2")).toBe(2);
  });

  it("leaves a ProxyCommand to the first hop, unexpanded", async () => {
    const found = await hops("Host a\n ProxyJump b,c\nHost *\n ProxyCommand nc %h '%p'");
    expect(found.map(({ alias, jumpHost, options }) => [alias, jumpHost, options.get("proxycommand")])).toEqual([
      ["b", undefined, ["nc %h '%p'"]],
      ["c", "b", undefined],
      ["a", "c", undefined],
    ]);
  });

  it.each([
    ["ssh://bob@Gate:23", "bob@gate:23"],
    ["bob@corp.test@[::1]:23", "bob@corp.test@::1:23"],
    ["b%40b@bücher.test", "b@b@xn--bcher-kva.test:22"],
    ["bob?1@gate", "bob?1@gate:22"],
    ['"bob@%h-gate"', "bob@a-gate:22"],
    ["%r@gate", "eve@evil,x@gate:22"],
  ])("reads the ProxyJump %s as %s", async (jump, hop) => {
    expect(await route(`Host a\n ProxyJump ${jump}`, { host: "a", user: "eve@evil,x" })).toEqual([
      hop,
      "eve@evil,x@a:22",
    ]);
  });

  it("forgives what OpenSSH refuses, where the meaning is plain or the line is for another host", async () => {
    const [{ host, options }] = await hops(
      "UseKeychain yes\nIdentityFile /my keys/${UNSET_HERE}\nHostName fe80::1%lo\nHost b\n Port x\n Odd '\n Include config",
    );
    expect([host, options.get("identityfile")]).toEqual(["fe80::1%lo", ["/my keys/${UNSET_HERE}"]]);
  });

  it.each([
    ["Host a\n ProxyJump gate:0", /must name each host/],
    ["Host a\n ProxyJump gate:65536", /must name each host/],
    ["Host a\n ProxyJump one two", /must name each host/],
    ["Host *\n ProxyJump loop", /circle/],
    ["Host *\n Port x", /line 2: Port must be/],
    ["ProxyJmp gate", /line 1: the keyword "proxyjmp" is unknown.*IgnoreUnknown/],
    ["Match moon full\n ProxyJump gate", /unknown criterion "moon"/],
    ["Match host", /needs an argument/],
    ["Match localnetwork 10.0.0.0/33\n Port 1", /not a network/],
    ['HostName "b', /quote is not closed/],
    ["HostName b c", /one value/],
    ["HostName %p", /unknown token %p/],
    ["User", /needs a value/],
    ["StrictHostKeyChecking maybe", /one of yes, no, ask/],
    ["UserKnownHostsFile a none", /stand alone/],
    ["UserKnownHostsFile ${UNSET_HERE}/known", /is not set/],
    ["UserKnownHostsFile ~nobody-of-this-name/known", /no such user/],
    ["User ../x\nUserKnownHostsFile ~/known/%r", /out of its folder/],
    ['RefuseConnection "use b"', /refuses the connection: use b/],
    ["Include config", /circle/],
  ])("refuses %j", async (config, message) => {
    await expect(route(config)).rejects.toThrow(message);
  });

  it("is followed by the system's, unless it is named", async () => {
    expect([await sourcesFor("x"), await sourcesFor("")].map((sources) => sources.length)).toEqual([1, 0]);
    writeTree(home, { user: "Port 1\nHost b", system: "Port 2\nUser ann\nVendorsOwn yes" });
    const sources = (["user", "system"] as const).map((owner) => ({ path: `${home}/${owner}`, owner }));
    const [{ port, user }] = await resolveHost(
      { sources, files: new ConfigFiles(), mayRunPrograms: false, signal },
      { spec: { host: "a" }, jumps: [], isFromUrl: true },
    );
    expect([port, user]).toEqual([1, "ann"]);
  });
});

describe("a config past a limit", () => {
  const fanOut = (leaf: string): Tree =>
    Object.fromEntries([1, 2, 3, 4, 5].map((n) => [`.ssh/${n}`, n < 5 ? `Include ${`${n + 1} `.repeat(20)}` : leaf]));

  it.each([
    ["lines", {}, "\n".repeat(500_000), /more than 500000 lines/],
    ["long line", {}, `Host ${"b ".repeat(100_000)}`, /more than 200000 characters/],
    ["bytes", {}, "Include /dev/zero", /larger than 64 MiB/],
    ["included files", fanOut(""), "Include 1", /more than 10000 files/],
    ["included lines", fanOut("Host b\n".repeat(1000)), "Include 1", /more than 1000000 lines/],
    ["keys", {}, Array.from({ length: 101 }, (_, n) => `IdentityFile ${n}\n`).join(""), /100 of identityfile/],
  ])("is refused for its %s", async (_, tree, config, message) => {
    writeTree(home, tree);
    await expect(route(config)).rejects.toThrow(message);
  });

  it("is not made slow by a pattern with many stars", async () => {
    expect(await portOf(`Host ${"*a".repeat(100)}b\n Port 1`, { host: "a".repeat(200) })).toBe(22);
  });
});

describe("Match exec", () => {
  const touching = (rest: string) => `Match exec "touch %d/ran" ${rest}`;
  const hasRun = () => fs.existsSync(`${home}/ran`);

  it.each(["\n ProxyJump gate", "\n IdentityFile key", "\n Include more/a.conf", "host included\n User ann"])(
    "is refused without being run where programs are not allowed, and %j depends on it",
    async (rest) => {
      const { code, message } = await failure(hops(touching(rest), { host: "included" }));
      expect([code, message, hasRun()]).toEqual([
        "Unsupported",
        expect.stringMatching(/line 1: Match exec.*the setting sftp.transport=auto/),
        false,
      ]);
    },
  );

  it.each(["", "host b\n ProxyJump gate", "\n ForwardAgent yes", "\n Port 2", "\n Include more/a.conf"])(
    "is no obstacle with %j, which cannot matter to the host",
    async (rest) => expect([await portOf(`Port 1\n${touching(rest)}`), hasRun()]).toEqual([1, false]),
  );

  it.each([
    { host: "a", user: "x;touch ran" },
    { host: "a", user: "$(touch ran)" },
    { host: "a", user: "-n" },
    { host: "`touch${IFS}ran`" },
  ])("is never given %j as shell text", async (target) => {
    const error = await failure(hops('Match exec "cd %d; echo %r %h"\n Port 1', target, withPrograms));
    expect([error.code, hasRun()]).toEqual(["InvalidUrl", false]);
  });

  it("is not run from a file that anyone may write to", async () => {
    fs.chmodSync(`${writeTree(home, { ".ssh/open": touching("\n Port 1") })}/.ssh/open`, 0o666);
    await expect(hops("Include open", undefined, withPrograms)).rejects.toThrow(/another user may write/);
    expect(hasRun()).toBe(false);
  });

  it("is ended when the connection is given up", async () => {
    const controller = new AbortController();
    const config = 'Match exec "echo $$ >%d/new; mv %d/new %d/pid; exec sleep 600"';
    const outcome = hops(config, undefined, { ...withPrograms, signal: controller.signal }).catch((error) => error);
    const pid = await vi.waitFor(() => Number(fs.readFileSync(`${home}/pid`, "utf8")), 25_000);
    controller.abort(new Error("given up"));
    expect((await outcome).message).toBe("given up");
    await vi.waitFor(() => expect(() => process.kill(pid, 0)).toThrow(), 25_000);
  });
});

describe("what newer releases of OpenSSH added", () => {
  it.each([
    ["Tag work\nMatch tagged home,w*", true],
    ["Match tagged *", false],
    ['Match tagged ""', true],
    ["Match localnetwork 2001:db8::/32,127.0.0.0/8", true],
    ["Match localnetwork 2001:db8::1", false],
    ["Match sessiontype subsystem command sftp", true],
    ["Match sessiontype shell,exec", false],
    ["Match version OpenSSH_10.*", true],
    ["Match !version OpenSSH_10.*", false],
  ])("decides %j as %s", async (heading, applies) => {
    installSsh("OpenSSH_10.1p1");
    expect(await portOf(`${heading}\n Port 1`, undefined, withPrograms)).toBe(applies ? 1 : 22);
  });

  it("refuses Match version where ssh cannot be asked", async () => {
    vi.stubEnv("PATH", home);
    await expect(hops("Match version *\n Port 1")).rejects.toThrow(/sftp.transport=auto/);
    await expect(hops("Match version *\n Port 1", undefined, withPrograms)).rejects.toThrow(/not installed/);
  });

  it("expands an Include's path", async () => {
    vi.stubEnv("FOLDER", "by-host");
    writeTree(home, { ".ssh/by-host/a": "Port 1" });
    expect(await portOf("Include ${FOLDER}/%h")).toBe(1);
  });

  it.each([
    ["OpenSSH_9.9p1", "ann%h@a:22"],
    ["OpenSSH_10.0p2", "anna@a:22"],
  ])("expands User only as %s does", async (release, hop) => {
    installSsh(release);
    expect(await route("User ann%h", undefined, withPrograms)).toEqual([hop]);
  });
});

describe("CanonicalizeHostname", () => {
  const failing = (code: string) => Promise.reject(Object.assign(new Error(code), { code }));
  const DOMAINS = "CanonicalDomains one.test two.test\nMatch canonical host *.two.test\n Port 1\nHost *\n User ann";

  beforeEach(() => {
    vi.spyOn(dns, "lookup").mockImplementation(((name: string) =>
      /^(a|a\.b|www)\.two\.test\.$/.test(name)
        ? Promise.resolve([{ address: "192.0.2.1" }])
        : failing("ENOTFOUND")) as never);
    vi.spyOn(dns, "resolveCname").mockImplementation(async (name) =>
      name === "www.two.test" ? ["Real.three.test"] : failing("ENODATA"),
    );
  });

  it.each([
    ["yes", "a", "a.two.test:1"],
    ["no", "a", "a:22"],
    ["yes", "unknown", "unknown:22"],
    ["yes", "a.two.test.", "a.two.test:1"],
    ["yes", "a.b", "a.b.two.test:1"],
    ["yes\nCanonicalizeMaxDots 0", "a.b", "a.b:22"],
    ["yes\nProxyCommand nc", "a", "a:22"],
    ["always\nProxyCommand nc", "a", "a.two.test:1"],
    ["yes\nCanonicalizePermittedCNAMEs *.two.test:*.three.test", "www", "real.three.test:22"],
    ["yes\nCanonicalizePermittedCNAMEs *.two.test:*.four.test", "www", "www.two.test:1"],
  ])("%j takes %s to %s", async (value, host, hop) => {
    expect(await route(`CanonicalizeHostname ${value}\n${DOMAINS}`, { host })).toEqual([`ann@${hop}`]);
  });

  it("fails for a name in none of the domains, if it may not fall back", async () => {
    const config = `CanonicalizeHostname yes\nCanonicalizeFallbackLocal no\n${DOMAINS}`;
    expect((await failure(hops(config, { host: "unknown" }))).code).toBe("HostNotFound");
  });
});
