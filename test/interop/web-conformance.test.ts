import { testProtocol } from "urlop/testkit";
import { startS3rver, useFakeKeys } from "../support/s3.ts";
import { startWebServer } from "./web-servers.ts";

useFakeKeys();

for (const [make, scheme, options] of [
  ["apache", "dav", { login: "digest" }],
  ["apache", "dav", { login: "basic", tls: true }],
  ["rclone", "dav", { login: "basic" }],
  ["rclone-case-blind", "dav", {}],
  ["nginx-dav", "dav", { login: "basic" }],
  ["apache", "http", {}],
  ["nginx", "http", { login: "basic", tls: true }],
] as const) {
  testProtocol({
    name: `${scheme} on ${make} with ${JSON.stringify(options)}`,
    url: `${scheme}://127.0.0.1/`,
    // nginx holds a dot name, but does not list it.
    canHold: (name) => make !== "nginx-dav" || !name.startsWith("."),
    async setUp() {
      const server = await startWebServer(make, options);
      return { url: server[scheme], ...server.settings };
    },
  });
}

testProtocol({
  name: "s3 on s3rver",
  url: "s3://bucket/",
  setUp: async () => (await startS3rver()).settings,
});
