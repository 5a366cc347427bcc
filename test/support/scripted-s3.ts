import { createHash } from "node:crypto";
import type { ServerResponse } from "node:http";
import { type Heard, sendFile, startHttp } from "./http.ts";

export const xml = (root: string, inner: string) =>
  `<?xml version="1.0" encoding="UTF-8"?>\n<${root}>${inner}</${root}>`;
export const s3Error = (code: string) => xml("Error", `<Code>${code}</Code><Message>As scripted</Message>`);
const md5 = (bytes: Buffer) => createHash("md5").update(bytes).digest("base64");

/** One page of a listing. A key that ends in `/*` stands for a common prefix. */
export function page(keys: string[], more = "<IsTruncated>false</IsTruncated>", sizeOf = (_key: string) => 0): string {
  const entries = keys.map((key) =>
    key.endsWith("/*")
      ? `<CommonPrefixes><Prefix>${key.slice(0, -1)}</Prefix></CommonPrefixes>`
      : `<Contents><Key>${key}</Key><Size>${sizeOf(key)}</Size><LastModified>2022-03-01T10:00:00.250Z</LastModified></Contents>`,
  );
  return xml("ListBucketResult", more + entries.join(""));
}

type Handler = (
  heard: Heard & { query: URLSearchParams },
  response: ServerResponse,
  usual: () => Promise<string | undefined>,
) => unknown;

/** A strict little S3 with one bucket, whose ETags are no hashes. `on` takes over an action; `usual` does it and gives its XML. */
export async function startScriptedS3(on: Record<string, Handler> = {}, files: Record<string, string> = {}) {
  const objects = new Map<string, Buffer>(Object.entries(files).map(([key, text]) => [key, Buffer.from(text)]));
  const uploads = new Map<string, Buffer[]>();
  const actions: string[] = [];
  const etag = (bytes: Buffer) => `"${createHash("sha1").update(bytes).digest("hex").slice(0, 32)}"`;
  const server = await startHttp(async (heard, response) => {
    const [path, search] = heard.url.split("?");
    const [key, query, body] = [
      decodeURIComponent(path).slice("/bucket/".length),
      new URLSearchParams(search),
      await heard.body(),
    ];
    const id = query.get("uploadId");
    const source = heard.headers["x-amz-copy-source"] as string;
    const action = {
      GET: key ? "get" : "list",
      HEAD: "get",
      PUT: (source ? "copy" : "put") + (id ? "Part" : ""),
      POST: id ? "complete" : "begin",
      DELETE: id ? "abort" : "delete",
    }[heard.method];
    actions.push(action);
    const refuse = (status: number, code: string) => response.writeHead(status) && s3Error(code);
    const usual = async (): Promise<string | undefined> => {
      if (Object.keys(heard.headers).some((name) => /checksum|trailer|-encoding/.test(name)))
        return refuse(501, "NotImplemented");
      if (action.startsWith("put") && heard.headers["content-md5"] !== md5(body)) return refuse(400, "InvalidDigest");
      if (id && !uploads.has(id)) return refuse(404, "NoSuchUpload");
      if (action.startsWith("put")) response.setHeader("ETag", etag(body));
      if (action === "put") objects.set(key, body);
      if (action === "putPart") uploads.get(id)[Number(query.get("partNumber")) - 1] = body;
      if (action === "delete") objects.delete(key);
      if (action === "copy") objects.set(key, objects.get(decodeURIComponent(source).slice("bucket/".length)));
      if (action === "complete") objects.set(key, Buffer.concat(uploads.get(id)));
      if (action === "complete" || action === "abort") uploads.delete(id);
      if (action === "copy" || action === "complete")
        return xml(
          action === "copy" ? "CopyObjectResult" : "CompleteMultipartUploadResult",
          `<ETag>${etag(objects.get(key))}</ETag>`,
        );
      if (action === "begin")
        return (
          uploads.set(`${actions.length}`, []) &&
          xml("InitiateMultipartUploadResult", `<UploadId>${actions.length}</UploadId>`)
        );
      if (action === "get" && !objects.has(key)) return refuse(404, "NoSuchKey");
      if (action === "get") sendFile(heard, response, objects.get(key), { headers: { ETag: etag(objects.get(key)) } });
      if (action !== "list") return undefined;
      const prefix = query.get("prefix") ?? "";
      const keys = [...objects.keys()]
        .filter((each) => each.startsWith(prefix))
        .map((each) => prefix + each.slice(prefix.length).replace(/\/.*/, "/*"));
      return page([...new Set(keys)].sort(), undefined, (each) => objects.get(each).length);
    };
    const text = await (on[action] ? on[action]({ ...heard, query }, response, usual) : usual());
    if (!response.writableEnded) response.end(text);
  });
  return { ...server, objects, uploads, actions, settings: { "s3.endpoint": server.url } };
}
