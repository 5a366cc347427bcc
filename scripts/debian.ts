import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { fileURLToPath } from "node:url";

/** Debian's servers conflict with each other and start on their own, so they are unpacked here and not installed. */
export const SERVERS = fileURLToPath(new URL("../node_modules/.cache/interop-servers", import.meta.url));

function run(program: string, words: string[], cwd?: string): string {
  return execFileSync(program, words, {
    cwd,
    encoding: "utf8",
    env: { ...process.env, DEBIAN_FRONTEND: "noninteractive" },
  });
}

/** Unpacks some packages into {@link SERVERS}, and installs their libraries and some others. `user` names the caller. */
export function fetchPackages(user: string, unpacked: string[], installed: string[]): void {
  if (process.getuid?.() !== 0)
    throw new Error(`The ${user} can run only as root on Debian: the servers chroot, and are fetched with apt.`);
  const ready = `${SERVERS}/ready for the ${user}`;
  if (fs.existsSync(ready) && fs.readFileSync(ready, "utf8") === `${unpacked} ${installed}`) return;
  fs.mkdirSync(SERVERS, { recursive: true });
  run("apt-get", ["update", "-qq"]);
  const libraries = new Set(run("apt-cache", ["depends", "--important", ...unpacked]).match(/(?<=Depends: )lib\S+/g));
  run("apt-get", ["install", "-y", "-qq", "--no-install-recommends", "--no-upgrade", ...installed, ...libraries]);
  run("apt-get", ["-o", "APT::Sandbox::User=root", "download", "-qq", ...unpacked], SERVERS);
  for (const file of fs.readdirSync(SERVERS).filter((name) => name.endsWith(".deb"))) {
    run("dpkg", ["-x", file, "."], SERVERS);
    fs.rmSync(`${SERVERS}/${file}`);
  }
  fs.writeFileSync(ready, `${unpacked} ${installed}`);
}
