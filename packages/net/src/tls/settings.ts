import { readFile } from "node:fs/promises";
import { type ResolvedSettings, settingError, toUrlError } from "@urlop/core";
import { type CertificateData, readCertificates, readFingerprint } from "./certificates.ts";
import type { TlsOptions } from "./client.ts";
import type { TlsVersion } from "./context.ts";

/** The options for {@link tlsLayer} that the `tls.*` settings stand for, with their files read. */
export async function tlsOptionsFrom(settings: ResolvedSettings): Promise<Omit<TlsOptions, "host">> {
  const file = async (
    key: `tls.${string}`,
    path = settings[key] as string | undefined,
  ): Promise<Buffer | undefined> => {
    if (!path) return undefined;
    const bytes = await readFile(path).catch((thrown: unknown) => {
      throw settingError(`cannot read ${path} (${key}): ${toUrlError(thrown).message}`);
    });
    if (key !== "tls.keyFile") readCertificates(bytes, `${path} (${key})`);
    return bytes;
  };
  // Text that is neither PEM nor a list of fingerprints is the path of a certificate.
  const pinsOf = async (pin: CertificateData): Promise<CertificateData[]> => {
    if (typeof pin !== "string" || pin.includes("-----BEGIN")) return [pin];
    return pin.split(",").every(readFingerprint) ? pin.split(",") : [(await file("tls.pin", pin)) ?? pin];
  };
  const given = (value: unknown): CertificateData[] => [value].flat().filter(Boolean) as CertificateData[];
  const ca = given([settings["tls.ca"], await file("tls.caFile")].flat());
  const pin = (await Promise.all(given(settings["tls.pin"]).map(pinsOf))).flat();
  return {
    ca: ca.length ? ca : undefined,
    pin: pin.length ? pin : undefined,
    verify: typeof settings["tls.verify"] === "function" ? (settings["tls.verify"] as TlsOptions["verify"]) : undefined,
    cert: await file("tls.certFile"),
    key: await file("tls.keyFile"),
    passphrase: settings["tls.passphrase"] as string | undefined,
    minVersion: settings["tls.minVersion"] as TlsVersion | undefined,
    maxVersion: settings["tls.maxVersion"] as TlsVersion | undefined,
  };
}
