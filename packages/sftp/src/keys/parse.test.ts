import { createPrivateKey, createPublicKey, generateKeyPairSync, verify } from "node:crypto";
import { expect, it } from "vitest";
import { KeyFault } from "./key-file.ts";
import { parseKeyFile } from "./parse.ts";

const armoured = (label: string, der: Buffer) =>
  Buffer.from(`-----BEGIN ${label}-----\n${der.toString("base64")}\n-----END ${label}-----\n`);

const locked = () =>
  generateKeyPairSync("ed25519").privateKey.export({
    type: "pkcs8",
    format: "der",
    cipher: "aes-128-cbc",
    passphrase: "sesame",
  });

it("signs with an Ed25519 key whose seed or public key starts with a zero", async () => {
  const prefix = generateKeyPairSync("ed25519").privateKey.export({ type: "pkcs8", format: "der" }).subarray(0, -32);
  const firstBytes = new Set<number>();
  for (let count = 0; !firstBytes.has(0); count++) {
    const der = Buffer.concat([prefix, Buffer.from(count.toString(16).padStart(64, "0"), "hex")]);
    const publicKey = createPublicKey(createPrivateKey({ key: der, type: "pkcs8", format: "der" }));
    const point = publicKey.export({ type: "spki", format: "der" }).subarray(-32);
    const key = await parseKeyFile(armoured("PRIVATE KEY", der)).open("");
    expect([key.getPublicSSH().subarray(-32), verify(null, der, publicKey, key.sign(der))]).toEqual([point, true]);
    firstBytes.add(point[0]);
  }
});

it("refuses PKCS#8 that asks for too many iterations", () => {
  // The salt of 8 or 16 bytes gives up two of them, to make room for a longer count.
  const hex = locked()
    .toString("hex")
    .replace(
      /04(08|10)((?:..){6}|(?:..){14})....02020800/,
      (_, size, salt) => `04${size === "08" ? "06" : "0e"}${salt}02047fffffff`,
    );
  expect(() => parseKeyFile(armoured("ENCRYPTED PRIVATE KEY", Buffer.from(hex, "hex")))).toThrow("iterations");
});

it.each(["OPENSSH PRIVATE KEY", "PRIVATE KEY", "RSA PRIVATE KEY", "EC PRIVATE KEY"])(
  "calls a block of %s with other content damaged",
  async (label) => {
    for (const content of ["", "x", "openssh-key-v1\0", "openssh-key-v1\0\0\0\0\x7fnone"]) {
      const opening = (async () => parseKeyFile(armoured(label, Buffer.from(content))).open(""))();
      await expect(opening).rejects.toThrow(new KeyFault("is a private key that is damaged or cut short"));
    }
  },
);
