import type { Duplex } from "node:stream";
import { allowedHost } from "urlop/net";
import { UrlError } from "urlop/plugin";
import { type Hop, optionOf } from "../config/hop.ts";
import { expandCommand } from "../config/tokens.ts";
import { methodLines } from "./askpass.ts";
import type { Callbacks } from "./callbacks.ts";
import { hostKeyLines } from "./host-key.ts";
import { keyLines } from "./keys.ts";
import type { LoginStep } from "./login-step.ts";
import { dialLines, sharedConnection } from "./network.ts";
import { FIXED_LINES, passedOnLines } from "./options.ts";
import { configPath, configWord, shellLine, withoutTokens } from "./quoting.ts";

/** The variable that tells askpass whose question it has: a step's index, or nothing for any other program. */
export const STEP_VARIABLE = "URLOP_SSH_STEP";
/** The host on ssh's command line. The real one is in the config, where it cannot be read as an option, a user or a URL. */
const DESTINATION = "urlop";
const HOST = /^(?!-)[\p{L}\p{N}_.:%+~-]+$/u;

/** What the server is asked to run: the subsystem, or a command that does nothing. */
export type Remote = "sftp" | "exit";

/** Throws unless a hop's host and user are safe to give to ssh. */
export function assertPlainNames({ host, user }: Hop): void {
  const refuse = (what: string, name: string): never => {
    throw new UrlError("InvalidUrl", `the system's ssh cannot be given the ${what} ${JSON.stringify(name)}`);
  };
  if (!HOST.test(host)) refuse("host", host);
  if (/^$|^-|\p{Cc}|\$\{/u.test(user)) refuse("user", user);
}

/**
 * Writes a config for each server of the route, and gives the arguments of the ssh that logs in to the last. The ssh of
 * each jump host is the ProxyCommand of the next. `connection` leads to the first server, if urlop has dialled that.
 */
export async function sshArguments(
  steps: LoginStep[],
  remote: Remote,
  callbacks: Callbacks,
  connection: Duplex | undefined,
  signal: AbortSignal,
): Promise<string[]> {
  let words: string[] = [];
  for (const [at, step] of steps.entries()) {
    const { hop, context } = step;
    const { settings } = context;
    let way: string[];
    if (at === 0) way = connection ? [proxyLine(await callbacks.relaying(connection))] : ownWayLines(step);
    else {
      const host = await allowedHost({ host: hop.host, port: hop.port, settings, signal });
      way = [
        proxyLine("env", `${STEP_VARIABLE}=${at - 1}`, "ssh", ...words, "-W", `[${host}]:${hop.port}`, DESTINATION),
      ];
    }
    // From release 10 on, ssh fills tokens in a config's User. On the command line it refuses more characters.
    const isUserInConfig = !hop.user.includes("%");
    const shared = await sharedConnection(hop, context);
    const lines = [
      ...FIXED_LINES,
      `HostName ${configWord(withoutTokens(hop.host))}`,
      `Port ${hop.port}`,
      ...(isUserInConfig ? [`User ${configWord(hop.user)}`] : []),
      ...way,
      ...(shared ? [`ControlPath ${configPath(shared)}`] : []),
      ...(await hostKeyLines(step, callbacks)),
      ...(await keyLines(step, callbacks)),
      ...methodLines(step),
      ...passedOnLines(hop, settings["sftp.legacy"] === true),
    ];
    const config = await callbacks.folder.write("config", `${lines.join("\n")}\n`);
    words = ["-F", config, ...(isUserInConfig ? [] : ["-l", hop.user])];
  }
  return [...words, ...(remote === "sftp" ? ["-s"] : []), DESTINATION, remote];
}

/** The environment of the ssh that logs in to the last server. */
export function sshEnvironment(askpass: string, lastStep: number): NodeJS.ProcessEnv {
  const inherited = Object.entries(process.env).filter(([name]) => !/^URLOP_.*PASSWORD$/.test(name));
  return {
    ...Object.fromEntries(inherited),
    // ssh gives a ProxyCommand to this shell, and ours are quoted for it.
    SHELL: "/bin/sh",
    SSH_ASKPASS: askpass,
    SSH_ASKPASS_REQUIRE: "force",
    SSH_ASKPASS_PROMPT: undefined,
    [STEP_VARIABLE]: `${lastStep}`,
  };
}

function ownWayLines({ hop, context }: LoginStep): string[] {
  const command = optionOf(hop, "proxycommand");
  if (command === undefined) return dialLines(context.settings);
  const shell = process.env.SHELL || "/bin/sh";
  // The command may be another ssh, and the questions of that one must not get this server's password.
  return [
    proxyLine("env", `${STEP_VARIABLE}=`, `SHELL=${shell}`, shell, "-c", `exec ${expandCommand(command, hop)}`),
    `ProxyUseFdpass ${optionOf(hop, "proxyusefdpass") ?? "no"}`,
  ];
}

function proxyLine(...words: string[]): string {
  return `ProxyCommand ${withoutTokens(shellLine(...words))}`;
}
