import { once } from "node:events";
import fs from "node:fs";
import { expect, it, onTestFinished, vi } from "vitest";
import { progressOf, runProgram, startUrlop } from "../support/command.ts";
import { codeOf, operatorAt } from "../support/library.ts";
import { listen, startProxy } from "../support/sockets.ts";
import { noise, readTree, scratch, summarise, writeTree } from "../support/trees.ts";
import { CHACHA_ALONE, processesWith, relayCommand, SYSTEM, serverWithFile } from "./system-ssh.ts";

/** Waits until no file is in a temporary folder, and no process has it or one of `marks` in its command line. */
const allGone = (folder: string, ...marks: string[]) =>
  vi.waitFor(() => expect([...fs.readdirSync(folder), ...[folder, ...marks].flatMap(processesWith)]).toEqual([]), {
    timeout: 60_000,
  });

it("leaves nothing behind after a close, a failure or a stop", async () => {
  const { url, port, settings, authorized } = await serverWithFile();
  const [silent, folder] = [await listen(() => {}), `${scratch()}/it's 100%`];
  fs.mkdirSync(folder);
  vi.stubEnv("TMPDIR", folder);
  onTestFinished(() => void vi.unstubAllEnvs());
  const operator = operatorAt(url, { ...settings, ...SYSTEM, idleTime: "1h" });
  await operator.stat("a");
  expect([fs.readdirSync(folder), processesWith(`ssh -F ${folder}`).length]).toEqual([[], 1]);
  await operator.close();
  await allGone(folder);

  const stat = operatorAt(url.replace(`:${port}`, `:${silent.port}`), { ...settings, ...SYSTEM }).stat("a");
  const stopped = codeOf(stat);
  await once(silent.server, "connection");
  stat.stop();
  expect(await stopped).toBe("Stopped");
  await allGone(folder);

  fs.writeFileSync(authorized, "");
  expect(await codeOf(operatorAt(url, { ...settings, ...SYSTEM }).stat("a"))).toBe("LoginIncorrect");
  await allGone(folder);
});

it.each(["SIGINT", "SIGKILL"] as const)("leaves nothing behind after %s during the login", async (signal) => {
  const [silent, relay, TMPDIR] = [await listen(() => {}), relayCommand(), scratch()];
  const cwd = writeTree(scratch(), { ".ssh/config": `ProxyCommand ${relay.command} %p` });
  const { child, ended } = startUrlop(["ls", `sftp://127.0.0.1:${silent.port}/`], { cwd, env: { TMPDIR } });
  await once(silent.server, "connection");
  expect(fs.readdirSync(TMPDIR)).toHaveLength(1);
  child.kill(signal);
  await ended;
  await allGone(TMPDIR, relay.command.replaceAll('"', ""));
});

it("leaves nothing behind if it is killed before ssh has started", async () => {
  const [silentProxy, TMPDIR] = [await listen(() => {}), scratch()];
  const words = ["ls", "-o", "sftp.transport=system", "-o", `proxy=socks5://127.0.0.1:${silentProxy.port}`];
  const { child } = startUrlop([...words, `sftp://127.0.0.1:${silentProxy.port}/`], { env: { TMPDIR } });
  await once(silentProxy.server, "connection");
  expect(fs.readdirSync(TMPDIR)).toHaveLength(1);
  child.kill("SIGKILL");
  await allGone(TMPDIR);
});

it("does not keep a program alive while it is idle, through a proxy either", async () => {
  const { url, settings } = await serverWithFile();
  const TMPDIR = scratch();
  for (const proxy of [undefined, (await startProxy("socks5")).url]) {
    const options = JSON.stringify({ ...settings, ...SYSTEM, proxy, idleTime: "1h" });
    const source = `import { UrlOperator } from "urlop";
      const at = new UrlOperator("${url}", ${options});
      console.log(await at.getText("a"), await at.getText("a"));`;
    expect(await runProgram(source, { env: { TMPDIR } })).toMatchObject({ code: 0, stdout: "the text the text\n" });
    await allGone(TMPDIR);
  }
});

it("finishes a download after the server was killed", async () => {
  const server = await serverWithFile({ extra: CHACHA_ALONE });
  const [data, local] = [noise(12_000_000), scratch()];
  writeTree(server.pub, { big: data });
  const running = startUrlop(["cp", "--json", "--limit-rate", "6M", `${server.url}/big`, local], { cwd: server.home });
  await progressOf(running, 1);
  await server.kill().then(server.restart);
  expect([(await running.ended).code, readTree(local)]).toEqual([0, { big: summarise(data) }]);
});
