import { Endpoint, redact } from "@urlop/builtins/internal";
import { EXIT, UsageError } from "../exit.ts";
import { accessOptions, type Invocation } from "../invocation.ts";
import { showLog } from "../terminal/log.ts";
import { printable } from "../terminal/text.ts";

const TLS_BY_SCHEME = { ftp: undefined, ftpes: "explicit", ftps: "implicit" } as const;

/** Sends raw FTP commands from the URL's directory. It stops at a refusal, since later commands may depend on it. */
export async function quote(invocation: Invocation, url: string, commands: string[]): Promise<number> {
  const { registry, settings, output, signal, verbose } = invocation;
  const { location, password: given } = Endpoint.parse(url, accessOptions(invocation));
  const { scheme, host, port } = location.origin;
  if (!Object.hasOwn(TLS_BY_SCHEME, scheme) || !host)
    throw new UsageError("quote takes an ftp:, ftpes: or ftps: URL with a host");
  if (commands.some((command) => /^\s*$|[\r\n]/.test(command)))
    throw new UsageError("a command cannot be empty, or hold a line break");

  const { FtpClient } = await import("@urlop/builtins/ftp");
  const { user, password } = await registry.credentialsFor(location, given);
  const client = new FtpClient({ ...registry.settingsFor(location, settings), registry });
  if (verbose) client.log$.subscribe((entry) => entry.level !== "error" && showLog(invocation, entry));
  try {
    await client.connectToHost(host, port, { tls: TLS_BY_SCHEME[scheme as keyof typeof TLS_BY_SCHEME], signal });
    await client.login(user, password, undefined, { signal });
    if (location.path !== "/") await client.cd(location.path.slice(1), { signal });
    for (const command of commands) {
      const { code, lines } = await client.rawCommand(command, { signal });
      output.print(lines.map((line) => printable(redact(line, password))).join("\n"));
      if (code >= 400) return EXIT.failed;
    }
    return EXIT.done;
  } finally {
    await client.close();
  }
}
