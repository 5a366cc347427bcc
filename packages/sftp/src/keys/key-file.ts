import type { ParsedKey } from "ssh2";

/** What can be told of a key's file without its passphrase. */
export interface KeyFile {
  /** The public key in SSH's wire format. Encrypted PEM and PKCS#8 hide it. */
  publicKey?: Buffer;
  isEncrypted: boolean;
  /** Gives the private key, or undefined for a wrong passphrase. A public key's file has no `open`. */
  open?(passphrase: string, signal?: AbortSignal): Promise<ParsedKey | undefined>;
}

/** Why a key's file cannot be used. The message follows the file's name, and never has any of its text. */
export class KeyFault extends Error {}

/** A key that only OpenSSH itself can open. */
export class ForeignKey extends KeyFault {}

/** The fault of a file that is in a known format, and breaks its rules. */
export const damaged = (): KeyFault => new KeyFault("is a private key that is damaged or cut short");
