/** A host as written in a URL or a ProxyJump, before the config is applied. */
export interface HostSpec {
  host: string;
  port?: number;
  user?: string;
}

/** One SSH server to log in to, with what the ssh config says of it. */
export interface Hop extends Required<HostSpec> {
  /** The host as it was written, before `HostName`. */
  alias: string;
  /** The jump host just before it, as its `ProxyJump` names that. */
  jumpHost?: string;
  /**
   * The options that the config sets, by keyword in lower case, without OpenSSH's defaults. A value is the option's
   * arguments, unquoted. Those of a repeatable option, such as `IdentityFile`, are gathered in order. A path has its `~`,
   * tokens and variables expanded. A command, such as `ProxyCommand`, is one string, still unexpanded.
   *
   * A keyword goes by today's name, and a choice is in lower case, with `yes` for `true` and `no` for `false` and `off`.
   *
   * `HostName`, `Port`, `User`, `ProxyJump`, `Tag` and `Canonical…` are left out, since the route has their outcome. Only
   * the first hop of a route can have a `ProxyCommand`. That, `KnownHostsCommand` and `RevokedHostKeys` are never `none`.
   */
  options: ReadonlyMap<string, readonly string[]>;
}

/** The first argument of an option. */
export function optionOf(hop: Hop, keyword: string): string | undefined {
  return hop.options.get(keyword)?.[0];
}
