import { testProtocol } from "urlop/testkit";
import { MAKES, startServer } from "./servers.ts";
import { startProftpdSftp, startSshd } from "./sshd.ts";

for (const make of MAKES) {
  for (const tls of [undefined, "explicit"] as const) {
    testProtocol({
      name: `${make}, TLS ${tls}`,
      url: "ftp://127.0.0.1/",
      setUp: () => startServer(make, { tls }).then(({ url, settings }) => ({ url, ...settings })),
      canHold: (name) => make !== "pure-ftpd" || !/ $|\\/.test(name),
    });
  }
}

testProtocol({
  name: "OpenSSH",
  url: "sftp://127.0.0.1/",
  setUp: () => startSshd().then(({ url, settings }) => ({ url, ...settings })),
});

testProtocol({
  name: "ProFTPD's SFTP",
  url: "sftp://127.0.0.1/",
  setUp: () => startProftpdSftp().then(({ url, settings }) => ({ url, ...settings })),
});
