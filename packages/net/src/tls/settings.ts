import { readFile } from "node:fs/promises";
import { isKeyText, type ResolvedSettings, settingError, toUrlError } from "@urlop/core";
import { type CertificateData, readCertificates, readFingerprint } from "./certificates.ts";
import type { TlsOptions } from "./client.ts";
import type { TlsVersion } from "./context.ts";

/** The options for {@link tlsLayer} that the `tls.*` settings stand for, with their files read. */
export async function tlsOptionsFrom(settings: ResolvedSettings): Promise<Omit<TlsOptions, "host">> {
  const given = (value: unknown): CertificateData[] => [value].flat().filter(Boolean) as CertificateData[];
  const ca = given([settings["tls.ca"], await readNamed("tls.caFile", settings["tls.caFile"])].flat());
  const pin = (await Promise.all(given(settings["tls.pin"]).map(pinsOf))).flat();
  const [cert, key] = [await dataOrFile(settings, "tls.cert"), await dataOrFile(settings, "tls.key")];
  if (settings["tls.key"] && !cert)
    throw settingError("the setting tls.key needs its certificate, in the setting tls.cert or tls.certFile");
  const approve = settings["tls.approve"] ?? undefined;
  if (approve !== undefined && typeof approve !== "function")
    throw settingError("the setting tls.approve must be a function");
  return {
    ca: ca.length ? ca : undefined,
    pin: pin.length ? pin : undefined,
    verify: typeof settings["tls.verify"] === "function" ? (settings["tls.verify"] as TlsOptions["verify"]) : undefined,
    approve: approve as TlsOptions["approve"],
    cert,
    key,
    passphrase: settings["tls.passphrase"] as string | undefined,
    ciphers: settings["tls.ciphers"] as string | undefined,
    minVersion: settings["tls.minVersion"] as TlsVersion | undefined,
    maxVersion: settings["tls.maxVersion"] as TlsVersion | undefined,
  };
}

/** Reads the file that a setting names. */
async function readNamed(setting: string, path: unknown): Promise<Buffer | undefined> {
  if (!path) return undefined;
  const file = `${path} (${setting})`;
  const bytes = await readFile(path as string).catch((thrown: unknown) => {
    throw settingError(`cannot read ${file}: ${toUrlError(thrown).message}`);
  });
  if (setting !== "tls.keyFile") readCertificates(bytes, file);
  return bytes;
}

/** Text that is neither PEM nor a list of fingerprints is the path of a certificate. */
async function pinsOf(pin: CertificateData): Promise<CertificateData[]> {
  if (typeof pin !== "string") return [pin];
  if (pin.split(",").every(readFingerprint)) return pin.split(",");
  return [isKeyText(pin) ? pin : ((await readNamed("tls.pin", pin)) ?? pin)];
}

/** The two forms may come from different tables of the configuration, so to prefer one could present the wrong identity. */
async function dataOrFile(
  settings: ResolvedSettings,
  setting: "tls.cert" | "tls.key",
): Promise<CertificateData | undefined> {
  const [data, path] = [settings[setting], settings[`${setting}File`]];
  if (!data) return readNamed(`${setting}File`, path);
  if (path) throw settingError(`the settings ${setting} and ${setting}File are both given; set one of them to ""`);
  if (typeof data === "string" && !data.includes("-----BEGIN"))
    throw settingError(`the setting ${setting} must be PEM text or bytes; a file's name goes in ${setting}File`);
  return data as CertificateData;
}
