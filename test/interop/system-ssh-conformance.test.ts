import { testProtocol } from "urlop/testkit";
import { startSshd } from "./sshd.ts";
import { SYSTEM } from "./system-ssh.ts";

testProtocol({
  name: "OpenSSH, through the system's ssh",
  url: "sftp://127.0.0.1/",
  // ssh's first choice of key exchange takes several times as long.
  setUp: () =>
    startSshd({ extra: "KexAlgorithms curve25519-sha256" }).then(({ url, settings }) => ({
      url,
      ...settings,
      ...SYSTEM,
    })),
});
