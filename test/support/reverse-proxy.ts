import { once } from "node:events";
import { type IncomingMessage, request, type ServerResponse } from "node:http";
import { buffer } from "node:stream/consumers";
import { type Heard, startHttp } from "./http.ts";

/** `forward` has the server carry the request out, and gives a function that passes its answer on. */
type Script = (heard: Heard, response: ServerResponse, forward: () => Promise<() => void>) => unknown;

/** A proxy in front of the HTTP server on a loopback port. It passes on each request that `script` leaves alone. */
export function startReverseProxy(port: number, script: Script) {
  return startHttp(async (heard, response) => {
    let isForwarded = false;
    const forward = async () => {
      isForwarded = true;
      const { method, url: path, headers } = heard;
      if (headers.expect) delete headers.expect;
      const body = await heard.body();
      const sent = request({ host: "127.0.0.1", port, method, path, headers, agent: false }).end(body);
      const [answer] = (await once(sent, "response")) as [IncomingMessage];
      const bytes = await buffer(answer);
      return () => void response.writeHead(answer.statusCode, answer.headers).end(bytes);
    };
    await script(heard, response, forward);
    if (!isForwarded && !response.headersSent && !response.destroyed) (await forward())();
  });
}
