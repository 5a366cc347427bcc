import ssh2 from "ssh2";
import { startSftpStub } from "urlop/sftp-stub";
import { beforeEach, describe, expect, it, onTestFinished, vi } from "vitest";
import { urlop } from "../../../../test/support/command.ts";
import { codeOf, failure, operatorAt, testRegistry } from "../../../../test/support/library.ts";
import { listen } from "../../../../test/support/sockets.ts";
import { scratch, writeTree } from "../../../../test/support/trees.ts";

const keyPair = (options?) => ssh2.utils.generateKeyPairSync("ecdsa", { bits: 256, ...options });
let home = "";

beforeEach(() => {
  home = scratch();
  vi.stubEnv("HOME", home);
  vi.stubEnv("SSH_AUTH_SOCK", "");
  return () => vi.unstubAllEnvs();
});

async function serve(options?) {
  const stub = await startSftpStub(options);
  onTestFinished(() => stub.close());
  return { stub, bare: `sftp://${stub.user}@${stub.host}:${stub.port}/` };
}

const list = (url, options?) => operatorAt(url, options).listChildren();
const knowing = (text) => writeTree(home, { ".ssh/known_hosts": text });

describe("a login", () => {
  it.each(["password", "keyboard-interactive"])(
    "takes a password by %s, from the URL or a prompt, and names the methods when it fails",
    async (method) => {
      const { stub, bare } = await serve({ methods: [method] });
      knowing(stub.knownHosts);
      expect([
        await list(stub.url),
        await list(bare, { registry: testRegistry({ prompt: async (_, { secret }) => secret && stub.password }) }),
      ]).toEqual([[], []]);
      expect(await failure(list(bare.replace("@", ":wrong@")))).toMatchObject({
        code: "LoginIncorrect",
        message: expect.stringContaining(`it takes ${method}`),
      });
    },
  );

  it("takes a key that is named, in the config or a default, with CRLF too", async () => {
    const key = keyPair();
    const { stub, bare } = await serve({ authorizedKeys: [key.public] });
    writeTree(knowing(stub.knownHosts), {
      mine: key.private.replaceAll("\n", "\r\n"),
      conf: "Host 127.*\n  IdentityFile ~/mine",
      ".ssh/id_rsa": keyPair().private,
    });
    expect(await codeOf(list(bare))).toBe("LoginIncorrect");
    expect((await urlop(["ls", "-i", "mine", bare], { cwd: home })).code).toBe(0);
    await list(bare, { "sftp.configFile": `${home}/conf` });
    writeTree(home, { ".ssh/id_ecdsa": key.private });
    await list(bare);
    expect(await codeOf(list(bare, { "sftp.localKeys": false }))).toBe("LoginIncorrect");
    expect(await urlop(["ls", "-i", "conf", bare], { cwd: home })).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("conf is not a private key"),
    });
  });

  it("opens a key with its passphrase, or says that it could not", async () => {
    const key = keyPair({ passphrase: "open sesame", cipher: "aes256-ctr", rounds: 1 });
    const { stub, bare } = await serve({ authorizedKeys: [key.public] });
    const options = { "sftp.privateKey": key.private, "sftp.hostKey": stub.fingerprint };
    await list(bare, { ...options, "sftp.passphrase": "open sesame" });
    await list(bare, { ...options, registry: testRegistry({ prompt: async () => "open sesame" }) });
    await list(bare.replace("@", ":open%20sesame@"), options);
    expect(await failure(list(bare, options))).toMatchObject({
      code: "LoginIncorrect",
      message: expect.stringContaining("passphrase"),
    });
  });
});

it("shows the offer of a server that has only old algorithms, and allows them on request", async () => {
  const server = new ssh2.Server(
    { hostKeys: [keyPair().private], algorithms: { kex: ["diffie-hellman-group14-sha1"] } },
    (client) => client.on("error", () => {}),
  );
  const { port } = await listen((socket) => server.injectSocket(socket));
  const url = `sftp://127.0.0.1:${port}/`;
  expect(await failure(list(url))).toMatchObject({
    message: expect.stringContaining("sftp.legacy"),
    detail: expect.stringContaining("key exchange: diffie-hellman-group14-sha1"),
  });
  expect(await codeOf(list(url, { "sftp.legacy": true }))).toBe("Untrusted");
});
