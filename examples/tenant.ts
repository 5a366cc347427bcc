// A service fetches the URLs that its tenants give it. A policy keeps each from the local disk and the inner network.
import { BlockList, isIPv6 } from "node:net";
import { defaultRegistry, getText, type Policy } from "urlop";
import { startSftpStub } from "urlop/sftp-stub";

// Here 127.0.0.1 stands for the internet, and the rest of the loopback range for the inner network.
const inner = new BlockList();
inner.addRange("127.0.0.2", "127.255.255.255");
inner.addAddress("::1", "ipv6");

const policy: Policy = {
  schemes: ["sftp", "https"],
  allow: ({ address }) => !inner.check(address, isIPv6(address) ? "ipv6" : "ipv4"),
};

const server = await startSftpStub({
  user: "acme",
  password: "acme-secret",
  files: { "report.txt": "Acme's figures" },
});

for (const [user, password] of [
  ["acme", "acme-secret"],
  ["globex", "globex-secret"],
] as const) {
  // Each tenant has its own login and connections, and none logs in with this machine's keys.
  const registry = defaultRegistry.createChild({
    policy,
    credentials: () => ({ user, password }),
    settings: { "sftp.hostKey": server.hostKey },
  });
  for (const url of [`sftp://127.0.0.1:${server.port}/report.txt`, "https://127.0.0.2/admin", "/etc/hostname"])
    console.log(`${user}: ${await getText(url, { registry }).catch(({ code }) => code)}`);
  await registry.close();
}
await server.close();
