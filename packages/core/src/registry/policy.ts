import { settingError, UrlError } from "../error.ts";
import { nearest } from "../nearest.ts";
import type { ResolvedSettings } from "../settings/settings.ts";
import type { Location } from "../url/location.ts";
import { SCHEME } from "../url/parse.ts";

/** What a registry and its descendants may reach. */
export interface Policy {
  /** The schemes that may be used, at every level of a nested URL. The default is all, `file` among them. */
  schemes?: readonly string[];
  /**
   * Asked before each connection, with the IP address that is about to be dialled. `url` is the root of the host that
   * the address belongs to, which may be a proxy, a jump host or where a redirect leads. Only `true` allows it.
   */
  allow?(connection: { url: URL; address: string; port: number }): boolean | Promise<boolean>;
}

/** A registry's policy and those of its ancestors, as they apply to one host. */
export interface PolicyInForce {
  /** One object for each registry. Key by it whatever a protocol keeps between instances, so that tenants share nothing. */
  readonly tenant: object;
  /** The root of the host. */
  readonly url: string;
  /** Whether every `allow` agrees to a connection. It is missing if there is no `allow` to ask. */
  readonly allows?: (connection: { url: string; address: string; port: number }) => Promise<boolean>;
  /** Throws `PermissionDenied` if an operator's own options, rather than the registry, have switched on one of these settings. */
  assertFromRegistry(...names: `${string}.${string}`[]): void;
}

// A symbol survives `{ ...settings }`, cannot come from a user's options, and is the same in every installed copy of urlop.
const POLICY = Symbol.for("urlop.policy");

const KEYS = ["schemes", "allow"];

/** The policy that a protocol's settings are under, if any. `dial` and `httpRequest` obey it by themselves. */
export function policyOf(settings: ResolvedSettings): PolicyInForce | undefined {
  return (settings as { [POLICY]?: PolicyInForce })[POLICY];
}

/** Checks a policy, and copies it. A misspelt key is an error, since ignoring it would allow everything. */
export function checkedPolicy(policy: Policy): Policy {
  if (typeof policy !== "object" || policy === null || Array.isArray(policy))
    throw settingError("a policy must be an object, with schemes, allow or both");
  const unknown = Object.keys(policy).find((key) => !KEYS.includes(key));
  // An instance of a class may have fields of its own beside its method.
  if (unknown !== undefined && (Object.hasOwn(policy, "allow") || !("allow" in policy)))
    throw settingError(`a policy has no ${unknown}; did you mean ${nearest(unknown, KEYS)}?`);
  const { schemes, allow } = policy;
  if (allow !== undefined && typeof allow !== "function") throw settingError("a policy's allow must be a function");
  const isScheme = (scheme: unknown): boolean => typeof scheme === "string" && SCHEME.test(scheme.replace(/:$/, ""));
  if (schemes !== undefined && !(Array.isArray(schemes) && schemes.every(isScheme)))
    throw settingError('the schemes of a policy must be an array such as ["sftp", "https"]');
  return { schemes: schemes?.map((scheme) => scheme.replace(/:$/, "").toLowerCase()), allow: allow?.bind(policy) };
}

/** Throws `PermissionDenied` unless every policy lists the scheme of every level of a URL. */
export function assertSchemesAllowed(policies: readonly Policy[], location: Location): void {
  for (const { origin } of policies.length > 0 ? location.levels : []) {
    if (policies.every(({ schemes }) => schemes?.includes(origin.scheme) ?? true)) continue;
    const what = origin.scheme === "file" ? "local files" : `the scheme ${origin.scheme}:`;
    throw new UrlError("PermissionDenied", `the policy does not allow ${what}`);
  }
}

/** What a policy is applied to. */
interface Subject {
  tenant: object;
  location: Location;
  /** The settings without the operator's own. */
  registrySettings(): ResolvedSettings;
}

/** The same settings, from which {@link policyOf} gives the policies. */
export function underPolicies(
  settings: ResolvedSettings,
  policies: readonly Policy[],
  { tenant, location, registrySettings }: Subject,
): ResolvedSettings {
  const allows: PolicyInForce["allows"] = async (connection) => {
    for (const { allow } of policies) {
      try {
        if (allow && (await allow({ ...connection, url: new URL(connection.url) })) !== true) return false;
      } catch (cause) {
        // What it threw is the app's own, and may not be for a tenant to read.
        throw new UrlError("PermissionDenied", "the policy's allow function failed", { cause });
      }
    }
    return true;
  };
  const inForce: PolicyInForce = {
    tenant,
    url: `${location.site}/`,
    allows: policies.some(({ allow }) => allow) ? allows : undefined,
    assertFromRegistry(...names) {
      const name = names.find((each) => settings[each] && settings[each] !== registrySettings()[each]);
      if (name)
        throw new UrlError(
          "PermissionDenied",
          `under a policy, ${name} can come only from the settings of the registry`,
        );
    },
  };
  return Object.freeze({ ...settings, [POLICY]: inForce });
}
