import type { ServerChannel } from "ssh2";
import type { Transport } from "../ssh/transport.ts";
import type { SftpStub } from "../types.ts";
import { dispatch, movesData, versionPacket } from "./dispatch.ts";
import { Outbox } from "./outbox.ts";
import { Request } from "./request.ts";
import { Session } from "./session.ts";
import { encodePacket } from "./wire.ts";

const INIT = 1;
// A type and an id.
const MIN_PACKET_SIZE = 5;
const MAX_PACKET_SIZE = 256 * 1024;

/** Speaks SFTP version 3 on a subsystem channel until it closes. */
export function serveSftp(channel: ServerChannel, transport: Transport, stub: SftpStub, home: string): void {
  const session = new Session(stub, home);
  const outbox = new Outbox(transport, stub);
  const unwatch = transport.onClose(release);
  let unread: Buffer = Buffer.alloc(0);
  let transfersInFlight = 0;
  let serving = true;

  function release(): void {
    serving = false;
    unwatch();
    outbox.discard();
    session.closeAll();
  }

  function drop(): void {
    release();
    transport.drop();
  }

  /** Stops serving, and calls back once the replies so far have been written to the channel. */
  function finish(done: () => void): void {
    if (!serving) return;
    serving = false;
    outbox.whenEmpty(() => channel.write(Buffer.alloc(0), done));
  }

  function exit(status: number): void {
    finish(() => {
      release();
      channel.exit(status);
      channel.end();
    });
  }

  function serve(type: number, request: Request): void {
    if (type === INIT) outbox.post(() => channel.write(versionPacket(stub.faults)));
    else if (movesData(type) && transfersInFlight > 0 && stub.faults.oneAtATime) drop();
    else respond(type, request);
  }

  function respond(type: number, request: Request): void {
    const id = request.uint32();
    const transfer = movesData(type);
    if (transfer) transfersInFlight++;
    const reply = dispatch(type, request, session);
    if (reply)
      outbox.post(() => {
        if (transfer) transfersInFlight--;
        channel.write(encodePacket(reply.type, [id, ...reply.fields]));
      });
    // A TCP reset discards what the client has not read yet, so a round trip first makes sure that it has the last
    // bytes.
    if (session.mustDrop) finish(() => transport.roundTrip(drop));
  }

  function receive(chunk: Buffer): void {
    if (serving) unread = Buffer.concat([unread, chunk]);
    while (serving && unread.length >= 4) {
      const length = unread.readUInt32BE();
      // OpenSSH's server exits with this status when it cannot frame a packet.
      if (length < MIN_PACKET_SIZE || length > MAX_PACKET_SIZE) exit(11);
      if (!serving || unread.length < 4 + length) return;
      const packet = unread.subarray(4, 4 + length);
      unread = unread.subarray(4 + length);
      serve(packet.readUInt8(), new Request(packet.subarray(1)));
    }
  }

  channel.on("data", receive);
  channel.on("end", () => exit(0));
  channel.on("close", release);
  channel.on("error", drop);
  if (stub.faults.shellText) channel.write(stub.faults.shellText);
}
