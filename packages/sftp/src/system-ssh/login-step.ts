import type { Hop } from "../config/hop.ts";
import type { SftpContext } from "../manifest.ts";
import type { Identity } from "../ssh/identities.ts";
import type { Secrets } from "../ssh/secrets.ts";

/** The login to one server of a route, which has an ssh process and a config file of its own. */
export interface LoginStep {
  hop: Hop;
  isTarget: boolean;
  context: SftpContext;
  /** The keys to offer, in order. */
  identities: Identity[];
  secrets: Secrets;
  /** The names of the keys that ssh needed, and had to pass over for want of a passphrase. */
  lockedKeys: Set<string>;
}
