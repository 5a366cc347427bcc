import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { closedPort } from "../support/sockets.ts";
import { scratch } from "../support/trees.ts";
import { SERVERS } from "./install.ts";
import { daemon, startServer } from "./servers.ts";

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

/** Starts ProFTPD as an SFTP server. `home` has the known_hosts for `url`, which is `pub`. */
export async function startProftpdSftp({ chroot = true, methods = "password", extra = [] as string[] } = {}) {
  const home = scratch();
  const hostKey = makeKey(`${home}/host`);
  const server = await startServer("proftpd", {
    chroot,
    extra: [`LoadModule mod_sftp.c\nSFTPEngine on\nSFTPHostKey ${home}/host\nSFTPAuthMethods ${methods}`, ...extra],
  });
  const knownHosts = `${home}/.ssh/known_hosts`;
  fs.mkdirSync(`${home}/.ssh`);
  fs.writeFileSync(knownHosts, `[127.0.0.1]:${server.port} ${hostKey}\n`);
  return {
    ...server,
    home,
    // An SFTP path starts at the root, and an FTP path at the home.
    url: `s${chroot ? server.url : server.url.replace(/\/pub$/, server.pub)}`,
    settings: { "sftp.knownHostsFile": knownHosts, "sftp.configFile": "", "sftp.localKeys": false },
  };
}

/** ProFTPD's directives for a hard quota: it takes a file that goes over it, and then drops that file. */
export function hardQuota(bytes: number): string[] {
  const folder = scratch();
  for (const type of ["limit", "tally"])
    execFileSync(`${SERVERS}/usr/sbin/ftpquota`, [
      "--create-table",
      `--type=${type}`,
      `--table-path=${folder}/${type}`,
    ]);
  return [
    "LoadModule mod_quotatab.c\nLoadModule mod_quotatab_file.c\nQuotaEngine on",
    `QuotaLimitTable file:${folder}/limit\nQuotaTallyTable file:${folder}/tally`,
    `QuotaDefault user false hard ${bytes} 0 0 0 0 0`,
  ];
}
