import { once } from "node:events";
import type { AddressInfo, Server, Socket } from "node:net";
import ssh2, { type AuthContext, type ServerChannel } from "ssh2";
import { type Transport, transportOf } from "./transport.ts";

/** The only address the stub listens on. */
export const HOST = "127.0.0.1";

// Clients built on ssh2 use OpenSSH's order for SYMLINK's arguments only if the server's ident begins like this.
const IDENT = "OpenSSH_9.2 urlop-sftp-stub";

const ignore = (): void => {};

/** A listening SSH server. */
export interface Listener {
  port: number;
  dropConnections(): void;
  close(): Promise<void>;
}

/** Listens for SSH clients, and hands over each "sftp" subsystem channel that one opens after logging in. */
export async function listen(
  hostKeys: string[],
  onLogin: (attempt: AuthContext) => void,
  onSftp: (channel: ServerChannel, transport: Transport) => void,
): Promise<Listener> {
  const sockets = new Set<Socket>();
  const ssh = new ssh2.Server({ hostKeys, ident: IDENT }, (connection, client) => {
    connection.on("error", ignore);
    const socket = [...sockets].find(({ remotePort, remoteAddress }) => {
      return remotePort === client.port && remoteAddress === client.ip;
    });
    if (!socket) return void connection.end();
    const transport = transportOf(connection, socket);
    connection.on("authentication", onLogin).on("session", (acceptSession) => {
      // With no "sftp" listener ssh2 gives the raw channel. Its own SFTP server cannot offer extensions.
      acceptSession()?.on("subsystem", (accept, reject, { name }) => {
        const channel = name === "sftp" ? accept() : undefined;
        if (channel) onSftp(channel, transport);
        else reject?.();
      });
    });
  });
  // ssh2 hides the sockets that have not yet sent an ident, and close() needs them all. Its injectSocket does nothing on Bun.
  const server = (ssh as unknown as { _srv: Server })._srv;
  ssh.on("error", ignore);
  server.on("connection", (socket) => {
    sockets.add(socket.setNoDelay());
    socket.on("error", ignore).on("close", () => sockets.delete(socket));
    // Bun starts the flow after this event, though ssh2 has paused it and may not be listening yet.
    queueMicrotask(() => socket.listenerCount("data") > 0 || socket.pause());
  });
  await once(server.listen(0, HOST), "listening");

  function dropConnections(): void {
    for (const socket of sockets) socket.destroy();
  }
  async function stop(): Promise<void> {
    const closed = [server, ...sockets].map((each) => new Promise((resolve) => each.once("close", resolve)));
    server.close();
    dropConnections();
    await Promise.all(closed);
  }
  let stopped: Promise<void> | undefined;
  return { port: (server.address() as AddressInfo).port, dropConnections, close: () => (stopped ??= stop()) };
}
