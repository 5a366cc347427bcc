// An app that uses tsyringe gives urlop its own vault and logger, and takes urlop's pool into its own container.
import "reflect-metadata/lite";
import { container } from "tsyringe";
import { type Credentials, defaultRegistry, type LogEntry, tokens, UrlOperator } from "urlop";
import { startSftpStub } from "urlop/sftp-stub";

const server = await startSftpStub({
  user: "acme",
  password: "acme-secret",
  files: { "report.txt": "Acme's figures" },
});

class Vault {
  find(url: URL): Credentials | undefined {
    return url.hostname === server.host ? { user: "acme", password: "acme-secret" } : undefined;
  }
}

class Logger {
  readonly connections = new Set<number>();

  write({ connection }: LogEntry): void {
    if (connection !== 0) this.connections.add(connection);
  }
}

container.registerSingleton(Vault).registerSingleton(Logger);

// The app's services replace urlop's, for this registry and its children.
const registry = defaultRegistry.createChild({
  settings: { "sftp.hostKey": server.hostKey, "sftp.configFile": "", "sftp.localKeys": false },
});
registry.container.register(tokens.credentials, { useValue: container.resolve(Vault) });
registry.container.register(tokens.log, { useValue: container.resolve(Logger) });

// urlop's pool goes into the app's container, from which each request's registry takes it.
container.register(tokens.pool, { useValue: registry.container.resolve(tokens.pool) });

const url = `sftp://${server.host}:${server.port}/report.txt`;
for (const request of ["first", "second"]) {
  const child = registry.createChild();
  child.container.register(tokens.pool, { useValue: container.resolve(tokens.pool) });
  console.log(`${request}: ${Buffer.from(await new UrlOperator(url, { registry: child }).get())}`);
}
console.log(`connections: ${container.resolve(Logger).connections.size}`);

// A registry does not depend on the app's container. Disposing of its own closes its connections.
await container.dispose();
console.log(`afterwards: ${(await new UrlOperator(url, { registry }).stat()).size} bytes`);
await registry.container.dispose();
await server.close();
