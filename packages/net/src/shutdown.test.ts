import { buffer } from "node:stream/consumers";
import {
  asciiLayer,
  connectTcp,
  proxyLayer,
  RateLimiter,
  rateLimitLayer,
  selfSignedCertificate,
  shutdown,
  tlsLayer,
  tlsServerLayer,
} from "urlop/net";
import { expect, it } from "vitest";
import { gate } from "../../../test/support/library.ts";
import { listen, startProxy } from "../../../test/support/sockets.ts";
import { noise, summarise } from "../../../test/support/trees.ts";

it.each(["proxy tls rate ascii", "proxy rate tls ascii", "rate proxy tls", "tls ascii rate", "tls tls"])(
  "shuts down the stack %s with no byte lost",
  async (order) => {
    const identity = await selfSignedCertificate({ hosts: ["real.test"] });
    const received = gate();
    const layers = order.split(" ");
    const server = await listen(
      async (socket) => {
        let stream = socket;
        for (const _ of layers.filter((name) => name === "tls")) stream = await tlsServerLayer(stream, identity);
        stream.write("unread by the client");
        received.open(await buffer(stream.iterator({ destroyOnReturn: false })));
        stream.end();
      },
      { allowHalfOpen: true },
    );
    const proxy = await startProxy("socks5");
    const apply = {
      proxy: (stream) => proxyLayer(stream, { proxy: proxy.url, host: "real.test", port: server.port }),
      tls: (stream) => tlsLayer(stream, { host: "real.test", ca: identity.cert }),
      rate: (stream) => rateLimitLayer(stream, new RateLimiter({ upload: "20M", download: "20M" })),
      ascii: asciiLayer,
    };
    let stream = await connectTcp({ host: "127.0.0.1", port: layers.includes("proxy") ? proxy.port : server.port });
    for (const name of layers) stream = await apply[name](stream);
    const sent = Buffer.from(noise(2_000_000).toString("hex"));
    stream.write(sent);
    await shutdown(stream);
    expect(summarise(await received.opened)).toBe(summarise(sent));
  },
);
