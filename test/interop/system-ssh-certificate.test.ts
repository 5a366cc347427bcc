import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { expect, it } from "vitest";
import { plainKeyOf } from "../../packages/sftp/src/system-ssh/certificate.ts";
import { scratch } from "../support/trees.ts";

it.each(["rsa", "ecdsa", "ed25519"])("finds the %s key inside a certificate", (type) => {
  const key = `${scratch()}/key`;
  execFileSync("ssh-keygen", ["-q", "-t", type, "-N", "", "-f", key]);
  execFileSync("ssh-keygen", ["-q", "-s", key, "-I", "test", `${key}.pub`]);
  const blobIn = (path: string) => Buffer.from(fs.readFileSync(path, "utf8").split(" ")[1], "base64");
  expect(plainKeyOf(blobIn(`${key}-cert.pub`))).toEqual(blobIn(`${key}.pub`));
});
