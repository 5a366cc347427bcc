import { addAbortListener } from "node:events";
import { Socket } from "node:net";
import type { Duplex } from "node:stream";
import ssh2, { type Client } from "ssh2";
import { allowedHost } from "urlop/net";
import { toUrlError, UrlError, unlessAborted } from "urlop/plugin";
import type { Hop } from "../config/hop.ts";
import { serverClosed } from "../errors.ts";
import { dialFirstHop } from "../first-hop.ts";
import type { SftpContext } from "../manifest.ts";
import type { Transport } from "../transport.ts";
import { trustFor } from "../trust/trust.ts";
import { algorithmsFor, noSharedAlgorithm, offeredAlgorithms } from "./algorithms.ts";
import { batchWrites, largeReads } from "./batching.ts";
import { givenIdentities } from "./identities.ts";
import { Login, OutOfTries } from "./login.ts";
import { recyclePackets } from "./recycling.ts";
import { openSubsystem } from "./subsystem.ts";
import { UserAuth } from "./user-auth.ts";

/** The built-in transport: logs in along the route with ssh2. `onLost` is called if the connection ends after that. */
export async function connectSsh(
  route: readonly Hop[],
  context: SftpContext,
  signal: AbortSignal,
  onLost: (error: UrlError) => void,
): Promise<Transport> {
  const given = await unlessAborted(givenIdentities(context.settings), signal);
  const logins = route.map((hop) => new Login(hop, context, given, hop === route.at(-1), signal));
  // Each login asks for a new connection at most once.
  for (;;) {
    try {
      return await connectAlong(route, logins, context, signal, onLost);
    } catch (error) {
      if (!(error instanceof OutOfTries)) throw error;
      context.log("info", "the server allows no more tries; connecting again for what has had no turn");
    }
  }
}

async function connectAlong(
  route: readonly Hop[],
  logins: Login[],
  context: SftpContext,
  signal: AbortSignal,
  onLost: (error: UrlError) => void,
): Promise<Transport> {
  // On Deno the server's greeting can come before `dial` has returned the socket.
  const early: Buffer[] = [];
  let input: { push(chunk: Buffer): unknown } = early;
  const onread = largeReads((chunk) => input.push(chunk));
  const socket = await dialFirstHop(route[0] as Hop, context, signal, onread);
  input = socket;
  for (const chunk of early.splice(0)) socket.push(chunk);
  batchWrites(socket);
  const listener = addAbortListener(signal, () => socket.destroy());
  try {
    let client: Client | undefined;
    for (const [at, hop] of route.entries()) {
      const stream = client ? await unlessAborted(jump(client, hop, context, signal), signal) : socket;
      client = await unlessAborted(
        logIn(stream, hop, logins[at] as Login, context, hop === route.at(-1), onLost),
        signal,
      );
    }
    return await unlessAborted(openSubsystem(client as Client, socket), signal);
  } catch (error) {
    socket.destroy();
    throw error;
  } finally {
    listener[Symbol.dispose]();
  }
}

async function jump(
  client: Client,
  { host, port }: Hop,
  { settings }: SftpContext,
  signal: AbortSignal,
): Promise<Duplex> {
  const allowed = await allowedHost({ host, port, settings, signal });
  return new Promise((resolve, reject) => {
    client.forwardOut("127.0.0.1", 0, allowed, port, (error, stream) => {
      if (error)
        reject(
          new UrlError("Connection", `the jump host cannot connect to ${host} port ${port}: ${error.message}`, {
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
  login: Login,
  context: SftpContext,
  isTarget: boolean,
  onLost: (error: UrlError) => void,
): Promise<Client> {
  const trust = await trustFor(hop, context, isTarget);
  const allowsLegacy = context.settings["sftp.legacy"] === true;
  const client = new ssh2.Client();
  if (stream instanceof Socket) recyclePackets(client, stream);
  let firstBytes = Buffer.alloc(0);
  const keepFirstBytes = (chunk: Buffer): void => {
    if (firstBytes.length < 32 * 1024) firstBytes = Buffer.concat([firstBytes, chunk]);
  };

  return new Promise((resolve, reject) => {
    let fail: (error: UrlError) => void = reject;
    let trusted: Buffer | undefined;
    const verifyHost = (key: Buffer, verdict: (isTrusted: boolean) => void): void => {
      // On a rekey the verdict must be synchronous: ssh2 corrupts whatever is written while it waits for one.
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
    // These listeners are never removed, because some servers reply to a disconnect with a TCP reset.
    client.on("error", (error) => {
      const offered = /no matching/.test(error.message) && offeredAlgorithms(firstBytes);
      fail(offered ? noSharedAlgorithm(hop, allowsLegacy, offered) : sshFailure(error, firstBytes));
    });
    client.on("close", () => fail(serverClosed()));
    client.once("handshake", ({ kex, serverHostKey, cs }) => {
      stream.off("data", keepFirstBytes);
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
      algorithms: algorithmsFor(hop, trust.knownTypes, allowsLegacy),
      hostVerifier: verifyHost,
      // ssh2 calls this once, when the login can begin. From then on the login tells why a connection ended.
      authHandler: () => {
        fail = (error) => auth.end({ type: "lost", error });
        login.run(auth).catch(reject);
      },
    });
    const auth = new UserAuth(client, hop.user);
    stream.on("data", keepFirstBytes);
  });
}

function sshFailure(error: Error, firstBytes: Buffer): UrlError {
  const known = toUrlError(error);
  if (known.code !== "Failed") return known;
  const isNotSsh = firstBytes.length > 0 && offeredAlgorithms(firstBytes) === undefined;
  const detail = isNotSsh ? firstBytes.toString("latin1", 0, 200).trim() : undefined;
  return new UrlError("Connection", isNotSsh ? "the server does not speak SSH" : `SSH failed: ${error.message}`, {
    cause: error,
    detail,
    temporary: !isNotSsh,
  });
}
