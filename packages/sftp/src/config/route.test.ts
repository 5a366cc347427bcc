import ssh2 from "ssh2";
import { startSftpStub } from "urlop/sftp-stub";
import { beforeEach, describe, expect, it, onTestFinished, vi } from "vitest";
import { operatorAt } from "../../../../test/support/library.ts";
import { scratch, writeTree } from "../../../../test/support/trees.ts";
import { routeTo } from "../config/route.ts";

const _keyPair = (options?) => ssh2.utils.generateKeyPairSync("ecdsa", { bits: 256, ...options });
let home = "";

beforeEach(() => {
  home = scratch();
  vi.stubEnv("HOME", home);
  vi.stubEnv("SSH_AUTH_SOCK", "");
  return () => vi.unstubAllEnvs();
});

async function _serve(options?) {
  const stub = await startSftpStub(options);
  onTestFinished(() => stub.close());
  return { stub, bare: `sftp://${stub.user}@${stub.host}:${stub.port}/` };
}

const _list = (url, options?) => operatorAt(url, options).listChildren();
const _knowing = (text) => writeTree(home, { ".ssh/known_hosts": text });

describe("~/.ssh/config", () => {
  const route = async (config, named) => {
    writeTree(home, { ".ssh/config": config, ".ssh/more/a.conf": "Host included\n  HostName far.test" });
    return (
      await routeTo(named, { configFile: undefined, mayRunPrograms: false, signal: new AbortController().signal })
    ).map(({ user, host, port }) => `${user}@${host}:${port}`);
  };
  const CONFIG =
    "Include more/*.conf\nHost Prod\n HostName %h.example.test\n port=2200\n ProxyJump gate,bob@inner:23\nHost gate\n ProxyJump outer\nHost *\n User ann\n";

  it("gives the host, port, user and jumps, under what the URL says", async () => {
    expect(await route(CONFIG, { host: "prod" })).toEqual([
      "ann@outer:22",
      "ann@gate:22",
      "bob@inner:23",
      "ann@prod.example.test:2200",
    ]);
    expect(await route(CONFIG, { host: "included", user: "eve", port: 1 })).toEqual(["eve@far.test:1"]);
  });

  it("takes an Include only for its section's hosts, and the first of ProxyCommand and ProxyJump", async () => {
    expect(
      await route(
        "Host other\n Include more/a.conf\nHost included\n ProxyCommand none\nHost *\n User ann\n ProxyJump gate",
        { host: "included" },
      ),
    ).toEqual(["ann@included:22"]);
  });

  it.each([
    ["ssh://bob@Gate:23", "bob@gate:23"],
    ["bob@corp.test@[::1]:23", "bob@corp.test@::1:23"],
    ["b%40b@bücher.test", "b@b@xn--bcher-kva.test:22"],
    ["bob?1@gate", "bob?1@gate:22"],
  ])("reads the ProxyJump %s as %s", async (jump, hop) => {
    expect((await route(`Host a\n ProxyJump ${jump}`, { host: "a" }))[0]).toBe(hop);
  });

  it.each([
    ["Host a\n ProxyJump gate:0", /must name each host/],
    ["Host a\n ProxyJump gate:65536", /must name each host/],
    ["Host *\n ProxyJump loop", /circle/],
    ["Host *\n Port x", /Port must be/],
  ])("refuses %j", async (config, message) => {
    await expect(route(config, { host: "a" })).rejects.toThrow(message);
  });
});
