import { spawn } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, onTestFinished } from "vitest";
import { REPOSITORY } from "./command.ts";

/** Fixed fake keys, and nothing of this machine's own AWS set-up. */
export const AWS_ENVIRONMENT = {
  AWS_ACCESS_KEY_ID: "S3RVER",
  AWS_SECRET_ACCESS_KEY: "S3RVER",
  AWS_REGION: "us-east-1",
  AWS_EC2_METADATA_DISABLED: "true",
  AWS_CONFIG_FILE: "/nonexistent",
  AWS_SHARED_CREDENTIALS_FILE: "/nonexistent",
  AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED: "true",
};

/** Gives this process that environment for the length of a test file. */
export function useFakeKeys(): void {
  const own = Object.entries(process.env).filter(([name]) => name.startsWith("AWS_"));
  const replaceWith = (variables: object) => {
    for (const name of Object.keys(process.env)) if (name.startsWith("AWS_")) delete process.env[name];
    Object.assign(process.env, variables);
  };
  beforeAll(() => replaceWith(AWS_ENVIRONMENT));
  afterAll(() => replaceWith(Object.fromEntries(own)));
}

const PROGRAM = `
  const S3rver = require("s3rver");
  const configureBuckets = [{ name: "bucket" }, { name: "other" }];
  const server = new S3rver({ address: "127.0.0.1", port: 0, silent: true, directory: process.argv[1], configureBuckets });
  server.run().then(({ port }) => console.log(port));
  process.stdin.on("end", () => process.exit()).resume();`;

/** Runs s3rver, with the buckets `bucket` and `other`. Its tokens for paging need a cipher that only `legacy` gives it. */
export async function startS3rver({ legacy = true, onEnd = onTestFinished as (stop: () => unknown) => unknown } = {}) {
  const root = fs.mkdtempSync(join(tmpdir(), "urlop-test-"));
  const flags = ["--no-deprecation", ...(legacy ? ["--openssl-legacy-provider"] : [])];
  const child = spawn(process.execPath, [...flags, "--eval", PROGRAM, root], {
    cwd: REPOSITORY,
    stdio: ["pipe", "pipe", "ignore"],
  });
  const exited = once(child, "exit");
  onEnd(async () => {
    child.kill("SIGKILL");
    await exited;
    fs.rmSync(root, { recursive: true, force: true });
  });
  const [port] = await Promise.race([
    once(child.stdout, "data"),
    exited.then(() => Promise.reject(new Error("s3rver ended"))),
  ]);
  const endpoint = `http://127.0.0.1:${Number(`${port}`)}`;
  return {
    root,
    endpoint,
    settings: { "s3.endpoint": endpoint },
    env: { ...AWS_ENVIRONMENT, AWS_ENDPOINT_URL: endpoint },
  };
}
