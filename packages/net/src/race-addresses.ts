import { connect, type Socket } from "node:net";
import { onAbort, toUrlError, UrlError } from "@urlop/core";
import { holdInput } from "./flow.ts";
import { portableOnread } from "./onread.ts";
import type { TcpOptions } from "./tcp.ts";

/** The head start that each address gets before the next is tried beside it. */
const STAGGER_MS = 250;

/** Whether the socket was given another local address than the one asked for, as it is on Bun. */
function ignores(localAddress: string | undefined, socket: Socket): boolean {
  return Boolean(process.versions.bun) && ![undefined, "", "0.0.0.0", "::", socket.localAddress].includes(localAddress);
}

/**
 * Connects to the first address that answers. Node's own autoSelectFamily gives up on an address after 250 ms, which
 * fails on a network with more latency than that.
 */
export function raceAddresses(addresses: string[], options: TcpOptions): Promise<Socket> {
  const { port, localAddress, noDelay = true, keepAlive = 30_000, signal, onEvent, onread } = options;
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    const untried = [...addresses];
    const trying = new Set<Socket>();
    let timer: NodeJS.Timeout | undefined;

    const end = (): void => {
      clearTimeout(timer);
      unlisten();
      for (const loser of trying) loser.destroy();
      trying.clear();
    };
    const unlisten = onAbort(signal, () => {
      end();
      reject(signal?.reason);
    });

    const tryNext = (): void => {
      clearTimeout(timer);
      const address = untried.shift();
      if (address === undefined) return;
      const socket: Socket = connect({
        host: address,
        port,
        localAddress,
        onread: onread && portableOnread(onread, () => socket.pause()),
        noDelay,
        keepAlive: keepAlive > 0,
        keepAliveInitialDelay: keepAlive,
      });
      trying.add(socket);
      timer = setTimeout(tryNext, STAGGER_MS);
      socket.once("connect", () => {
        if (ignores(localAddress, socket)) {
          end();
          return reject(new UrlError("Unsupported", "Bun cannot choose the local address of a connection"));
        }
        trying.delete(socket);
        end();
        holdInput(socket);
        resolve(socket);
      });
      // This listener is never removed, so that a reset before the caller adds its own cannot crash the process.
      socket.on("error", (error) => {
        if (!trying.delete(socket)) return;
        onEvent?.({ type: "attemptFailed", address, port, error: toUrlError(error) });
        if (trying.size + untried.length > 0) return tryNext();
        end();
        reject(error);
      });
      onEvent?.({ type: "attempt", address, port });
    };
    tryNext();
  });
}
