import fs from "node:fs";
import { fileURLToPath } from "node:url";
import { closedPort } from "../support/sockets.ts";
import { scratch } from "../support/trees.ts";
import { daemon } from "./servers.ts";
import { makeKey } from "./sshd.ts";

/** Starts an SFTP server on 127.0.0.1 for the user ann. `home` has its known_hosts, and `url` is `pub`. */
async function startWith(
  command: (setup: { port: number; hostKey: string; pub: string }) => string[],
  isRooted = false,
) {
  const [home, pub, port] = [scratch(), scratch(), await closedPort()];
  const knownHosts = `${home}/.ssh/known_hosts`;
  fs.mkdirSync(`${home}/.ssh`);
  fs.writeFileSync(knownHosts, `[127.0.0.1]:${port} ${makeKey(`${home}/host`)}\n`);
  await daemon(command({ port, hostKey: `${home}/host`, pub }), port);
  return {
    home,
    pub,
    port,
    url: `sftp://ann:s3cret-word@127.0.0.1:${port}${isRooted ? "" : pub}`,
    settings: { "sftp.knownHostsFile": knownHosts, "sftp.configFile": "", "sftp.localKeys": false },
  };
}

/** Starts asyncssh, with the habits that odd-sftp.py knows. */
export function startOddSftp(habits = {}) {
  const script = fileURLToPath(new URL("odd-sftp.py", import.meta.url));
  return startWith(({ port, hostKey }) => ["/usr/bin/python3", script, JSON.stringify({ port, hostKey, ...habits })]);
}

export function startRcloneSftp() {
  return startWith(
    ({ port, hostKey, pub }) => [
      ...["rclone", "serve", "sftp", pub, "--config=", "--quiet", `--addr=127.0.0.1:${port}`, "--dir-cache-time=0"],
      ...["--user=ann", "--pass=s3cret-word", `--key=${hostKey}`, "--authorized-keys="],
    ],
    true,
  );
}
