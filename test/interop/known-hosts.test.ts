import { execFileSync, spawnSync } from "node:child_process";
import { createHmac } from "node:crypto";
import fs from "node:fs";
import fc from "fast-check";
import { expect, it } from "vitest";
import { routeTo } from "../../packages/sftp/src/config/route.ts";
import { isNeedOfSystemSsh } from "../../packages/sftp/src/needs-system-ssh.ts";
import { keysFor } from "../../packages/sftp/src/trust/known-hosts.ts";
import { trustFor } from "../../packages/sftp/src/trust/trust.ts";
import { urlop } from "../support/command.ts";
import { noise, scratch, writeTree } from "../support/trees.ts";
import { makeKey, startSshd } from "./sshd.ts";

const RUNS = Number(process.env.SSH_RUNS ?? 300);
const pick = <T>(...values: T[]) => fc.constantFrom(...values);

function hashed(name: string, salt = noise(20, name)): string {
  return `|1|${salt.toString("base64")}|${createHmac("sha1", salt).update(name).digest("base64")}`;
}

it(`finds the lines that ssh-keygen -F finds in ${RUNS} generated files`, { timeout: RUNS * 1000 }, () => {
  const folder = scratch();
  const keys = [makeKey(`${folder}/a`), makeKey(`${folder}/b`, "ecdsa")];
  const name = pick("web", "web1", "db.corp.test", "[web]:2222", "[db.corp.test]:23", "10.0.0.7", "::1", "[::1]:2222");
  const pattern = fc.oneof(
    name,
    pick(
      "*",
      "WEB",
      "web*",
      "w?b",
      "*b*",
      "*.Corp.*",
      "[*]:2222",
      "[web]:*",
      "[w]eb",
      "web.",
      "10.0.0.?",
      "*:*",
      "**1",
      "",
    ),
  );
  const hosts = fc.oneof(
    {
      weight: 3,
      arbitrary: fc
        .array(fc.tuple(pick("", "", "", "!"), pattern), { minLength: 1, maxLength: 4 })
        .map((list) => list.map((each) => each.join("")).join(",") || "x"),
    },
    name.map((each) => hashed(each)),
    name.chain((each) => pick(hashed(each, noise(8)), `${hashed(each)},other`, `other,${hashed(each)}`, "|2|x|y")),
  );
  const line = fc
    .tuple(
      pick("", "", "", " ", "\t", "# "),
      pick("", "", "", "@revoked ", "@cert-authority  ", "@other "),
      hosts,
      pick(" ", "\t", "  "),
      pick(...keys),
      pick("", " a comment", "\t#", "\r", "\n"),
    )
    .map((parts) => parts.join(""));
  const seen = new Set();
  fc.assert(
    fc.property(fc.array(line, { minLength: 4, maxLength: 12 }), name, (lines, wanted) => {
      const text = lines.join("\n");
      fs.writeFileSync(`${folder}/known`, text);
      const { stdout } = spawnSync("ssh-keygen", ["-F", wanted, "-f", `${folder}/known`], { encoding: "utf8" });
      const expected = [...stdout.matchAll(/^# Host \S+ found: line (\d+) ?(\w*)/gm)].map(([, number, marker]) => [
        `known, line ${number}`,
        { CA: "@cert-authority", REVOKED: "@revoked" }[marker],
      ]);
      expect(keysFor(wanted, text, "known").map(({ place, marker }) => [place, marker])).toEqual(expected);
      for (const [, marker] of expected) seen.add(marker);
    }),
    { numRuns: RUNS },
  );
  expect(seen.size).toBe(3);
});

it("accepts and remembers a host key just where ssh does", { timeout: RUNS * 1000 }, async () => {
  const { home, port } = await startSshd();
  const right = fs.readFileSync(`${home}/host.pub`, "utf8").trim();
  const keys = {
    right,
    changed: makeKey(`${home}/changed`),
    otherType: makeKey(`${home}/other`, "ecdsa"),
    cutShort: right.slice(0, -8),
    mislabelled: right.replace("ssh-ed25519", "ssh-rsa"),
  };
  const withPort = `[127.0.0.1]:${port}`;
  const names = { withPort, hashed: hashed(withPort), portless: "127.0.0.1", alias: "shared", any: "*", other: "web" };
  const entry = fc.record({
    file: pick("first", "second", "global"),
    marker: pick("", "", "", "", "", "@revoked ", "@cert-authority "),
    name: pick(...Object.keys(names)),
    key: pick("right", "right", ...Object.keys(keys)),
  });
  const situation = fc.record({
    entries: fc.array(entry, { maxLength: 3 }),
    strictness: pick("yes", "ask", "accept-new", "no"),
    option: pick(
      ...["", "", "", "HostKeyAlias Shared", "HashKnownHosts yes", "NoHostAuthenticationForLocalhost yes"],
      ...["UserKnownHostsFile none", "UserKnownHostsFile /dev/null", "GlobalKnownHostsFile none", "CheckHostIP yes"],
    ),
  });
  const configFile = `${home}/config`;
  const seen = new Set();
  await fc.assert(
    fc.asyncProperty(situation, async ({ entries, strictness, option }) => {
      const textOf = (wanted: string) =>
        entries
          .filter(({ file }) => file === wanted)
          .map(({ marker, name, key }) => `${marker}${names[name]} ${keys[key]}\n`)
          .join("");
      const reset = () =>
        writeTree(home, {
          first: textOf("first"),
          second: textOf("second"),
          global: textOf("global"),
          config: `${option}\nStrictHostKeyChecking ${strictness}\nUserKnownHostsFile ${home}/first ${home}/second
            GlobalKnownHostsFile ${home}/global\nBatchMode yes\nPubkeyAuthentication no\nKexAlgorithms curve25519-sha256`,
        });
      const added = () =>
        fs
          .readFileSync(`${home}/first`, "utf8")
          .slice(textOf("first").length)
          .replace(/^\|1\|([^|]+)\S+/, (whole, salt) => `${whole === hashed(withPort, Buffer.from(salt, "base64"))}`);

      reset();
      const { stderr } = spawnSync("ssh", ["-F", configFile, "-p", `${port}`, "127.0.0.1", "true"], {
        encoding: "utf8",
      });
      expect(stderr).toMatch(/Permission denied|Host key verification failed/);
      const isWary = stderr.includes("Password authentication is disabled");
      const theirs = { isTrusted: stderr.includes("Permission denied") && !isWary, added: added() };

      reset();
      const signal = new AbortController().signal;
      const [hop] = await routeTo({ host: "127.0.0.1", port }, { configFile, mayRunPrograms: false, signal });
      const trust = await trustFor(hop, { settings: {}, prompt: async () => "yes", log() {} } as never, true);
      const error = await trust.check(Buffer.from(right.split(" ")[1], "base64")).catch((thrown) => thrown);
      if (error?.message.includes("is revoked")) {
        // urlop is the stricter here: ssh may pass over a revocation without the port, or for localhost.
        const isPortless = entries.some(({ marker, name }) => marker === "@revoked " && name === "portless");
        expect(stderr.includes("REVOKED") || isPortless || option.includes("Localhost")).toBe(true);
        seen.add("revoked");
      } else if (isNeedOfSystemSsh(error)) {
        expect(stderr).not.toContain("REVOKED");
        expect([isWary || entries.some(({ marker }) => marker === "@cert-authority "), added()]).toEqual([true, ""]);
        seen.add("left to ssh");
      } else {
        expect({ isTrusted: !error, added: added() }).toEqual(theirs);
        expect(isWary).toBe(false);
        seen.add(theirs.added ? "added" : (error?.code ?? "trusted"));
      }
    }),
    { numRuns: Math.ceil(RUNS / 3) },
  );
  expect([...seen].sort()).toEqual(["Untrusted", "added", "left to ssh", "revoked", "trusted"]);
});

it("remembers a new key under accept-new so that ssh finds it, and refuses it once ssh-keygen has revoked it", async () => {
  const { home: cwd, url, port, knownHosts } = await startSshd();
  fs.rmSync(knownHosts);
  const config = "StrictHostKeyChecking accept-new\nHashKnownHosts yes\n";
  writeTree(cwd, { ".ssh/config": config });
  expect(await urlop(["ls", url], { cwd })).toMatchObject({ code: 0 });
  expect(`${execFileSync("ssh-keygen", ["-F", `[127.0.0.1]:${port}`, "-f", knownHosts])}`).toMatch(/^\|1\|/m);

  execFileSync("ssh-keygen", ["-q", "-k", "-f", `${cwd}/revoked`, `${cwd}/host.pub`]);
  writeTree(cwd, { ".ssh/config": `${config}RevokedHostKeys ~/revoked` });
  expect(await urlop(["ls", "-o", "sftp.transport=builtin", url], { cwd })).toMatchObject({
    code: 4,
    stderr: expect.stringMatching(/binary revocation list.*sftp.transport=auto/),
  });
});
