import { once } from "node:events";
import { constants, rmSync } from "node:fs";
import { access, mkdtemp, writeFile } from "node:fs/promises";
import { createServer, type Server, type Socket } from "node:net";
import { homedir, tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { decodeText, encodeName, UrlError } from "urlop/plugin";
import { readSshBytes } from "../config/files.ts";

/** The path of a Unix socket has at most 104 bytes on macOS, and ours add about 30 to this. */
const LONGEST_PARENT = 70;

/** The temporary folder with the files and sockets of one login. Only this user can enter it, and it holds no secret. */
export class PrivateFolder {
  readonly path: string;
  readonly #servers: Server[] = [];
  #count = 0;

  private constructor(path: string) {
    this.path = path;
  }

  /** Makes it in the first of the usual places where a script can run. Hardened systems mount /tmp with noexec. */
  static async make(): Promise<PrivateFolder> {
    for (const parent of [tmpdir(), process.env.XDG_RUNTIME_DIR, "/tmp", homedir()]) {
      if (!parent || Buffer.byteLength(resolve(parent)) > LONGEST_PARENT) continue;
      let folder: PrivateFolder | undefined;
      try {
        folder = new PrivateFolder(await mkdtemp(resolve(parent, "urlop-ssh-")));
        await access(await folder.writeScript("probe", ""), constants.X_OK);
        return folder;
      } catch {
        folder?.remove();
      }
    }
    throw new UrlError(
      "Unsupported",
      "the system's ssh needs a temporary folder in which a script can run; name one with the variable TMPDIR",
    );
  }

  /** Writes a new file whose name ends in `name`, and gives its path. */
  async write(name: string, text: string, mode = 0o600): Promise<string> {
    const path = this.#newPath(name);
    await writeFile(path, encodeName(text), { mode });
    return path;
  }

  /** ssh cannot read a text file as every editor saves it. This gives the path of one that it can. */
  async cleanCopy(path: string): Promise<string> {
    const bytes = await readSshBytes(path).catch(() => undefined);
    const isBinary = bytes?.toString("latin1", 0, 6) === "SSHKRL";
    if (!bytes || isBinary || encodeName(decodeText(bytes)).equals(bytes)) return path;
    return this.write("copy", decodeText(bytes));
  }

  writeScript(name: string, lines: string): Promise<string> {
    return this.write(name, `#!/bin/sh\n${lines}\n`, 0o700);
  }

  /** Listens on a new Unix socket, and gives its path. */
  async listen(name: string, onConnection: (socket: Socket) => void): Promise<string> {
    const path = this.#newPath(name);
    // Whatever connects is a child of ssh, and it is ssh that keeps this process alive.
    const server = createServer((socket) => onConnection(socket.on("error", () => socket.destroy()).unref())).unref();
    this.#servers.push(server);
    await once(server.listen(path), "listening");
    return path;
  }

  /** Connections that were accepted stay open. It is synchronous, so that it can run as the process exits. */
  remove(): void {
    for (const server of this.#servers.splice(0)) server.close();
    rmSync(this.path, { recursive: true, force: true });
  }

  #newPath(name: string): string {
    return join(this.path, `${++this.#count}-${name}`);
  }
}
