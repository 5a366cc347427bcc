import { Socket } from "node:net";
import type { Duplex } from "node:stream";
import { onAbort, type ProtocolContext, serverClosed, toUrlError, UrlError, unlessAborted } from "@urlop/core";
import { dial, hostAndPort, type TcpEvent } from "@urlop/net";
import ssh2, { type Client } from "ssh2";
import { algorithmsFor, offerIn } from "./algorithms.ts";
import { batchWrites, largeReads } from "./batching.ts";
import { type Hop, routeTo } from "./config.ts";
import { Login } from "./login.ts";
import { recyclePackets } from "./recycling.ts";
import { trustFor } from "./trust.ts";

/** A login, and the TCP connection that carries it, through any jump hosts. */
export interface SshLink {
  client: Client;
  socket: Socket;
}

/** Connects and logs in. `onLost` hears of the connection's end from then on. */
export async function connectSsh(
  context: ProtocolContext,
  signal: AbortSignal,
  onLost: (error: UrlError) => void,
): Promise<SshLink> {
  const { url, settings, credentials, log, notify } = context;
  if (!url.hostname) throw new UrlError("InvalidUrl", "invalid URL: it has no host; write sftp://host/path");
  const target = { host: url.hostname, port: Number(url.port) || undefined, user: credentials.user };
  const route = await routeTo(target, settings["sftp.configFile"] as string | undefined);
  const { host, port } = route[0] as Hop;
  const onEvent = (event: TcpEvent): void => {
    if (event.type === "hostFound") notify("hostFound");
    else if (event.type === "attempt") log("info", `connecting to ${hostAndPort(event.address, event.port)}`);
  };
  const socket: Socket = await dial({ host, port, settings, signal, onEvent, onread: largeReads(() => socket) });
  batchWrites(socket);
  const unlisten = onAbort(signal, () => socket.destroy());
  try {
    let client: Client | undefined;
    for (const hop of route) {
      const stream = client ? await unlessAborted(jump(client, hop), signal) : socket;
      client = await unlessAborted(logIn(stream, hop, context, hop === route.at(-1), onLost), signal);
    }
    return { client: client as Client, socket };
  } catch (error) {
    socket.destroy();
    throw error;
  } finally {
    unlisten();
  }
}

function jump(client: Client, { host, port }: Hop): Promise<Duplex> {
  return new Promise((resolve, reject) => {
    client.forwardOut("127.0.0.1", 0, host, port, (error, stream) => {
      if (error)
        reject(
          new UrlError("Connection", `the jump host cannot connect to ${hostAndPort(host, port)}: ${error.message}`, {
            temporary: true,
          }),
        );
      else resolve(stream);
    });
  });
}

async function logIn(
  stream: Duplex,
  hop: Hop,
  context: ProtocolContext,
  isTarget: boolean,
  onLost: (error: UrlError) => void,
): Promise<Client> {
  const trust = await trustFor(hop, context, isTarget);
  const login = new Login(hop, context, isTarget);
  const client = new ssh2.Client();
  if (stream instanceof Socket) recyclePackets(client, stream);
  let opening = Buffer.alloc(0);
  const keepOpening = (chunk: Buffer): void => {
    if (opening.length < 32 * 1024) opening = Buffer.concat([opening, chunk]);
  };

  return new Promise((resolve, reject) => {
    let fail: (error: UrlError) => void = reject;
    let trusted: Buffer | undefined;
    const verifyHost = (key: Buffer, verdict: (isTrusted: boolean) => void): void => {
      // When the server changes keys in mid-session, ssh2 garbles whatever is written while it waits for a verdict.
      if (trusted?.equals(key)) verdict(true);
      else {
        const shown = Buffer.from(key);
        trust
          .check(shown)
          .then(() => {
            trusted = shown;
            verdict(true);
          })
          .catch((error) => fail(toUrlError(error)));
      }
    };
    // These stay for the client's life, since some servers answer a disconnect with a reset.
    client.on("error", (error) => error.level !== "agent" && fail(sshFailure(error, opening)));
    client.on("close", () => fail(serverClosed()));
    client.once("handshake", ({ kex, serverHostKey, cs }) => {
      stream.off("data", keepOpening);
      context.log("info", `key exchange ${kex}, host key ${serverHostKey}, cipher ${cs.cipher}`);
    });
    client.once("ready", () => {
      fail = onLost;
      resolve(client);
    });
    if (stream.destroyed) throw serverClosed();
    client.connect({
      sock: stream,
      username: hop.user,
      readyTimeout: 0,
      algorithms: algorithmsFor(trust.knownTypes, context.settings["sftp.legacy"] === true),
      hostVerifier: verifyHost,
      authHandler: (offered, _partial, next) =>
        void login
          .next(offered)
          .then(next)
          .catch((error) => fail(toUrlError(error))),
    });
    stream.on("data", keepOpening);
  });
}

function sshFailure(error: Error & { level?: string }, opening: Buffer): UrlError {
  if (/no matching/.test(error.message)) {
    const message = `${error.message.replace("Handshake failed: ", "")}; -o sftp.legacy=true allows old and weak algorithms`;
    return new UrlError("Unsupported", message, { detail: offerIn(opening) });
  }
  if (/too many authentication/i.test(error.message)) {
    return new UrlError("LoginIncorrect", "the server gave up after too many keys; name the right one with -i", {
      detail: error.message,
    });
  }
  const known = toUrlError(error);
  if (known.code !== "Failed") return known;
  const isNotSsh = opening.length > 0 && offerIn(opening) === undefined;
  const detail = isNotSsh ? opening.toString("latin1", 0, 200).trim() : undefined;
  return new UrlError("Connection", isNotSsh ? "the server does not speak SSH" : `SSH failed: ${error.message}`, {
    cause: error,
    detail,
    temporary: !isNotSsh,
  });
}
