// biome-ignore-all lint/suspicious/noTemplateCurlyInString: an ssh config writes a variable so.
import fc from "fast-check";
import type { Tree } from "../support/trees.ts";

// Generates ssh configs from few names, so that their sections often apply. `@HOME` stands for the folder that they are in.

const pick = <T>(...values: T[]) => fc.constantFrom(...values);
const some = (item: fc.Arbitrary<string>, separator: string, maxLength = 3) =>
  fc.array(item, { minLength: 1, maxLength }).map((items) => items.join(separator));
const joined = (...parts: (fc.Arbitrary<string> | string)[]) =>
  fc.tuple(...parts.map((part) => (typeof part === "string" ? fc.constant(part) : part))).map((all) => all.join(""));
const weighted = (...choices: [number, fc.Arbitrary<string>][]) =>
  fc.oneof(...choices.map(([weight, arbitrary]) => ({ weight, arbitrary })));

const HOSTS = ["web", "web1", "db", "db.corp.test", "10.0.0.7"];
const perhapsNegated = (item: fc.Arbitrary<string>) => joined(pick("", "", "", "!"), item);
const hostPattern = perhapsNegated(
  pick(
    ...HOSTS,
    "*",
    "*",
    "web*",
    "w?b",
    "*b*",
    "*.test",
    "*.corp.*",
    "10.0.0.?",
    "gate",
    "gate*",
    "inner",
    "??",
    "::a",
  ),
);
const userPattern = perhapsNegated(pick("ann", "Ann", "bob", "root", "*", "?o*"));

const quoted = (value: fc.Arbitrary<string>) =>
  fc.tuple(value, pick("bare", "bare", '"', "'")).map(([text, quote]) => {
    return quote === "bare" ? text.replaceAll(" ", "\\ ") : `${quote}${text}${quote}`;
  });
const line = (keyword: string, value: fc.Arbitrary<string>, comment = pick("", "", "", " # a note", "\t#x", "  ")) =>
  joined(
    pick("", "  ", "\t"),
    pick(keyword, keyword, keyword.toLowerCase(), keyword.toUpperCase()),
    pick(" ", " ", "\t", "=", " = ", "  "),
    value,
    comment,
    pick("\n", "\n", "\r\n", "\n\n", "\n  # User nobody\n"),
  );

const path = joined(
  pick("~/.ssh/", "/keys/", "%d/", "${KEYS}/", "/my keys/", ""),
  pick("a", "b", "%h", "%n_%p", "%r@%k", "%u.%i", "%L-%l", "100%%", "a#b", "a=b", "a\\b"),
);
const jump = joined(
  pick("", "", "bob@", "%r@", "bob@corp@"),
  pick("gate", "gate", "gate2", "Gate", "inner", "gate-%p", "[::a]", "10.0.0.9"),
  pick("", "", ":2200"),
);
const nothing = fc.constant("");
const files = fc.oneof(some(quoted(path), " "), pick("none", "None", "/dev/null"));

const option = weighted(
  [5, line("HostName", quoted(pick(...HOSTS, "%h.corp.test", "Web.Corp.TEST", "gate", "10.7", "0:0::a", "in-%h")))],
  [4, line("User", quoted(pick("ann", "Ann", "bob", "corp\\eve", "ann@corp")))],
  [4, line("Port", quoted(pick("22", "2222", "023", "+24", "65535")))],
  [4, line("IdentityFile", quoted(path))],
  [1, line("CertificateFile", quoted(path))],
  [1, line("IdentityAgent", quoted(fc.oneof(path, pick("none", "SSH_AUTH_SOCK"))))],
  [2, line("UserKnownHostsFile", files)],
  [2, line("GlobalKnownHostsFile", fc.oneof(some(quoted(pick("/g/a", "/g/%h", "/g b")), " "), pick("none")))],
  [2, line("HostKeyAlias", quoted(pick("shared", "Shared.KEY")))],
  [3, line("ProxyJump", fc.oneof(some(jump, ","), pick("ssh://bob@gate:23", "ssh://inner")))],
  [1, line("ProxyJump", pick("none", "NONE"), nothing)],
  [2, line("ProxyCommand", pick("none", "nc %h %p", `sh -c "nc '%h' %p" # kept`), nothing)],
  [1, line("StrictHostKeyChecking", pick("yes", "No", "off", "ask", "accept-new", "TRUE"))],
  [1, line("IdentitiesOnly", pick("yes", "no", "True", "false"))],
  [1, line("ChallengeResponseAuthentication", pick("yes", "no"))],
  // With no CanonicalDomains this asks for a second pass, and looks nothing up.
  [1, line("CanonicalizeHostname", pick("yes", "no", "always"))],
  [1, pick("ForwardAgent yes\n", "SendEnv LANG LC_*\n", "Protocol 2\n", "MadeUp 1\n")],
);

const criterion = joined(
  pick("", "", "", "!"),
  weighted(
    [4, joined(pick("host ", "Host=", "host = "), some(fc.oneof(hostPattern, pick("WEB*", "*.Test")), ","))],
    [2, joined('originalhost "', some(hostPattern, ","), '"')],
    [2, joined("user ", some(userPattern, ","))],
    [1, joined("localuser ", some(userPattern, ","))],
    [2, pick("final", "canonical", "FINAL")],
    [2, joined("exec ", pick("true", "false", '"test %h = web"', '"test %n != %k"', `"[ '%p' = 22 ]"`, '"exit 3"'))],
  ),
);
const heading = weighted(
  [5, line("Host", some(quoted(hostPattern), " "))],
  [5, line("Match", some(criterion, " "), pick("", " # a note"))],
  [1, line("Match", pick("all", "!all", "final all", "canonical all"))],
);

/** A file of at most `size` sections, which may include the files named. */
function file(size: number, includes: string[]) {
  const include = includes.length > 0 ? line("Include", some(quoted(pick(...includes)), " ", 2)) : option;
  const body = (maxLength: number) =>
    fc.array(weighted([8, option], [1, include]), { maxLength }).map((lines) => lines.join(""));
  return joined(body(2), some(joined(heading, body(4)), "", size));
}

const LEAVES = ["conf.d/*.conf", "~/.ssh/conf.d/?.conf", "@HOME/.ssh/c*/[b-z].conf", "missing", "conf.d/*", "conf.d"];

/** The files of a home directory, and a host to look up in them. */
export const sshConfigs = fc.record({
  tree: fc.record<Tree>({
    ".ssh/config": joined(
      "IgnoreUnknown Made*,Other\n",
      // Most configs keep their jump hosts from needing themselves.
      pick("Host gate* Gate inner ::a 10.0.0.9\nProxyJump none\nHost *\n", "Host gate\nProxyJump inner\nHost *\n", ""),
      file(6, ["more", ...LEAVES]),
    ),
    ".ssh/more": file(2, LEAVES),
    ".ssh/conf.d/a.conf": file(2, []),
    ".ssh/conf.d/B.conf": file(1, []),
    ".ssh/conf.d/b.conf": file(1, []),
    ".ssh/conf.d/.hidden.conf": fc.constant("User hidden\n"),
  }),
  target: fc.record({
    host: pick(...HOSTS),
    user: pick(undefined, undefined, "ann", "eve"),
    port: pick(undefined, undefined, 22, 2022),
  }),
});
