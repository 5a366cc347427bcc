import fs from "node:fs";
import { getText } from "urlop";
import { expect, it, onTestFinished, vi } from "vitest";
import { codeOf, testRegistry } from "../support/library.ts";
import { listen } from "../support/sockets.ts";
import { writeTree } from "../support/trees.ts";
import { startSshd } from "./sshd.ts";

const policy = { allow: ({ address }) => address === "127.0.0.1" };

/** An OpenSSH server that this machine's own key and known_hosts lead to. */
async function trustingServer() {
  const server = await startSshd();
  writeTree(server.pub, { a: "a" });
  vi.stubEnv("HOME", server.home);
  onTestFinished(() => void vi.unstubAllEnvs());
  return server;
}

it("logs in with this machine's keys and config only if the registry asks for them", async () => {
  const { url, home, identity } = await trustingServer();
  const read = (options) => getText(`${url}/a`, { registry: testRegistry(options) });
  fs.writeFileSync(`${home}/.ssh/config`, `IdentityFile ${identity}\n`);
  expect(await read({})).toBe("a");
  expect(await codeOf(read({ policy }))).toBe("LoginIncorrect");
  expect(await read({ policy, settings: { "sftp.localKeys": true } })).toBe("a");
  expect(await read({ policy, settings: { "sftp.configFile": `${home}/.ssh/config` } })).toBe("a");
});

it("checks a jump host, and the host behind it", async () => {
  const { url, home, port } = await trustingServer();
  const visits = [];
  const inner = await listen((socket) => visits.push(socket.destroy()), { host: "127.0.0.2" });
  const read = (target, jump) => {
    fs.writeFileSync(`${home}/config`, `Host target\nHostName ${target}\nProxyJump root@${jump}\n`);
    const settings = { "sftp.configFile": `${home}/config`, "sftp.localKeys": true };
    const at = url.replace(`127.0.0.1:${port}`, `target:${target === "127.0.0.1" ? port : inner.port}`);
    return getText(`${at}/a`, { registry: testRegistry({ policy, settings }) });
  };
  expect(await read("127.0.0.1", `127.0.0.1:${port}`)).toBe("a");
  expect(await codeOf(read("127.0.0.2", `127.0.0.1:${port}`))).toBe("PermissionDenied");
  expect(await codeOf(read("127.0.0.1", `127.0.0.2:${inner.port}`))).toBe("PermissionDenied");
  expect(visits).toEqual([]);
});
