import { once } from "node:events";
import { connect } from "node:net";
import { describe, expect, it, onTestFinished } from "vitest";
import { listen } from "../../../../test/support/sockets.ts";
import { noise } from "../../../../test/support/trees.ts";
import { selfSignedCertificate, tlsLayer, tlsServerLayer } from "../../../net/src/index.ts";
import { SocketReader } from "./reader.ts";

const bytes = noise(9_000_000);

async function flowing(way) {
  const identity = way === "TLS" && (await selfSignedCertificate());
  const { port } = await listen(async (socket) =>
    (identity ? await tlsServerLayer(socket, identity) : socket).end(bytes),
  );
  const reader = new SocketReader();
  const plain = connect({ port, host: "127.0.0.1", onread: way === "onread" ? reader.onread : undefined });
  onTestFinished(() => void plain.destroy());
  await once(plain, "connect");
  const socket = identity ? await tlsLayer(plain, { host: "127.0.0.1", ca: identity.cert }) : plain;
  reader.watch(socket);
  return { reader, socket };
}

describe.each(["onread", "data events", "TLS"])("a socket that is read by %s", (way) => {
  it("gives every byte from a few slabs, when the reader only borrows them", async () => {
    const { reader } = await flowing(way);
    const [copies, slabs] = [[], new Set()];
    for (let chunk = await reader.read(true); chunk; chunk = await reader.read(true)) {
      copies.push(Buffer.from(chunk));
      if (chunk.buffer.byteLength === 1024 * 1024) slabs.add(chunk.buffer);
    }
    expect(Buffer.concat(copies).equals(bytes)).toBe(true);
    expect(slabs.size).toBeLessThan(7);
  });

  it("never writes over a chunk that was given for good, though later ones are borrowed", async () => {
    const { reader } = await flowing(way);
    const chunks = [];
    for (let at = 0, count = 0; ; count++) {
      const isKept = count % 3 === 0 && at < 4_000_000;
      const chunk = await reader.read(!isKept);
      if (!chunk) break;
      chunks.push(isKept ? chunk : Buffer.from(chunk));
      at += chunk.length;
    }
    expect(Buffer.concat(chunks).equals(bytes)).toBe(true);
  });
});

it("reads a TLS socket past its stream, on this version of Node", async () => {
  const { reader, socket } = await flowing("TLS");
  let streamed = 0;
  socket.on("data", (chunk) => (streamed += chunk.length));
  while (await reader.read(true));
  expect(streamed).toBe(0);
});

it("gathers a flood into large chunks, and gives its last bytes though the sender stays open", async () => {
  const flood = noise(40_000_000);
  const reader = new SocketReader();
  const copies = [];
  const reading = (async () => {
    for (let count = 0; count < flood.length; count += copies.at(-1).length)
      copies.push(Buffer.from(await reader.read(true)));
  })();
  // No timer can fire between these reads, so the sender never seems slow.
  for (let at = 0; at < flood.length; await null) {
    const count = flood.copy(reader.onread.buffer(), 0, at, at + 50_000);
    at += count;
    reader.onread.callback(count);
  }
  await reading;
  expect(Buffer.concat(copies).equals(flood)).toBe(true);
  expect(Math.min(...copies.slice(-5, -1).map(({ length }) => length))).toBeGreaterThan(4_000_000);
});
