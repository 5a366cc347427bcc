import { once } from "node:events";
import { connect } from "node:net";
import { buffer } from "node:stream/consumers";
import ssh2 from "ssh2";
import { expect, it, onTestFinished } from "vitest";
import { listen } from "../../../../test/support/sockets.ts";
import { noise } from "../../../../test/support/trees.ts";
import { recyclePackets } from "./recycling.ts";
import { widenWindow } from "./window.ts";

const bytes = noise(20_000_000);

/** Both ends of one channel, and the memory of each large packet that the client has sent. */
async function openChannel(cipher) {
  const server = new ssh2.Server({ hostKeys: [ssh2.utils.generateKeyPairSync("ecdsa", { bits: 256 }).private] });
  const { port } = await listen((socket) => server.injectSocket(socket));
  const far = new Promise((resolve) =>
    server.on("connection", (peer) => {
      peer.on("error", () => {}).on("authentication", (attempt) => attempt.accept());
      peer.on("session", (accept) => accept().on("exec", (start) => resolve(start())));
    }),
  );
  const socket = connect(port, "127.0.0.1");
  onTestFinished(() => void socket.destroy());
  const packets = [];
  const write = socket.write.bind(socket);
  socket.write = (packet, ...rest) => {
    if (packet.length > 30_000) packets.push(packet.buffer);
    return write(packet, ...rest);
  };
  const client = new ssh2.Client().on("error", () => {});
  recyclePackets(client, socket);
  await once(client.connect({ sock: socket, username: "u", algorithms: { cipher: [cipher] } }), "ready");
  const near = await new Promise((resolve) => client.exec("x", (_error, channel) => resolve(channel)));
  return { client, near, far: await far, packets };
}

async function reusedShare(cipher) {
  const { near, far, packets } = await openChannel(cipher);
  near.end(bytes);
  expect((await buffer(far)).equals(bytes)).toBe(true);
  return 1 - new Set(packets).size / packets.length;
}

it("sends most of a file in packets that it has used before, where ssh2 has its addon", async () => {
  // Without the addon, what is sent is a copy that Node's cipher made.
  const { bindingAvailable } = await import("ssh2/lib/protocol/crypto.js");
  expect((await reusedShare("aes128-gcm@openssh.com")) > 0.5).toBe(bindingAvailable);
});

it("uses no packet twice under a cipher that needs fresh padding", async () => {
  expect(await reusedShare("aes128-ctr")).toBe(0);
});

it("lets the server send further ahead than this version of ssh2 would", async () => {
  const { client, near, far } = await openChannel("aes128-gcm@openssh.com");
  widenWindow(client, near);
  const chunks = [];
  let widest = 0;
  near.on("data", (chunk) => {
    chunks.push(chunk);
    widest = Math.max(widest, far.outgoing.window);
  });
  // Small writes give the server's end turns in which to hear of the window.
  for (let at = 0; at < bytes.length; at += 500_000) {
    far.write(bytes.subarray(at, at + 500_000));
    await once(near, "data");
  }
  far.end();
  await once(near, "end");
  expect(Buffer.concat(chunks).equals(bytes)).toBe(true);
  expect(Math.max(widest, far.outgoing.window)).toBeGreaterThan(4 * 1024 * 1024);
});
