import ssh2 from "ssh2";
import { expect, it } from "vitest";
import { logIn, start } from "../client.fixture.ts";
import { freshKeyPair, parseKey } from "./keys.ts";

const REFUSED = "All configured authentication methods failed";

it("lets in only the right user with the right password", async () => {
  const stub = await start();
  await expect(logIn(stub)).resolves.toBeInstanceOf(ssh2.Client);
  await expect(logIn(stub, { password: "wrong" })).rejects.toThrow(REFUSED);
  await expect(logIn(stub, { username: "other", password: stub.password })).rejects.toThrow(REFUSED);
});

it("lets in only an authorized key", async () => {
  const pair = freshKeyPair();
  const stub = await start({ authorizedKeys: [pair.public] });
  await expect(logIn(stub, { privateKey: pair.private })).resolves.toBeInstanceOf(ssh2.Client);
  await expect(logIn(stub, { privateKey: freshKeyPair().private })).rejects.toThrow(REFUSED);
});

it("refuses an authorized key whose signature was made by another", async () => {
  const pair = freshKeyPair();
  const stub = await start({ authorizedKeys: [pair.public] });
  const other = parseKey(freshKeyPair().private, "key");
  const key = Object.assign(parseKey(pair.private, "key"), { sign: (data: Buffer) => other.sign(data) });
  const authHandler = [{ type: "publickey", username: stub.user, key }];
  await expect(logIn(stub, { authHandler })).rejects.toThrow(REFUSED);
});

it("can take the password through one hidden prompt and no other way", async () => {
  const stub = await start({ methods: ["keyboard-interactive"] });
  const asked: unknown[] = [];
  const answering = (answer: string) => ({
    authHandler: [
      {
        type: "keyboard-interactive",
        username: stub.user,
        prompt(_name, _instructions, _language, prompts, finish): void {
          asked.push(...prompts);
          finish([answer]);
        },
      },
    ],
  });
  await logIn(stub, answering(stub.password));
  expect(asked).toEqual([{ prompt: "Password: ", echo: false }]);
  await expect(logIn(stub, answering("wrong"))).rejects.toThrow(REFUSED);
  await expect(logIn(stub)).rejects.toThrow(REFUSED);
});
