import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import { connect } from "node:net";
import { fileURLToPath } from "node:url";
import { selfSignedCertificate } from "urlop/net";
import { onTestFinished, vi } from "vitest";
import { closedPort } from "../support/sockets.ts";
import { scratch } from "../support/trees.ts";
import { SERVERS } from "./install.ts";

/** The servers drop to the user and group `daemon`, whose home exists, as vsftpd demands. */
const SERVER_ID = 1;
export const certificate = selfSignedCertificate();

function descendants(pid: number): number[] {
  const parentOf = (other: string) => {
    try {
      return Number(/\) \S (\d+)/.exec(fs.readFileSync(`/proc/${other}/stat`, "latin1"))?.[1]);
    } catch {
      return 0;
    }
  };
  const parents = fs
    .readdirSync("/proc")
    .filter((name) => /^\d+$/.test(name))
    .map((name) => [Number(name), parentOf(name)]);
  const below = (parent: number): number[] =>
    parents.filter(([, of]) => of === parent).flatMap(([child]) => [child, ...below(child)]);
  return below(pid);
}

/** Runs a server until the test ends, and waits until it listens. `kill` ends it and every session that it forked. */
export async function daemon(command: string[], port: number, host = "127.0.0.1") {
  const child = spawn(command[0], command.slice(1), { stdio: ["ignore", "ignore", "pipe"] });
  let complaints = "";
  child.stderr.on("data", (chunk) => (complaints += chunk));
  const exited = once(child, "exit");
  const kill = async () => {
    if (child.exitCode !== null || child.signalCode !== null) return;
    child.kill("SIGSTOP");
    for (const pid of descendants(child.pid as number)) {
      try {
        process.kill(pid, "SIGKILL");
      } catch {}
    }
    child.kill("SIGKILL");
    await exited;
  };
  onTestFinished(kill);
  const listening = vi.waitFor(
    async () => {
      const probe = connect(port, host);
      await once(probe, "connect").finally(() => probe.destroy());
    },
    { timeout: 20_000, interval: 10 },
  );
  await Promise.race([
    listening,
    exited.then(() => Promise.reject(new Error(`${command.join(" ")} ended: ${complaints}`))),
  ]);
  return { kill };
}

interface Setup {
  folder: string;
  root: string;
  host: string;
  port: number;
  tls?: "explicit" | "implicit";
  chroot: boolean;
  /** Only Pure-FTPd goes by this. */
  fxp: boolean;
  extra: string[];
}

function written(path: string, lines: (string | false | undefined)[]): string {
  fs.writeFileSync(path, `${lines.filter(Boolean).join("\n")}\n`, { mode: 0o600 });
  return path;
}

const hashed = () => execFileSync("openssl", ["passwd", "-6", "s3cret-word"], { encoding: "utf8" }).trim();

const COMMANDS = {
  vsftpd({ folder, root, host, port, tls, extra }: Setup) {
    fs.mkdirSync(`${folder}/empty`);
    const on = [
      "anonymous_enable",
      "write_enable",
      "anon_upload_enable",
      "anon_mkdir_write_enable",
      "anon_other_write_enable",
      "pasv_promiscuous",
      "port_promiscuous",
      "ascii_upload_enable",
      "ascii_download_enable",
    ];
    const off = ["background", "seccomp_sandbox", "isolate", "isolate_network", "anon_world_readable_only"];
    if (tls)
      on.push(
        "ssl_enable",
        "allow_anon_ssl",
        "force_anon_logins_ssl",
        "force_anon_data_ssl",
        "require_ssl_reuse",
        "strict_ssl_read_eof",
      );
    if (tls === "implicit") on.push("implicit_ssl");
    const config = written(`${folder}/vsftpd.conf`, [
      ...on.map((name) => `${name}=YES`),
      ...off.map((name) => `${name}=NO`),
      host.includes(":") ? `listen=NO\nlisten_ipv6=YES\nlisten_address6=${host}` : `listen=YES\nlisten_address=${host}`,
      `listen_port=${port}\nftp_username=daemon\nanon_root=${root}\nanon_umask=022\nsecure_chroot_dir=${folder}/empty\nmax_per_ip=0`,
      tls && `rsa_cert_file=${folder}/both.pem\nssl_ciphers=HIGH`,
      ...extra,
    ]);
    return [`${SERVERS}/usr/sbin/vsftpd`, config];
  },

  proftpd({ folder, root, host, port, tls, chroot, extra }: Setup) {
    const users = written(`${folder}/users`, [`ann:${hashed()}:${SERVER_ID}:${SERVER_ID}::${root}:/bin/false`]);
    const config = written(`${folder}/proftpd.conf`, [
      `DefaultAddress ${host}\nPort ${port}\nSocketBindTight on\nDefaultServer on\nUseIPv6 ${host.includes(":") ? "on" : "off"}\nUseReverseDNS off`,
      `User daemon\nGroup daemon\nPidFile ${folder}/pid\nScoreboardFile off\nDelayTable none\nWtmpLog off\nModulePath ${SERVERS}/usr/lib/proftpd`,
      `AuthOrder mod_auth_file.c mod_auth_unix.c\nAuthUserFile ${users}\nRequireValidShell off\nUseFtpUsers off`,
      chroot && "DefaultRoot ~",
      "AllowOverwrite on\nAllowStoreRestart on\nAllowForeignAddress on",
      tls &&
        `LoadModule mod_tls.c\nTLSEngine on\nTLSRequired on\nTLSProtocol TLSv1.2 TLSv1.3\nTLSECCertificateFile ${folder}/both.pem\nTLSECCertificateKeyFile ${folder}/both.pem`,
      tls === "implicit" && "TLSOptions UseImplicitSSL",
      ...extra,
    ]);
    return [`${SERVERS}/usr/sbin/proftpd`, "--nodaemon", "--config", config];
  },

  "pure-ftpd"({ folder, root, host, port, tls, fxp, extra }: Setup) {
    const users = written(`${folder}/users`, [
      `ann:${hashed()}:${SERVER_ID}:${SERVER_ID}::${root}/./${":".repeat(12)}`,
    ]);
    execFileSync(`${SERVERS}/usr/bin/pure-pw`, ["mkdb", `${folder}/users.pdb`, "-f", users]);
    const flags = [
      "--bind",
      `${host},${port}`,
      "--login",
      `puredb:${folder}/users.pdb`,
      "--noanonymous",
      "--dontresolve",
      ...(fxp ? ["--allowuserfxp"] : []),
    ];
    return [
      `${SERVERS}/usr/sbin/pure-ftpd`,
      ...flags,
      "--pidfile",
      `${folder}/pid`,
      ...(tls ? ["--tls", "3", "--certfile", `${folder}/both.pem`] : []),
      ...extra,
    ];
  },

  pyftpdlib({ folder, root, host, port, tls, extra }: Setup) {
    const script = fileURLToPath(new URL("serve-pyftpdlib.py", import.meta.url));
    const certificate = tls ? `${folder}/both.pem` : "";
    const options = { host, port, root, certificate, user: "ann", password: "s3cret-word", id: SERVER_ID };
    const flags = Object.entries(options).map(([name, value]) => `--${name}=${value}`);
    return ["/usr/bin/python3", script, ...flags, ...extra];
  },
};

export type Make = keyof typeof COMMANDS;
/** The servers that urlop knows by name. pyftpdlib stands for those that it does not. */
export const MAKES: Make[] = ["vsftpd", "proftpd", "pure-ftpd"];

/**
 * Starts one of Debian's FTP servers on loopback. `url` and `pub` are its one writable directory.
 * Only ProFTPD can do without `chroot`, as it must to run a program.
 */
export async function startServer(
  make: Make,
  {
    tls = undefined as Setup["tls"],
    host = "127.0.0.1",
    chroot = true,
    fxp = true,
    timeZone = "",
    extra = [] as string[],
  } = {},
) {
  const folder = scratch();
  const [root, pub, caFile] = [`${folder}/root`, `${folder}/root/pub`, `${folder}/cert.pem`];
  fs.mkdirSync(pub, { recursive: true });
  fs.chownSync(pub, SERVER_ID, SERVER_ID);
  const { cert, key } = await certificate;
  fs.writeFileSync(caFile, cert);
  written(`${folder}/both.pem`, [key, cert]);
  const port = await closedPort();
  const command = [
    ...(timeZone ? ["env", `TZ=${timeZone}`] : []),
    ...COMMANDS[make]({ folder, root, host, port, tls, chroot, fxp, extra }),
  ];
  let running = await daemon(command, port, host);
  const [user, password] = make === "vsftpd" ? [] : ["ann", "s3cret-word"];
  const scheme = tls === "implicit" ? "ftps" : tls ? "ftpes" : "ftp";
  return {
    pub,
    port,
    caFile,
    user,
    password,
    root,
    url: `${scheme}://${user ? `${user}:${password}@` : ""}${host.includes(":") ? `[${host}]` : host}:${port}/pub`,
    settings: { "tls.caFile": caFile },
    /** Lets the server change what the test has put in `pub`. */
    handOver: () => void execFileSync("chown", ["-hR", `${SERVER_ID}:${SERVER_ID}`, pub]),
    kill: () => running.kill(),
    async restart() {
      running = await daemon(command, port, host);
    },
  };
}
