// The calls that lean most on a runtime's own streams, text decoders, HTTP server and name look-ups.
import { once } from "node:events";
import { createServer } from "node:http";
import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { defaultRegistry, getText, memoryProtocol, put, UrlOperator } from "urlop";

const codeOf = (work) => work.then(String, (error) => error.code ?? error.message);

async function tryEnd({ url, settings }) {
  const at = new UrlOperator(url, { ...settings, confined: true, concurrency: 4 });
  await at.put("dir/blob", new Blob(["a ", "blob"]), { parents: true });
  await at.put("dir/web", new Blob(["a web stream"]).stream(), { noClobber: true });
  await pipeline(Readable.from(["wri", "tten"]), at.write("dir/written"));
  await at.put("dir/written", ", appended", { append: true });
  await at.put("dir/euro", "old");
  await at.put("dir/euro", Uint8Array.of(0x80));
  const cut = at.write("dir/blob");
  await new Promise((resolve) => cut.write("a part", resolve));
  await once(cut.destroy(), "close");

  const server = createServer(async (request, response) => response.end(await codeOf(at.put(request.url, request))));
  await once(server.listen(0, "127.0.0.1"), "listening");
  const send = async (path) =>
    (await fetch(`http://127.0.0.1:${server.address().port}${path}`, { method: "PUT", body: "a request" })).text();
  const seen = { refused: await send("/missing/a"), routed: await send("/dir/request") };
  server.close();
  server.closeAllConnections();

  for await (const { name } of at.walk("dir", { glob: "*" }))
    seen[name] = await at.getText(`dir/${name}`, { encoding: "windows-1252" });
  seen.range = `${await at.get("dir/blob", { offset: 2, length: 2 })}`;
  seen.exists = [await at.exists("dir"), await at.exists("missing")];
  await at.close();
  return seen;
}

const ends = JSON.parse(process.argv[2]);
const standIn = defaultRegistry.createChild().register("sftp", memoryProtocol());
const seen = [];
for (const end of [...ends, { url: "sftp://partner.test/", settings: { registry: standIn } }])
  seen.push(await tryEnd(end));
const registry = defaultRegistry.createChild({ policy: { allow: ({ address }) => !/^(127\.|::1$)/.test(address) } });
await put("mem:/a", "the app's");
const policy = [
  await codeOf(getText("http://localhost:1/", { registry })),
  await codeOf(getText("mem:/a", { registry })),
];
console.log(JSON.stringify({ seen, policy }));
