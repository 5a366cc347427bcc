import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { fileURLToPath } from "node:url";

/** Debian's FTP servers conflict with each other, so they are unpacked here and not installed. */
export const SERVERS = fileURLToPath(new URL("../../node_modules/.cache/interop-servers", import.meta.url));

const UNPACKED = [
  "vsftpd",
  "proftpd-core",
  "proftpd-mod-crypto",
  "pure-ftpd",
  "pure-ftpd-common",
  "microsocks",
  "tinyproxy-bin",
];

const INSTALLED = ["openssl", "openssh-server", "openssh-client"];

function run(program: string, words: string[], cwd?: string): string {
  return execFileSync(program, words, {
    cwd,
    encoding: "utf8",
    env: { ...process.env, DEBIAN_FRONTEND: "noninteractive" },
  });
}

export default function install(): void {
  if (process.getuid?.() !== 0)
    throw new Error("The interoperability tests need root on Debian: the servers chroot, and are fetched with apt.");
  const ready = `${SERVERS}/ready`;
  if (fs.existsSync(ready) && fs.readFileSync(ready, "utf8") === `${UNPACKED} ${INSTALLED}`) return;
  fs.mkdirSync(SERVERS, { recursive: true });
  run("apt-get", ["update", "-qq"]);
  const libraries = new Set(run("apt-cache", ["depends", "--important", ...UNPACKED]).match(/(?<=Depends: )lib\S+/g));
  run("apt-get", ["install", "-y", "-qq", "--no-install-recommends", "--no-upgrade", ...INSTALLED, ...libraries]);
  run("apt-get", ["-o", "APT::Sandbox::User=root", "download", "-qq", ...UNPACKED], SERVERS);
  for (const file of fs.readdirSync(SERVERS).filter((name) => name.endsWith(".deb")))
    run("dpkg", ["-x", file, "."], SERVERS);
  fs.writeFileSync(ready, `${UNPACKED} ${INSTALLED}`);
}
