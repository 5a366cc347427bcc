import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { closedPort } from "../support/sockets.ts";
import { scratch } from "../support/trees.ts";
import { daemon } from "./servers.ts";

export function makeKey(path: string, type = "ed25519", passphrase = ""): string {
  execFileSync("ssh-keygen", ["-q", "-t", type, "-N", passphrase, "-C", "", "-f", path]);
  return fs.readFileSync(`${path}.pub`, "utf8").trim();
}

/** Starts Debian's OpenSSH server on loopback. `home` has the key and the known_hosts that lead to `url`, which is `pub`. */
export async function startSshd({ command = "internal-sftp", extra = "" } = {}) {
  const [home, pub, port] = [scratch(), scratch(), await closedPort()];
  fs.mkdirSync("/run/sshd", { recursive: true });
  fs.mkdirSync(`${home}/.ssh`);
  const hostKey = makeKey(`${home}/host`);
  const [identity, authorized, knownHosts] = [
    `${home}/.ssh/id_ed25519`,
    `${home}/authorized`,
    `${home}/.ssh/known_hosts`,
  ];
  fs.writeFileSync(authorized, `${makeKey(identity)}\n`);
  fs.writeFileSync(knownHosts, `[127.0.0.1]:${port} ${hostKey}\n`);
  const lines = [
    extra,
    `ListenAddress 127.0.0.1:${port}\nHostKey ${home}/host\nPidFile none\nAuthorizedKeysFile ${authorized}\nStrictModes no\nUsePAM no`,
    `PermitRootLogin yes\nPasswordAuthentication no\nKbdInteractiveAuthentication no\nMaxStartups 100\nSubsystem sftp ${command}`,
  ];
  fs.writeFileSync(`${home}/sshd.conf`, lines.join("\n"));
  const start = () => daemon(["/usr/sbin/sshd", "-D", "-f", `${home}/sshd.conf`], port);
  let running = await start();
  return {
    home,
    pub,
    port,
    identity,
    authorized,
    knownHosts,
    url: `sftp://root@127.0.0.1:${port}${pub}`,
    settings: {
      "sftp.identityFile": identity,
      "sftp.knownHostsFile": knownHosts,
      "sftp.configFile": "",
      "sftp.localKeys": false,
    },
    kill: () => running.kill(),
    async restart() {
      running = await start();
    },
  };
}
