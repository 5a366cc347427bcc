// Two tenants use one URL. Each has its own login and connections, and neither can reach the local disk.
import { defaultRegistry, type ProtocolRegistry, UrlOperator } from "urlop";
import { startSftpStub } from "urlop/sftp-stub";

const server = await startSftpStub({
  user: "acme",
  password: "acme-secret",
  files: { "report.txt": "Acme's figures" },
});

function registryFor(user: string, password: string): ProtocolRegistry {
  return defaultRegistry
    .createChild({
      credentials: () => ({ user, password }),
      // A tenant must not log in with this machine's own keys.
      settings: { "sftp.hostKey": server.hostKey, "sftp.configFile": "", "sftp.localKeys": false },
    })
    .register("file", () => ({}));
}

for (const [user, password] of [
  ["acme", "acme-secret"],
  ["globex", "globex-secret"],
] as const) {
  const registry = registryFor(user, password);
  for (const url of [`sftp://${server.host}:${server.port}/report.txt`, "/etc/hostname"]) {
    const outcome = await new UrlOperator(url, { registry }).get().then(
      (bytes) => Buffer.from(bytes).toString(),
      ({ code }) => code,
    );
    console.log(`${user}: ${outcome}`);
  }
  await registry.close();
}
await server.close();
