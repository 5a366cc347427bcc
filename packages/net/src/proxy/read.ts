import type { Duplex } from "node:stream";
import { UrlError } from "@urlop/core";

/** Reads one byte of a handshake. Reading byte by byte leaves the tunnel's first data in the stream. */
export async function readByte(stream: Duplex): Promise<number> {
  for (;;) {
    const byte = stream.read(1) as Buffer | null;
    if (byte) return byte.readUInt8();
    if (stream.destroyed || stream.readableEnded) {
      throw new UrlError("Connection", "the proxy closed the connection", {
        temporary: true,
        cause: stream.errored ?? undefined,
      });
    }
    await new Promise<void>((resolve) => {
      const wake = (): void => {
        stream.off("readable", wake).off("close", wake).off("end", wake);
        resolve();
      };
      stream.on("readable", wake).on("close", wake).on("end", wake);
    });
  }
}
