/** What has been learnt about a server. All the sessions with it share one profile. */
export class ServerProfile {
  /** The types of request that the server has answered, even if only with a refusal. */
  readonly answered = new Set<number>();
  /** The types of request that it passes over or hangs up at. They are no longer sent. */
  readonly unanswered = new Set<number>();
  /** By type of request, the channels that were lost before the first answer. */
  readonly lostChannels = new Map<number, Set<object>>();
  /** Whether SYMLINK takes the link's target first, as OpenSSH does, and not its name, as the draft says. */
  takesTargetFirst: Promise<boolean> | undefined;
  /** Whether the first partial that was renamed did move. */
  isSeenToRename: Promise<boolean> | undefined;
  /** Whether an append keeps what the file had. */
  appendsSafely: Promise<boolean> | undefined;
  /** The server seems to allow one open file or directory in a session. */
  allowsOneHandle = false;
  /** The paths that were refused while others were open. A refusal of one when it is alone shows another cause. */
  readonly crowdedOut = new Set<string>();
  /** How often `allowsOneHandle` has turned out to be wrong. */
  wrongGuesses = 0;
  openSessions = 0;
}

const profiles = new WeakMap<object, ServerProfile>();

/** The profile of a context's server. All the instances in a pool have the same settings object, which is the key. */
export function profileOf({ settings }: { settings: object }): ServerProfile {
  const profile = profiles.get(settings) ?? new ServerProfile();
  profiles.set(settings, profile);
  return profile;
}

/** Whether a session takes one operation at a time. The pool then also resolves a copy within the host. */
export function isSerial(context: { settings: { "sftp.oneAtATime"?: boolean } }): boolean {
  return context.settings["sftp.oneAtATime"] === true || profileOf(context).allowsOneHandle;
}
