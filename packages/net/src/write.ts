import type { Socket } from "node:net";
import { UrlError } from "@urlop/core";

/** Resolves once the chunk has been handed to the kernel and may be used again, or else with what went wrong. */
export function write(socket: Socket, chunk: Uint8Array): Promise<Error | undefined> {
  return new Promise((resolve) => {
    const closed = (): void =>
      resolve(socket.errored ?? new UrlError("Connection", "the server closed it", { temporary: true }));
    socket.once("close", closed).write(chunk, (error) => {
      socket.off("close", closed);
      if (error || socket.destroyed) closed();
      else resolve(undefined);
    });
  });
}
