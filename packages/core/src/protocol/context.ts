import type { UrlOperator } from "../operator/operator.ts";
import type { ResolvedSettings } from "../settings/settings.ts";
import type { NetworkProtocol } from "./methods.ts";

/** A login. Either half may be missing. */
export interface Credentials {
  user?: string;
  password?: string;
}

/** `command` is what was sent to a server, and `reply` what it answered. */
export type LogLevel = "error" | "info" | "command" | "reply";

/** One line of a connection's log. It never holds the password. */
export interface LogEntry {
  level: LogLevel;
  message: string;
  /** The root URL of the host. */
  url: string;
  /** Tells apart the connections of one process. */
  connection: number;
}

/** A step in the life of a connection. */
export interface ConnectionEvent {
  state: "hostFound" | "connected" | "closed";
  /** The root URL of the host. */
  url: string;
  /** Tells apart the connections of one process. */
  connection: number;
}

/** Asks the user something, such as whether to trust a host. It gives nothing where nobody can be asked. */
export type Prompt = (question: string, options?: { secret?: boolean }) => Promise<string | undefined>;

/** What a factory is given. */
export interface ProtocolContext {
  /** The root of the host, without the password. Paths come with each request. */
  url: URL;
  settings: ResolvedSettings;
  credentials: Credentials;
  log(level: LogLevel, message: string): void;
  prompt: Prompt;
  /** Reports that the host's name resolved, or that the connection was lost and the instance is spent. */
  notify(state: "hostFound" | "closed"): void;
}

/** What the factory of a nested scheme is given, for a URL of the form `scheme:INNER!/path`. */
export interface NestedContext extends ProtocolContext {
  /** INNER as a normalised URL, with no password, token or web query. Only a root ends in a slash. */
  inner: string;
  /**
   * Makes an operator in the caller's registry, with the caller's settings. For `inner`, or a URL on the same host
   * with the same user, it has INNER's login and query. Its operations do not wait for each other. It is closed along
   * with the instance.
   */
  open(url: string | URL): UrlOperator;
}

/** Makes one instance. It must do no I/O, since it is also called just to see which methods there are. */
export type ProtocolFactory = (context: ProtocolContext) => NetworkProtocol;

/** Wraps a protocol to add a behaviour. It gets a plain object, so `{ ...protocol, operationGet }` works. */
export type Layer = (
  protocol: NetworkProtocol,
  context: Pick<ProtocolContext, "url" | "settings" | "log">,
) => NetworkProtocol;
