import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { hostname, userInfo } from "node:os";
import { resolve } from "node:path";
import fc from "fast-check";
import { expect, it, onTestFinished, vi } from "vitest";
import type { Hop, HostSpec } from "../../packages/sftp/src/config/hop.ts";
import { routeTo } from "../../packages/sftp/src/config/route.ts";
import { knownHostsFiles } from "../../packages/sftp/src/trust/records.ts";
import { urlop } from "../support/command.ts";
import { scratch, writeTree } from "../support/trees.ts";
import { sshConfigs } from "./ssh-configs.ts";
import { startSshd } from "./sshd.ts";

const RUNS = Number(process.env.SSH_RUNS ?? 300);
const LOOP = "a loop of jump hosts";
const { homedir: PASSWD_HOME, username, uid } = userInfo();

/** What `ssh -G` prints for a host, with every value of each keyword. */
function askSsh(config: string, { host, user, port }: HostSpec, jumps: string[]): Record<string, string[]> | undefined {
  const flags = [user && ["-l", user], port && ["-p", `${port}`], jumps[0] && ["-J", jumps.join(",")]];
  const words = ["-G", "-F", config, ...flags.filter(Boolean).flat(), "-s", host, "sftp"];
  const { status, stdout, stderr } = spawnSync("ssh", words, { encoding: "utf8" });
  if (stderr.includes("jumphost loop")) return undefined;
  expect(status, stderr).toBe(0);
  const printed = {};
  for (const [, keyword, value] of stdout.matchAll(/^(\S+) (.*)$/gm))
    printed[keyword] = [...(printed[keyword] ?? []), value];
  return printed;
}

/** The route that ssh would take. It starts one ssh for each jump host, and tells it the earlier ones with `-J`. */
function routeOfSsh(home: string, target: HostSpec) {
  const route = [];
  const seen = new Set();
  for (let [spec, jumps] = [target, []]; route.length <= 16; ) {
    const state = JSON.stringify([spec, jumps]);
    const printed = seen.has(state) ? undefined : askSsh(`${home}/.ssh/config`, spec, jumps);
    if (!printed) break;
    seen.add(state);
    const one = (keyword: string) => printed[keyword]?.[0];
    const [host, user, port, keyAlias] = ["hostname", "user", "port", "hostkeyalias"].map(one);
    const names = { h: host, n: spec.host, p: port, r: user, k: keyAlias ?? spec.host };
    const tokens = { ...names, "%": "%", d: home, u: username, i: uid, l: hostname(), L: hostname().split(".")[0] };
    // ssh prints some values before it expands them, and takes its home from the password file.
    const expand = (text: string) =>
      text.replace(/^~|%(.)|\$\{(\w+)\}/g, (_, token, name) => (name ? process.env[name] : tokens[token ?? "d"]));
    const atHome = (text?: string) => text?.replace(new RegExp(`(^| )${PASSWD_HOME}/`, "g"), `$1${home}/`);
    route.unshift({
      host,
      user,
      port: Number(port),
      keyAlias,
      identities: printed.identityfile.filter((path) => !path.startsWith("~/.ssh/id_")).map(expand),
      certificates: (printed.certificatefile ?? []).map(expand),
      agent: atHome(one("identityagent")),
      userFiles: atHome(one("userknownhostsfile")),
      globalFiles: one("globalknownhostsfile"),
      proxyCommand: one("proxycommand"),
      strictness: one("stricthostkeychecking").replace("true", "yes").replace("false", "no"),
      identitiesOnly: one("identitiesonly"),
      asksQuestions: one("kbdinteractiveauthentication"),
    });
    if (!printed.proxyjump) return route;
    jumps = expand(one("proxyjump")).split(",");
    const [, jumpUser, name, jumpPort] = /^(?:(.*)@)?\[?(.*?)\]?(?::(\d+))?$/.exec(jumps.pop());
    spec = { host: name, user: jumpUser, port: Number(jumpPort) || undefined };
  }
  return LOOP;
}

/** A hop in the terms of {@link routeOfSsh}. */
function described(hop: Hop) {
  const one = (keyword: string) => hop.options.get(keyword)?.[0];
  const files = knownHostsFiles(hop, undefined);
  const listed = (paths: string[]) => paths.map((path) => path.replace(`${resolve()}/`, "")).join(" ") || "none";
  return {
    host: hop.host,
    user: hop.user,
    port: hop.port,
    keyAlias: one("hostkeyalias"),
    identities: hop.options.get("identityfile") ?? [],
    certificates: hop.options.get("certificatefile") ?? [],
    agent: one("identityagent"),
    userFiles: listed(files.user),
    globalFiles: listed(files.global),
    proxyCommand: one("proxycommand"),
    strictness: one("stricthostkeychecking") ?? "ask",
    identitiesOnly: one("identitiesonly") ?? "no",
    asksQuestions: one("kbdinteractiveauthentication") ?? "yes",
  };
}

it(`gives the route of ssh -G for ${RUNS} generated configs`, { timeout: RUNS * 2000 }, async () => {
  const home = scratch();
  onTestFinished(() => void vi.unstubAllEnvs());
  vi.stubEnv("HOME", home);
  vi.stubEnv("KEYS", "/from/variable");
  vi.stubEnv("SHELL", "/bin/sh");
  const outcomes = { direct: 0, jumps: 0, loops: 0, refusedWithoutPrograms: 0 };
  await fc.assert(
    fc.asyncProperty(sshConfigs, async ({ tree, target }) => {
      for (const [name, text] of Object.entries(tree)) {
        writeTree(home, { [name]: `${text}`.replaceAll("@HOME", home) });
        fs.chmodSync(`${home}/${name}`, 0o600);
      }
      const expected = routeOfSsh(home, target);
      const ours = (mayRunPrograms: boolean) =>
        routeTo(target, {
          configFile: `${home}/.ssh/config`,
          mayRunPrograms,
          signal: new AbortController().signal,
        }).then(
          // ssh takes a host that is its own jump host for a loop, even where the chain has an end.
          (route) =>
            expected === LOOP && route.some((hop) => hop.host === hop.jumpHost) ? LOOP : route.map(described),
          ({ message }) => (message.includes("round in a circle") ? LOOP : message),
        );
      expect(await ours(true)).toEqual(expected);
      outcomes[expected === LOOP ? "loops" : expected.length > 1 ? "jumps" : "direct"]++;
      // With no program to run, the answer is the same or a refusal, and never another route.
      const cautious = await ours(false);
      if (typeof cautious === "string" && cautious.includes("sftp.transport=auto")) outcomes.refusedWithoutPrograms++;
      else expect(cautious).toEqual(expected);
    }),
    { numRuns: RUNS, endOnFailure: !process.env.SHRINK },
  );
  expect(Object.entries(outcomes).filter(([, count]) => count === 0)).toEqual([]);
});

it.each([
  ["Match exec", 'Match exec "test %n = far"'],
  ["Match host after HostName", "Match host 127.0.0.1 originalhost far"],
  ["Match final", "Match final originalhost far"],
])("takes the jump host that %s names, and never goes round it", async (_, heading) => {
  const [far, gate] = [await startSshd(), await startSshd()];
  const section = (name, { port, identity }) =>
    `Host ${name}\n HostName 127.0.0.1\n Port ${port}\n User root\n IdentityFile ${identity}\n`;
  writeTree(far.home, { ".ssh/config": `${section("gate", gate)}${section("far", far)}${heading}\n ProxyJump gate\n` });
  writeTree(far.pub, { note: "hello" });
  fs.appendFileSync(far.knownHosts, fs.readFileSync(gate.knownHosts));
  const cat = () => urlop(["cat", "-o", "sftp.transport=auto", `sftp://far${far.pub}/note`], { cwd: far.home });
  expect(await cat()).toMatchObject({ code: 0, stdout: "hello" });
  await gate.kill();
  expect(await cat()).toMatchObject({ code: 5, stdout: "" });
});
