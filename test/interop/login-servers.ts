import { once } from "node:events";
import fs from "node:fs";
import { fileURLToPath } from "node:url";
import { start } from "../support/command.ts";
import { operatorAt } from "../support/library.ts";
import { closedPort } from "../support/sockets.ts";
import { scratch, writeTree } from "../support/trees.ts";
import { daemon } from "./servers.ts";
import { makeKey } from "./sshd.ts";

interface Plan {
  password?: string;
  /** It refuses every key, and hangs up at this one. */
  mostKeys?: number;
  /** Its words when it wants the password changed. */
  change?: string;
  /** The reason and the words with which it hangs up at a password. */
  hangUp?: [number, string];
  /** The rounds of keyboard-interactive. */
  dialogue?: [words: string, question: string, answer: string][];
}

/** Starts asyncssh. `tries` gives what it was sent since the last call. */
export async function startLoginServer(plan: Plan) {
  const [home, port] = [writeTree(scratch(), { log: "" }), await closedPort()];
  const hostKey = makeKey(`${home}/host`);
  const whole = { ...plan, port, root: scratch(), log: `${home}/log`, hostKey: `${home}/host` };
  const script = fileURLToPath(new URL("login-server.py", import.meta.url));
  await daemon(["/usr/bin/python3", script, JSON.stringify(whole)], port);
  return {
    url: `sftp://ann@127.0.0.1:${port}/`,
    settings: { "sftp.hostKey": hostKey, "sftp.knownHostsFile": `${home}/none`, "sftp.localKeys": false },
    tries() {
      const lines = fs.readFileSync(whole.log, "utf8").split("\n").slice(0, -1);
      fs.truncateSync(whole.log);
      return lines;
    },
  };
}

/** Starts an agent that holds some new keys, and then those of `files`. It gives the socket. */
export async function startAgent(others: number, ...files: string[]): Promise<string> {
  const folder = scratch();
  const env = { SSH_AUTH_SOCK: `${folder}/agent` };
  const paths = Array.from({ length: others }, (_, at) => `${folder}/other${at}`);
  for (const path of paths) makeKey(path);
  await once(start("ssh-agent", ["-D", "-a", env.SSH_AUTH_SOCK]).child.stdout, "data");
  await start("ssh-add", [...paths, ...files], { env }).ended;
  return env.SSH_AUTH_SOCK;
}

/** Lists a server's folder by the built-in transport, with `config` as the ssh config. */
export function listWith({ url, settings }: { url: string; settings: object }, config = "", more = {}) {
  const configFile = `${writeTree(scratch(), { config })}/config`;
  return operatorAt(url, {
    ...settings,
    "sftp.configFile": configFile,
    "sftp.transport": "builtin",
    ...more,
  }).listChildren();
}
