import { once } from "node:events";
import fs from "node:fs";
import { connect } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { SERVERS } from "../scripts/debian.ts";
import { FAR, NEAR } from "./network.ts";
import { background, type Command, FOLDER, shell } from "./processes.ts";

export type Protocol = "ftp" | "ftpes" | "sftp" | "http" | "dav";
export const REDIS_PORT = 6379;

export const CERTIFICATE = `${FOLDER}/cert.pem`;
export const IDENTITY = `${FOLDER}/.ssh/id_ed25519`;
export const KNOWN_HOSTS = `${FOLDER}/.ssh/known_hosts`;

/** The namespace is the benchmark's own, so every port is free. A passive reply names the host, so FTP has two servers. */
export function portOf(protocol: Protocol, host: string): number {
  return { ftp: host === FAR ? 2101 : 2100, ftpes: 2102, sftp: 2200, http: 8080, dav: 8080 }[protocol];
}

/** Starts a server, and waits until it listens. */
export async function serve(port: number, command: Command): Promise<void> {
  const server = background(command);
  server.stdout?.resume();
  server.stderr?.resume();
  for (; server.exitCode === null; await sleep(20)) {
    const probe = connect(port, NEAR);
    const isUp = await once(probe, "connect").catch(() => false);
    probe.destroy();
    if (isUp) return;
  }
  throw new Error(`${command.join(" ")} did not start`);
}

function config(port: number, lines: string): string {
  fs.writeFileSync(`${FOLDER}/${port}.conf`, `${lines.trim().replace(/^ +/gm, "")}\n`);
  return `${FOLDER}/${port}.conf`;
}

function vsftpd(protocol: Protocol, host: string): Promise<void> {
  const port = portOf(protocol, host);
  const tls = `ssl_enable=YES\nallow_anon_ssl=YES\nrsa_cert_file=${CERTIFICATE}\nrsa_private_key_file=${FOLDER}/key.pem`;
  const lines = `
    listen=YES\nlisten_port=${port}\npasv_address=${host}\nbackground=NO\nseccomp_sandbox=NO\nisolate=NO\nisolate_network=NO
    ftp_username=daemon\nanon_root=${FOLDER}/root\nsecure_chroot_dir=${FOLDER}/empty\nmax_per_ip=0\nanon_umask=022
    write_enable=YES\nanon_upload_enable=YES\nanon_mkdir_write_enable=YES\nanon_other_write_enable=YES
    ${protocol === "ftpes" ? `${tls}\nssl_ciphers=HIGH` : ""}`;
  return serve(port, [`${SERVERS}/usr/sbin/vsftpd`, config(port, lines)]);
}

async function sshd(): Promise<void> {
  const port = portOf("sftp", NEAR);
  await shell(`
    for key in host ${IDENTITY}; do ssh-keygen -q -t ed25519 -N '' -f $key; done
    echo "[${NEAR}]:${port},[${FAR}]:${port} $(cat host.pub)" > ${KNOWN_HOSTS}`);
  const lines = `
    Port ${port}\nHostKey ${FOLDER}/host\nAuthorizedKeysFile ${IDENTITY}.pub\nStrictModes no\nPermitRootLogin yes
    PidFile none\nUsePAM no\nMaxStartups 100\nSubsystem sftp internal-sftp`;
  await serve(port, ["/usr/sbin/sshd", "-D", "-f", config(port, lines)]);
}

function apache(): Promise<void> {
  const port = portOf("http", NEAR);
  const modules = ["mpm_event", "authz_core", "dir", "dav", "dav_fs"];
  const lines = `
    ${modules.map((name) => `LoadModule ${name}_module ${SERVERS}/usr/lib/apache2/modules/mod_${name}.so`).join("\n")}
    Listen ${port}\nServerName ${NEAR}\nServerRoot ${FOLDER}\nDefaultRuntimeDir ${FOLDER}\nPidFile apache.pid\nErrorLog apache.log
    User daemon\nGroup daemon\nDocumentRoot ${FOLDER}/root\nEnableSendfile On\nMaxKeepAliveRequests 0\nDavLockDB ${FOLDER}/locks/db
    <Directory ${FOLDER}/root>\nDav On\n</Directory>`;
  return serve(port, [`${SERVERS}/usr/sbin/apache2`, "-DFOREGROUND", "-f", config(port, lines)]);
}

function redis(): Promise<void> {
  return serve(REDIS_PORT, [
    `${SERVERS}/usr/bin/redis-server`,
    "--port",
    `${REDIS_PORT}`,
    "--save",
    "",
    "--appendonly",
    "yes",
  ]);
}

/** Starts every server. They end with the benchmark's PID namespace. */
export async function startServers(): Promise<void> {
  await shell(`
    mkdir -p empty .ssh /run/sshd
    mkdir -m 777 locks
    openssl req -x509 -newkey rsa:2048 -nodes -keyout key.pem -out ${CERTIFICATE} -subj /CN=${NEAR} -addext subjectAltName=IP:${NEAR}`);
  await Promise.all([vsftpd("ftp", NEAR), vsftpd("ftp", FAR), vsftpd("ftpes", NEAR), sshd(), apache(), redis()]);
}
