import { type ProtocolFactory, ProtocolRegistry } from "@urlop/core";
import { standInPlugin } from "@urlop/localfs";

/**
 * Makes a protocol that keeps its files in memory, on a new volume. `registry.register("sftp", memoryProtocol())` stands
 * in for every SFTP server in a test: any host and any login reach that one volume.
 */
export function memoryProtocol(): ProtocolFactory {
  return standInPlugin()(new ProtocolRegistry()).registrationOf("memory").factory;
}
