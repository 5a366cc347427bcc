import { execFileSync } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import { text } from "node:stream/consumers";
import { move, sync } from "urlop";
import { expect, it, vi } from "vitest";
import { BINARY, start, startUrlop, urlop } from "../support/command.ts";
import { failure, operatorAt, testRegistry } from "../support/library.ts";
import { AWKWARD, noise, readTree, scratch, summarise, writeTree } from "../support/trees.ts";
import { makeKey, startSshd } from "./sshd.ts";

const TREE = { ...AWKWARD, "caf\udce9/\udcff": "not UTF-8", "line\nbreak ": "n", link: { link: "a/b" } };

it("takes an awkward tree there and back with the default key, and syncs it only once", async () => {
  const { home: cwd, url, pub, settings } = await startSshd();
  const expected = readTree(writeTree(`${cwd}/tree`, TREE));
  fs.chmodSync(`${cwd}/tree/plain.txt`, 0o700);
  for (const ends of [
    ["tree", url],
    [`${url}/tree`, `${url}/twin`],
    [`${url}/twin`, "back"],
  ]) {
    expect(await urlop(["cp", "-r", "--connections", "1", ...ends], { cwd })).toMatchObject({ code: 0, stderr: "" });
  }
  expect([readTree(`${cwd}/back`), fs.statSync(`${cwd}/back/plain.txt`).mode & 0o777]).toEqual([expected, 0o700]);
  expect(await sync(`${cwd}/tree`, `${url}/tree`, { ...settings, registry: testRegistry() })).toMatchObject({
    files: 0,
    unchanged: 23,
  });
  await move(`${url}/tree`, `${cwd}/moved`, { ...settings, registry: testRegistry() });
  expect([readTree(`${cwd}/moved`), fs.readdirSync(pub)]).toEqual([expected, ["twin"]]);
});

it("reads a hashed known_hosts, and exits 4 with ssh-keygen's fingerprint for an unknown key", async () => {
  const { home: cwd, url, knownHosts } = await startSshd();
  const [fingerprint] = /SHA256:\S+/.exec(execFileSync("ssh-keygen", ["-l", "-f", knownHosts], { encoding: "utf8" }));
  execFileSync("ssh-keygen", ["-q", "-H", "-f", knownHosts], { stdio: "ignore" });
  expect((await urlop(["ls", url], { cwd })).code).toBe(0);
  fs.rmSync(knownHosts);
  expect(await urlop(["ls", url], { cwd })).toMatchObject({
    code: 4,
    stderr: expect.stringContaining(`-o sftp.hostKey=${fingerprint}`),
  });
  expect((await urlop(["ls", "-o", `sftp.hostKey=${fingerprint}`, url], { cwd })).code).toBe(0);
});

it("asks on a terminal about an unknown key and for a passphrase", async () => {
  const { home: cwd, url, knownHosts, authorized, pub } = await startSshd();
  fs.writeFileSync(authorized, makeKey(`${cwd}/locked`, "rsa", "open sesame"));
  fs.rmSync(knownHosts);
  writeTree(pub, { listed: "" });
  const { child, ended } = start(
    "script",
    ["-qec", `"${process.execPath}" "${BINARY}" ls -i locked ${url}`, "/dev/null"],
    { cwd, input: null },
  );
  child.stdout.on(
    "data",
    (chunk) =>
      /yes\/no|Passphrase/.test(chunk) && child.stdin.write(/Passphrase/.test(chunk) ? "open sesame\r" : "yes\n"),
  );
  expect(await ended).toMatchObject({ code: 0, stdout: expect.stringMatching(/Passphrase for locked: \s+listed/) });
  execFileSync("ssh-keygen", ["-F", `[127.0.0.1]:${new URL(url).port}`, "-f", knownHosts]);
});

it("logs in with the agent", async () => {
  const { home: cwd, url, identity } = await startSshd();
  const env = { SSH_AUTH_SOCK: `${cwd}/agent` };
  await once(start("ssh-agent", ["-D", "-a", env.SSH_AUTH_SOCK]).child.stdout, "data");
  await start("ssh-add", [identity], { env }).ended;
  fs.rmSync(identity);
  expect([(await urlop(["ls", url], { cwd })).code, (await urlop(["ls", url], { cwd, env })).code]).toEqual([4, 0]);
  for (const [file, code] of [
    [`${identity}.pub`, 0],
    [`${cwd}/host.pub`, 4],
  ]) {
    writeTree(cwd, { ".ssh/config": `IdentitiesOnly yes\nIdentityFile ${file}` });
    expect((await urlop(["ls", url], { cwd, env })).code).toBe(code);
  }
});

it("goes through a jump host by ~/.ssh/config, and checks that host's key too", async () => {
  const [far, gate] = [await startSshd(), await startSshd()];
  const section = (name, { port, identity }) =>
    `Host ${name}\n HostName 127.0.0.1\n Port ${port}\n User root\n IdentityFile ${identity}\n`;
  writeTree(far.home, { ".ssh/config": `${section("gate", gate)}${section("far", far)} ProxyJump gate\n` });
  writeTree(far.pub, { big: noise(5_000_000) });
  const cat = () => urlop(["cat", `sftp://far${far.pub}/big`], { cwd: far.home });
  expect(await cat()).toMatchObject({ code: 4, stderr: expect.stringContaining(`:${gate.port}`) });
  fs.appendFileSync(far.knownHosts, fs.readFileSync(gate.knownHosts));
  expect(summarise((await cat()).bytes)).toBe(summarise(noise(5_000_000)));
  await gate.kill();
  expect((await cat()).code).toBe(5);
});

it("shows what a login script prints, and names a full disk", async () => {
  const noisy = await startSshd({ command: "echo Hello from bashrc; /usr/lib/openssh/sftp-server" });
  expect((await failure(operatorAt(noisy.url, noisy.settings).listChildren())).detail).toContain("Hello from bashrc");
  const { url, settings } = await startSshd();
  expect((await failure(operatorAt(new URL("/dev", url).href, settings).put("full", "x"))).message).toMatch(
    /no space left/,
  );
});

it("reads past 4 GiB", async () => {
  const { url, settings, pub } = await startSshd();
  const file = fs.openSync(`${pub}/sparse`, "w");
  fs.writeSync(file, "0123456789", 5 * 2 ** 30);
  fs.closeSync(file);
  expect(await text(operatorAt(url, settings).read("sparse", { offset: 5 * 2 ** 30 + 7 }))).toBe("789");
});

it.each(["down", "up"].flatMap((way) => ["the command", "the server"].map((victim) => [way, victim])))(
  "goes on %s after %s is killed",
  async (way, victim) => {
    const server = await startSshd();
    const [data, local] = [noise(12_000_000), scratch()];
    const [source, target] = way === "down" ? [server.pub, local] : [local, server.pub];
    writeTree(source, { big: data });
    writeTree(target, { big: "old" });
    const words = ["cp", "--json", ...(way === "down" ? [`${server.url}/big`, local] : [`${local}/big`, server.url])];
    let running = startUrlop([...words, "--limit-rate", "4M"], { cwd: server.home });
    await vi.waitFor(
      () =>
        expect(fs.statSync(`${target}/${fs.readdirSync(target).find((name) => name !== "big")}`).size).toBeGreaterThan(
          3_000_000,
        ),
      { timeout: 30_000, interval: 5 },
    );
    if (victim === "the server") await server.kill().then(server.restart);
    else {
      running.child.kill("SIGKILL");
      expect([(await running.ended).code, readTree(target).big]).toEqual([null, "old"]);
      running = startUrlop(words, { cwd: server.home });
      expect(JSON.parse((await running.ended).stdout.trim().split("\n").at(-1)).result.bytes).toBeLessThan(10_100_000);
    }
    expect([(await running.ended).code, readTree(target)]).toEqual([0, { big: summarise(data) }]);
  },
);

it("takes a large file there and back while the server changes keys again and again", async () => {
  const { home: cwd, url } = await startSshd({ extra: "RekeyLimit 3M" });
  const bytes = noise(60_000_000);
  fs.writeFileSync(`${cwd}/big`, bytes);
  for (const ends of [
    ["big", url],
    [`${url}/big`, "back"],
  ]) {
    const { code, stderr } = await urlop(["cp", "-v", "-o", "ranges=1", ...ends], { cwd });
    // A broken connection would be mended by a retry, and go unseen.
    expect([code, stderr.match(/connecting to/g).length]).toEqual([0, 1]);
  }
  expect(fs.readFileSync(`${cwd}/back`).equals(bytes)).toBe(true);
});
