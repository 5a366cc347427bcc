import { copy } from "urlop";
import { httpRequest } from "urlop/net";
import { definePlugin, readHttpRange } from "urlop/plugin";
import { expect, it } from "vitest";
import { sendFile, startHttp } from "../../../test/support/http.ts";
import { testRegistry } from "../../../test/support/library.ts";
import { noise, readTree, scratch, summarise } from "../../../test/support/trees.ts";

it.each(["7", '"7"', 'W/"7"'])("resumes a download whose stat gave the ETag as %s", async (version) => {
  const bytes = noise(200_000);
  const { url, heard } = await startHttp((request, response) =>
    sendFile(request, response, bytes, { cutAt: heard.length === 1 ? 50_000 : undefined, headers: { ETag: '"7"' } }),
  );
  const plugin = definePlugin({
    schemes: ["blob"],
    create: (context) => ({
      traits: { rangedReads: true },
      operationStat: async () => ({ name: "a", type: "file", size: bytes.length, version }),
      operationGet: (request) =>
        readHttpRange(request, (range) =>
          httpRequest(context, { ...request, url: `${url}/a`, headers: range ? { Range: range } : {} }),
        ),
    }),
  });
  const to = scratch();
  await copy("blob:/a", to, { registry: plugin(testRegistry()) });
  expect(readTree(to)).toEqual({ a: summarise(bytes) });
  expect(heard.map(({ headers }) => headers.range)).toEqual([undefined, "bytes=50000-"]);
});
