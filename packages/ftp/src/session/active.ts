import { randomInt } from "node:crypto";
import { addAbortListener, once } from "node:events";
import { type AddressInfo, createServer, type Server, type Socket } from "node:net";
import { allowedHost } from "urlop/net";
import { amendError, policyOf, toUrlError, UrlError } from "urlop/plugin";
import type { FtpOptions } from "../options.ts";
import { refusal } from "../refusal.ts";
import { isSuccess } from "../reply.ts";
import { normaliseAddress, portCommands } from "./address.ts";
import type { Session } from "./session.ts";

/** Tells the server where to connect: by EPRT, or else by PORT. */
export async function sendActiveAddress(session: Session, host: string, port: number): Promise<void> {
  const commands = portCommands(host, port).filter(
    ([verb], _, all) => all.length === 1 || !(verb === "EPRT" && session.profile.unsupported.has(verb)),
  );
  for (const [at, command] of commands.entries()) {
    const reply = await session.send(...command);
    if (isSuccess(reply)) {
      if (at > 0) session.profile.unsupported.add("EPRT");
      return;
    }
    if (at === commands.length - 1) throw refusal(reply, command[0]);
  }
}

/** The code must not be one that speaks of the file, since the server has not been asked for it yet. */
function activeRefused({ options }: Session, host: string, error: UrlError): UrlError {
  const way = options.activeAddress
    ? "the setting ftp.activeAddress must be the address that the server sees, or else use ftp.mode=passive"
    : "use the setting ftp.mode=passive, or behind NAT give the address that the server sees as ftp.activeAddress";
  return amendError(error, { code: "Connection", message: `the server refused to connect to ${host}; ${way}` });
}

/** Listens for the server's data connection until it comes or the signal aborts. */
export async function listenActive(session: Session, signal: AbortSignal): Promise<{ incoming: Promise<Socket> }> {
  const { controlConnection, options, route } = session;
  if (route.isTunnelled) {
    throw new UrlError("Unsupported", "active mode would bypass the proxy; use the setting ftp.mode=passive");
  }
  if (process.versions.bun && session.protectsData)
    throw new UrlError("Unsupported", "Bun cannot start TLS in active mode; use the setting ftp.mode=passive");
  const local = controlConnection.socket.localAddress ?? "";
  const peer = normaliseAddress(controlConnection.socket.remoteAddress);
  const { settings } = session;
  await allowedHost({ host: peer, port: route.port, url: policyOf(settings)?.url, settings, signal });
  const server = await listen(local, options.activePorts);
  const incoming = new Promise<Socket>((resolve, reject) => {
    server.on("error", (error) => reject(toUrlError(error)));
    server.on("connection", (socket) => {
      socket.on("error", () => {});
      // Accept only the server's address. Anyone else who reached the port could steal an upload, or forge a download.
      if (server.listening && normaliseAddress(socket.remoteAddress) === peer) {
        server.close();
        // Bun sets the socket flowing after this event, which would drop what comes before the first reader.
        queueMicrotask(() => resolve(Object.assign(socket, { readableFlowing: null })));
      } else {
        session.log("info", `refused a data connection from ${socket.remoteAddress}, which is not the server`);
        socket.destroy();
      }
    });
    addAbortListener(signal, () => {
      server.close();
      reject(signal.reason);
    });
  });
  incoming.catch(() => {});
  const host = options.activeAddress ?? normaliseAddress(local);
  await sendActiveAddress(session, host, (server.address() as AddressInfo | null)?.port ?? 0).catch(
    (error: UrlError) => {
      throw error.detail && !controlConnection.failure ? activeRefused(session, host, error) : error;
    },
  );
  return { incoming };
}

async function listen(
  host: string,
  { first, last }: NonNullable<FtpOptions["activePorts"]> = { first: 0, last: 0 },
): Promise<Server> {
  const count = last - first + 1;
  // Start at a random port, since the server cannot reconnect at once to one that it has just used.
  const start = randomInt(count);
  for (let tried = 0; tried < count; tried++) {
    const server = createServer({ noDelay: true, keepAlive: true });
    try {
      await once(server.listen({ host, port: first + ((start + tried) % count), exclusive: true }), "listening");
      return server;
    } catch (error) {
      if (Object(error).code !== "EADDRINUSE") throw toUrlError(error);
    }
  }
  throw new UrlError("Connection", `every port from ${first} to ${last} (ftp.activePorts) is in use`, {
    temporary: true,
  });
}
