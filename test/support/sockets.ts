import { once } from "node:events";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";
import { onTestFinished } from "vitest";

/** Listens on a free loopback port until the test ends. */
export async function listen(
  onConnection: (socket: Socket) => unknown,
  { host = "127.0.0.1", port = 0, allowHalfOpen = false } = {},
) {
  const sockets = new Set<Socket>();
  const server = createServer({ allowHalfOpen, noDelay: true }, (socket) => {
    sockets.add(socket.on("error", () => {}).on("close", () => sockets.delete(socket)));
    onConnection(socket);
  });
  await once(server.listen(port, host), "listening");
  const stop = () => {
    server.close();
    for (const socket of sockets) socket.destroy();
  };
  onTestFinished(stop);
  return { server, sockets, stop, port: (server.address() as AddressInfo).port };
}

const PORTS_PER_WORKER = 2500;
let portsTried = process.pid * 97;

/**
 * A port that nothing listens on. Each worker has a range of its own, below the one that the kernel hands out, so that
 * no other test takes the port while a server is still starting on it.
 */
export async function closedPort(): Promise<number> {
  const first = 11_000 + (Number(process.env.VITEST_POOL_ID ?? 0) % 8) * PORTS_PER_WORKER;
  for (let left = PORTS_PER_WORKER; left > 0; left--) {
    const [server, port] = [createServer(), first + (portsTried++ % PORTS_PER_WORKER)];
    if (!(await once(server.listen(port, "127.0.0.1"), "listening").catch(() => false))) continue;
    await once(server.close(), "close");
    return port;
  }
  throw new Error(`no port is free from ${first} on`);
}

/** Two ends of one TCP connection. */
export async function socketPair(): Promise<[Socket, Socket]> {
  const { server, port } = await listen(() => {}, { allowHalfOpen: true });
  const near = connect({ port, host: "127.0.0.1", allowHalfOpen: true });
  onTestFinished(() => void near.destroy());
  const [[far]] = await Promise.all([once(server, "connection"), once(near, "connect")]);
  return [near, far];
}

/** Joins a client to a target. Every name is taken to mean this machine. */
function tunnel(client: Socket, port: number, accept: string | Buffer, refuse: string | Buffer) {
  const target = connect({ port, host: "127.0.0.1", allowHalfOpen: true }, () => {
    client.write(accept);
    client.pipe(target).pipe(client);
  });
  target.on("error", () => (target.bytesRead + target.bytesWritten === 0 ? client.end(refuse) : client.destroy()));
  client.on("close", () => target.destroySoon());
}

/** A SOCKS5 or HTTP proxy that records where it was asked to connect. `login` is `user:password`. */
export async function startProxy(kind: "socks5" | "http", login?: string) {
  const targets: string[] = [];
  const next = async (socket: Socket): Promise<Buffer> => (await once(socket, "data"))[0];

  async function socks(client: Socket) {
    const offered = (await next(client)).subarray(2);
    if (login && !offered.includes(2)) return client.end(Buffer.of(5, 0xff));
    client.write(Buffer.of(5, login ? 2 : 0));
    if (login) {
      const given = await next(client);
      const end = 2 + given[1];
      if (`${given.subarray(2, end)}:${given.subarray(end + 1)}` !== login) return client.end(Buffer.of(1, 1));
      client.write(Buffer.of(1, 0));
    }
    const request = await next(client);
    const address = request.subarray(4, -2);
    const host =
      request[3] === 3 ? `${address.subarray(1)}` : request[3] === 1 ? address.join(".") : address.toString("hex");
    const port = request.readUInt16BE(request.length - 2);
    targets.push(`${host}:${port}`);
    const answer = (status: number) => Buffer.of(5, status, 0, 1, 0, 0, 0, 0, 0, 0);
    tunnel(client, port, answer(0), answer(5));
  }

  async function http(client: Socket) {
    const head = `${await next(client)}`;
    if (login && !head.includes(`Proxy-Authorization: Basic ${Buffer.from(login).toString("base64")}\r\n`)) {
      return client.end("HTTP/1.1 407 Proxy Authentication Required\r\n\r\n");
    }
    const target = head.split(" ")[1];
    targets.push(target);
    tunnel(
      client,
      Number(target.split(":").at(-1)),
      "HTTP/1.1 200 OK\r\nVia: test\r\n\r\n",
      "HTTP/1.1 502 Bad Gateway\r\n\r\n",
    );
  }

  const { port } = await listen((client) => (kind === "http" ? http : socks)(client).catch(() => {}), {
    allowHalfOpen: true,
  });
  return { targets, port, url: `${kind}://${login ? `${login}@` : ""}127.0.0.1:${port}` };
}
