import { expect, it } from "vitest";
import { urlop } from "../../../test/support/command.ts";
import { operatorAt, testRegistry, textOf } from "../../../test/support/library.ts";
import { useFakeKeys } from "../../../test/support/s3.ts";
import { s3Error, startScriptedS3 } from "../../../test/support/scripted-s3.ts";
import { closedPort } from "../../../test/support/sockets.ts";
import { scratch, writeTree } from "../../../test/support/trees.ts";

useFakeKeys();

async function bucket(on = {}, files = {}, more = {}) {
  const server = await startScriptedS3(on, files);
  const options = { ...server.settings, registry: testRegistry(), ...more };
  return { ...server, options, at: operatorAt("s3://bucket", options) };
}

it("signs for the region that the server names", async () => {
  const get = ({ headers }, response, usual) =>
    headers.authorization.includes("/eu-west-2/")
      ? usual()
      : response.writeHead(301, { "x-amz-bucket-region": "eu-west-2" }) && s3Error("PermanentRedirect");
  const { at, actions } = await bucket({ get }, { a: "A" });
  expect([await textOf(at.get("a")), await textOf(at.get("a")), actions.length]).toEqual(["A", "A", 3]);
});

it("signs nothing when it is anonymous", async () => {
  const { at, heard } = await bucket({}, { a: "A" }, { "s3.anonymous": true });
  expect([await textOf(at.get("a")), heard[0].headers.authorization]).toEqual(["A", undefined]);
});

it("takes a profile's keys and endpoint, in path style, and gives the usual exit codes", async () => {
  const { port, heard } = await bucket(
    {
      get: ({ url }, response, usual) =>
        url.includes("locked") ? response.writeHead(403) && s3Error("AccessDenied") : usual(),
    },
    { a: "A" },
  );
  const cwd = writeTree(scratch(), {
    ".aws/config": `[profile p]\nendpoint_url = http://localhost:${port}\naws_access_key_id = FAKE\naws_secret_access_key = f4ke-secret\n`,
  });
  const run = (name, more) =>
    urlop(["cat", "-v", `s3://bucket/${name}`], {
      cwd,
      env: { AWS_EC2_METADATA_DISABLED: "true", AWS_PROFILE: "p", ...more },
    });
  const closed = `http://127.0.0.1:${await closedPort()}`;
  const runs = await Promise.all([
    run("a"),
    run("missing"),
    run("locked"),
    run("a", { AWS_PROFILE: "", AWS_ENDPOINT_URL: closed }),
    run("a", { AWS_ENDPOINT_URL: closed }),
  ]);
  expect(runs.map(({ code }) => code)).toEqual([0, 3, 4, 4, 5]);
  expect([heard[0].headers.host, heard[0].headers.authorization]).toEqual([
    `localhost:${port}`,
    expect.stringContaining("FAKE/"),
  ]);
  expect(runs.map(({ stderr }) => stderr).join()).not.toMatch(/f4ke|Warning/);
});

it("does not retry a 500 whose Retry-After is past retryFor", async () => {
  const put = (_, response) => response.writeHead(500, { "Retry-After": "3600" }) && s3Error("InternalError");
  const { at, actions } = await bucket({ put }, {}, { retryFor: 1000 });
  await expect(at.put("a", "text")).rejects.toMatchObject({ retryAfter: 3_600_000 });
  expect(actions.filter((action) => action === "put")).toHaveLength(1);
});
