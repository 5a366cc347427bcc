import { connect, type Socket } from "node:net";
import { onAbort, toUrlError } from "@urlop/core";
import type { TcpOptions } from "./tcp.ts";

/** The head start that each address gets before the next is tried beside it. */
const STAGGER_MS = 250;

/**
 * Connects to the first address that answers. Node's own autoSelectFamily gives up on an address after 250 ms, which
 * fails on a network with more latency than that.
 */
export function raceAddresses(addresses: string[], options: TcpOptions): Promise<Socket> {
  const { port, localAddress, noDelay = true, keepAlive = 30_000, signal, onEvent } = options;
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
      const socket = connect({
        host: address,
        port,
        localAddress,
        onread: options.onread,
        noDelay,
        keepAlive: keepAlive > 0,
        keepAliveInitialDelay: keepAlive,
      });
      trying.add(socket);
      timer = setTimeout(tryNext, STAGGER_MS);
      socket.once("connect", () => {
        trying.delete(socket);
        end();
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
