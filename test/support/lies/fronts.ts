// Two ways to reach a lying store: as a plugin, and as a WebDAV server on a socket.
import { once } from "node:events";
import { createServer } from "node:http";
import type { NetworkProtocol } from "urlop";
import type { Entry, LyingStore } from "./store.ts";

const describe = ({ name, children, bytes, modified }: Entry) =>
  ({ name, type: children ? "directory" : "file", size: bytes?.length, modified }) as const;

export function pluginOn(store: LyingStore): NetworkProtocol {
  return {
    traits: { rangedReads: true, resumableWrites: true },
    async *operationListChildren({ path }) {
      await store.pause();
      yield* store.list(store.get(path)).map(describe);
    },
    async operationStat({ path }) {
      await store.pause();
      return describe(store.get(path));
    },
    async *operationGet({ path, offset = 0, length = Number.POSITIVE_INFINITY }) {
      await store.pause();
      yield store.get(path).bytes.subarray(offset, offset + length);
    },
    async operationSetAttributes({ path, modified, checkOnly }) {
      if (modified && !checkOnly) store.get(path).modified = modified;
    },
    operationPut: ({ path, data, offset }) => store.put(path, data, offset),
    operationMkDir: ({ path }) => store.makeDirectory(path),
    operationRemove: ({ path }) => store.remove(path),
    operationRename: ({ path, to }) => store.rename(path, to),
  };
}

function propertiesOf(href: string, { children, bytes, modified }: Entry): string {
  const kind = children
    ? "<resourcetype><collection/></resourcetype>"
    : `<resourcetype/><getcontentlength>${bytes.length}</getcontentlength>`;
  const properties = `${kind}<getlastmodified>${modified.toUTCString()}</getlastmodified>`;
  return `<response><href>${href}</href><propstat><prop>${properties}</prop><status>HTTP/1.1 200 OK</status></propstat></response>`;
}

const pathIn = (url: string) => decodeURIComponent(new URL(url, "http://host").pathname);

async function answer(store: LyingStore, request): Promise<[status: number, body?: string | Buffer, modified?: Date]> {
  const { method, url, headers } = request;
  const path = pathIn(url);
  await store.pause();
  if (method === "PROPFIND") {
    const entry = store.get(path);
    const members = entry.children && headers.depth !== "0" ? store.list(entry) : [];
    const below = members.map((each) =>
      propertiesOf(`${url.replace(/\/$/, "")}/${encodeURIComponent(each.name)}`, each),
    );
    return [207, `<multistatus xmlns="DAV:">${propertiesOf(url, entry)}${below.join("")}</multistatus>`];
  }
  if (method === "GET" || method === "HEAD") return [200, store.get(path).bytes, store.get(path).modified];
  if (method === "PUT") await store.put(path, request);
  else if (method === "MKCOL") await store.makeDirectory(path);
  else if (method === "DELETE") await store.remove(path, true);
  else if (method !== "MOVE") return [405];
  else
    await store.rename(path, pathIn(headers.destination), { overwrites: headers.overwrite !== "F", takesTrees: true });
  return [201];
}

/** Serves a store as WebDAV, where DELETE and MOVE take whole trees. A lost answer is in turn a hang-up and a proxy's error. */
export async function davOn(store: LyingStore) {
  let losses = 0;
  const server = createServer((request, response) => {
    answer(store, request).then(
      ([status, body = "", modified]) => {
        if (modified) response.setHeader("Last-Modified", modified.toUTCString());
        response.writeHead(status, { "Content-Length": Buffer.byteLength(body) }).end(body);
      },
      ({ code }) => {
        const refusals = { NotFound: 404, AlreadyExists: request.method === "MOVE" ? 412 : 405 };
        const status =
          code === "Connection"
            ? [undefined, 502, 504, 500][(store.lies.delays[0] + losses++) % 4]
            : (refusals[code] ?? 403);
        if (status) response.writeHead(status).end();
        else response.destroy();
      },
    );
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return { url: `dav://127.0.0.1:${server.address().port}`, close: () => server.close().closeAllConnections() };
}
