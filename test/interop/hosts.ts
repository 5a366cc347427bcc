import { execFileSync } from "node:child_process";
import { startUrlop } from "../support/command.ts";
import { scratch, type Tree, writeTree } from "../support/trees.ts";
import { startServer } from "./servers.ts";
import { startProftpdSftp, startSshd } from "./sshd.ts";
import { startWebServer } from "./web-servers.ts";

interface Server {
  url: string;
  pub: string;
  port: number;
  home?: string;
  settings?: object;
}

/** A server, with a local folder `cwd` in which the built command runs and can log in to it. */
export function withCommand({ url, pub, port, settings, home = scratch() }: Server) {
  const cwd = scratch();
  const start = (...words: string[]) => startUrlop(words, { cwd, env: { HOME: home } });
  return {
    url,
    pub,
    port,
    settings,
    cwd,
    start,
    run: (...words: string[]) => start(...words).ended,
    /** Writes files on the server, which may then change them. */
    serve(tree: Tree): void {
      execFileSync("chown", ["-hR", "daemon:daemon", writeTree(pub, tree)]);
    },
  };
}

const dav = (make: Parameters<typeof startWebServer>[0]) => async () => {
  const server = await startWebServer(make);
  return { ...server, url: server.dav };
};

const STARTERS = {
  vsftpd: () => startServer("vsftpd"),
  ProFTPD: () => startServer("proftpd"),
  "Pure-FTPd": () => startServer("pure-ftpd"),
  // Root would pass every check of permissions.
  OpenSSH: () =>
    startSshd({
      command: "/usr/bin/setpriv --reuid=daemon --regid=daemon --clear-groups /usr/lib/openssh/sftp-server",
    }),
  "ProFTPD's SFTP": () => startProftpdSftp(),
  Apache: dav("apache"),
  nginx: dav("nginx-dav"),
  rclone: dav("rclone"),
  "case-blind rclone": dav("rclone-case-blind"),
};

export type HostName = keyof typeof STARTERS;

/** Starts a server that can list, write, rename and remove, and that holds `tree`. The web servers speak WebDAV. */
export async function startHost(name: HostName, tree: Tree = {}) {
  const host = withCommand(await STARTERS[name]());
  host.serve(tree);
  return host;
}

/** How a command ends that has nothing to complain of. */
export const CLEAN = { code: 0, stderr: "" };
