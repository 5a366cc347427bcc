import { unlessAborted } from "urlop/plugin";
import { canonicalHost } from "./canonical.ts";
import { type Draft, hopSoFar, newDraft } from "./draft.ts";
import { expandHome } from "./files.ts";
import { type Hop, type HostSpec, optionOf } from "./hop.ts";
import { expandJump, jumpsIn } from "./jumps.ts";
import { isNone } from "./keywords.ts";
import { type Config, Pass } from "./pass.ts";
import { sshRelease } from "./programs.ts";
import { expandPath, expandText } from "./tokens.ts";

/** Options whose work is done once the hop is resolved. */
const SPENT = /^(?:hostname|port|user|proxyjump|tag|canonical.*)$/;
/** Options for which `none` is the same as not being set. */
const OFF_BY_NONE = ["proxycommand", "knownhostscommand", "revokedhostkeys"];
/** Paths that decide the trust, so one that cannot be expanded is an error. */
const TRUST_PATHS = ["userknownhostsfile", "revokedhostkeys"];
/** Paths that stay as they are where they cannot be expanded, and then name no file. */
const OTHER_PATHS = ["identityfile", "certificatefile", "identityagent", "controlpath"];

/** A host to resolve. */
export interface Request {
  spec: HostSpec;
  /** The hosts before it in the `ProxyJump` that names it. */
  jumps: readonly HostSpec[];
  /** The host comes from a URL, which does not keep its case. */
  isFromUrl: boolean;
}

/** Applies a config to one host, as `ssh -G` does. It gives the hop, and the jump hosts that lead to it. */
export async function resolveHost(config: Config, request: Request): Promise<[Hop, readonly HostSpec[]]> {
  const [draft, { wantsFinalPass }] = await firstPass(config, request, request.isFromUrl);
  const early = hopSoFar(draft);
  draft.finalHost = await unlessAborted(canonicalHost(early), config.signal);
  if (wantsFinalPass || (optionOf(early, "canonicalizehostname") ?? "no") !== "no") await new Pass(config, draft).run();

  const keyAlias = draft.options.get("hostkeyalias")?.[0];
  if (keyAlias) draft.options.set("hostkeyalias", [keyAlias.toLowerCase()]);
  const hop = hopSoFar(draft);
  if (request.spec.user === undefined && (await expandsUser(hop.user, config))) hop.user = expandText(hop.user, hop);
  const jumps = draft.jumps ?? jumpsIn(optionOf(hop, "proxyjump")).map((jump) => expandJump(jump, hop));
  return [{ ...hop, jumpHost: jumps.at(-1)?.host, options: finishedOptions(hop) }, jumps];
}

async function firstPass(config: Config, request: Request, ignoresCase: boolean): Promise<[Draft, Pass]> {
  const draft = newDraft(request.spec, request.jumps);
  const pass = await new Pass(config, draft, ignoresCase).run();
  // Where a config has both `Host web` and `Host Web`, they are two hosts.
  const tellsCasesApart = pass.spellings.size > 1 && pass.spellings.has(draft.alias);
  return ignoresCase && tellsCasesApart ? firstPass(config, request, false) : [draft, pass];
}

/** OpenSSH expands `User` since release 10. Before that, a `%` is part of the name, as some gateways need it to be. */
async function expandsUser(user: string, { mayRunPrograms, signal }: Config): Promise<boolean> {
  if (!mayRunPrograms || !/%|\$\{/.test(user)) return false;
  return Number(/\d+/.exec((await sshRelease(signal)) ?? "")?.[0]) >= 10;
}

function finishedOptions(hop: Hop): Map<string, string[]> {
  const finish = (keyword: string, value: string): string => {
    if (TRUST_PATHS.includes(keyword)) return expandPath(value, hop, keyword);
    if (OTHER_PATHS.includes(keyword)) return expandText(expandHome(value), hop);
    return keyword === "globalknownhostsfile" ? expandHome(value) : value;
  };
  return new Map(
    [...hop.options]
      .filter(([keyword, [value]]) => !SPENT.test(keyword) && !(OFF_BY_NONE.includes(keyword) && isNone(value)))
      .map(([keyword, values]) => [keyword, values.map((value) => finish(keyword, value))]),
  );
}
