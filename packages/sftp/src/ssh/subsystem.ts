import { once } from "node:events";
import type { Socket } from "node:net";
import type { Client, ClientChannel } from "ssh2";
import { amendError, UrlError, withTimeout } from "urlop/plugin";
import { endedBeforeSftp, serverClosed } from "../errors.ts";
import type { Transport } from "../transport.ts";
import { passwordExpired, saysExpired } from "./refusals.ts";
import { softwareOf } from "./user-auth.ts";
import { widenWindow } from "./window.ts";

const CLOSE_WAIT_MS = 500;
const WORDS_WAIT_MS = 5000;
const MOST_WORDS = 2000;

/** Starts SFTP on a connection that is logged in. */
export async function openSubsystem(client: Client, socket: Socket): Promise<Transport> {
  const stream = await new Promise<ClientChannel>((resolve, reject) => {
    client.subsys("sftp", (error, opened) => {
      if (!error) resolve(opened);
      else if (/no response/i.test(error.message)) reject(serverClosed());
      else reject(new UrlError("Unsupported", "the server does not offer SFTP", { detail: error.message }));
    });
  });
  const complaints = errorOutput(stream);
  widenWindow(client, stream);
  // The connection stays open while this is asked.
  let lastWords: Promise<string> | undefined;
  const inquire = (): void => {
    lastWords ??= complaints() ? Promise.resolve(complaints()) : hiddenComplaints(client);
  };
  // For a channel that was closed along with its opening, ssh2 emits `close` first.
  stream.on("end", inquire).on("close", inquire);
  stream.once("data", () => stream.off("end", inquire).off("close", inquire));
  const destroy = (): void => void socket.destroy();
  return {
    stream,
    setIdle: (idle) => void socket[idle ? "unref" : "ref"](),
    async close() {
      if (lastWords) return void lastWords.then(destroy);
      if (socket.destroyed) return;
      client.end();
      await withTimeout(once(socket.end(), "close"), CLOSE_WAIT_MS).catch(() => {});
      destroy();
    },
    destroy: () => void (lastWords ? lastWords.then(destroy) : destroy()),
    async whyEnded() {
      const words = (await lastWords) || complaints();
      if (saysExpired(words)) return passwordExpired(words);
      return amendError(endedBeforeSftp(), { detail: complaints() || undefined });
    },
  };
}

/** Gathers the start of a channel's error output, and gives the function that reads it. */
function errorOutput(channel: ClientChannel): () => string {
  let words = "";
  channel.stderr.on("data", (chunk: Buffer) => {
    if (words.length < MOST_WORDS) words += chunk;
  });
  return () => words.slice(0, MOST_WORDS).trim();
}

/**
 * OpenSSH lets an expired password log in, and then ends every session with the reason as error output. It discards that
 * for a subsystem, so the reason is fetched with a command that does nothing.
 */
async function hiddenComplaints(client: Client): Promise<string> {
  if (!softwareOf(client).startsWith("OpenSSH")) return "";
  const asking = new Promise<string>((resolve, reject) =>
    client.exec("exit", (error, channel) => {
      if (error) return reject(error);
      const complaints = errorOutput(channel);
      channel.on("error", reject).resume().end();
      channel.stderr.once("end", () => resolve(complaints()));
    }),
  );
  return (await withTimeout(asking, WORDS_WAIT_MS).catch(() => "")) ?? "";
}
