// ssh asks its questions by running programs. These are the programs, which pass each question on to this process.
import { basename } from "node:path";
import { createInterface } from "node:readline";
import type { Duplex } from "node:stream";
import type { PrivateFolder } from "./folder.ts";
import { shellLine } from "./quoting.ts";

/** Sends its arguments to a socket, or its input if it has none, and prints what comes back. */
const CLIENT = `import { connect } from "node:net";
import process from "node:process";
const [path, ...words] = process.argv.slice(2);
const socket = connect(path).on("error", () => process.exit(1));
socket.on("end", () => process.stdout.write("", () => process.exit(0))).pipe(process.stdout);
if (words.length > 0) socket.write(JSON.stringify(words) + "\\n");
else process.stdin.pipe(socket);
`;

/** The command that runs a JavaScript file. An app that is compiled to one executable would only start itself again. */
function runtime(): string[] {
  const name = basename(process.execPath);
  if (/^deno/.test(name)) return [process.execPath, "run", "--quiet", "--no-config", "--allow-all"];
  return [/^(node|bun)/.test(name) || process.versions.electron ? process.execPath : "node"];
}

/** Makes the scripts through which ssh reaches this process. */
export class Callbacks {
  readonly folder: PrivateFolder;

  readonly #onFailure: (error: unknown) => void;
  #client: Promise<string> | undefined;

  /** If an answer throws, `onFailure` must end ssh, which would take the lack of an answer for an empty one. */
  constructor(folder: PrivateFolder, onFailure: (error: unknown) => void) {
    this.folder = folder;
    this.#onFailure = onFailure;
  }

  /** A socket whose connections `serve` answers. */
  serving(name: string, serve: (socket: Duplex) => Promise<void>): Promise<string> {
    return this.folder.listen(name, (socket) => void serve(socket).catch(this.#onFailure));
  }

  /** A script that gives its arguments to `answer`, and prints the result. */
  answering(name: string, answer: (words: string[]) => Promise<string>): Promise<string> {
    return this.#script(name, async (socket) => {
      const lines = createInterface({ input: socket }).on("error", () => {});
      const line = await new Promise<string>((resolve) => lines.once("line", resolve));
      socket.end(await answer(JSON.parse(line)));
    });
  }

  /** A script whose input and output are those of `stream`. */
  relaying(stream: Duplex): Promise<string> {
    return this.#script("relay", async (socket) => {
      socket.on("close", () => stream.destroy());
      stream.on("close", () => socket.end());
      socket.pipe(stream).pipe(socket);
      if (stream.destroyed) socket.end();
    });
  }

  async #script(name: string, serve: (socket: Duplex) => Promise<void>): Promise<string> {
    const { folder } = this;
    this.#client ??= folder.write("client.mjs", CLIENT);
    const command = shellLine(...runtime(), await this.#client, await this.serving(name, serve));
    // The app's own options and config files could load code into the client.
    return folder.writeScript(name, `unset NODE_OPTIONS\ncd /\nELECTRON_RUN_AS_NODE=1 exec ${command} "$@"`);
  }
}
