import fs from "node:fs";
import type { Settings } from "urlop";
import type { Built } from "./built.ts";

/** An empty directory to copy into. */
export interface Target {
  url: string;
  settings: Settings;
  read(): Record<string, Buffer>;
  write(name: string, bytes: Buffer): void;
  close(): Promise<void>;
}

/** Opens the local `folder`, or a directory on a new SFTP stub. */
export async function openTarget(built: Built, kind: "local" | "sftp", folder: string): Promise<Target> {
  const stub = kind === "sftp" ? await built.load("urlop/sftp-stub").startSftpStub({ files: { to: null } }) : undefined;
  const [disk, path] = stub ? [stub.volume as unknown as typeof fs, "/to"] : [fs, folder];
  return {
    url: stub ? `${stub.url}to/` : `${folder}/`,
    settings: stub ? { "sftp.hostKey": stub.hostKey, "sftp.configFile": "", "sftp.localKeys": false } : {},
    read: () => Object.fromEntries(disk.readdirSync(path).map((name) => [name, disk.readFileSync(`${path}/${name}`)])),
    write: (name, bytes) => disk.writeFileSync(`${path}/${name}`, bytes),
    close: async () => stub?.close(),
  };
}
