import { expect, it } from "vitest";
import { loggedIn } from "../../../../test/support/ftp-client.ts";
import { codeOf, failure, namesOf, operatorAt } from "../../../../test/support/library.ts";
import { unixLine } from "../../../../test/support/scripted-ftp.ts";

const TEXT = `NAME|BYTES\r\nreport|12\r\n${unixLine("plain")}`;
const script = { features: ["MLST", "EPSV"], on: { LIST: (session) => session.send(TEXT) } };

function byBars(line: string, index: number) {
  const [name, size] = line.split("|");
  return index === 0 ? null : size ? { name, type: "file" as const, size: Number(size) } : undefined;
}

it("reads LIST with the user's parser, ahead of MLSD and the built-in ones, in the client and the operator", async () => {
  const { client, server } = await loggedIn(script, { "ftp.listParser": byBars });
  expect(await client.list()).toMatchObject([{ name: "report", size: 12 }, { name: "plain" }]);
  expect(await namesOf(operatorAt(server.url, { "ftp.listParser": byBars }).listChildren())).toEqual([
    "plain",
    "report",
  ]);
});

it.each([
  ["throws", () => JSON.parse("{"), /JSON/],
  ["gives a path", () => ({ name: "../x", type: "file" }), /invalid name/],
  ["gives no type", () => ({ name: "x" }), /invalid type/],
  ["gives a size that is no number", () => ({ name: "x", type: "file", size: Number.NaN }), /invalid size/],
  ["gives a promise", async () => null, /promise/],
])("fails the listing when the parser %s", async (_, parser, cause) => {
  const { client } = await loggedIn(script, { "ftp.listParser": parser as never });
  expect(await failure(client.list())).toMatchObject({ code: "Parse", message: expect.stringMatching(cause) });
  expect(await client.pwd()).toBe("/");
});

it.each([TEXT, "no line end", "bare\nfeeds\n\n", "", " ünï \r\n"])(
  "gives the text of LIST as it came: %j",
  async (text) => {
    const { client } = await loggedIn({ on: { LIST: (session) => session.send(text) } });
    expect(await client.rawList()).toBe(text);
  },
);

it("gives the raw text of a directory or for flags, and fails for a missing path or a capped listing", async () => {
  const LIST = (session, argument, usual) =>
    argument === "missing"
      ? session.send("")
      : session.cwd === "/big"
        ? session.send("a\r\n", "226 Truncated")
        : usual();
  const { client } = await loggedIn({ files: { "[d] e/a": "x", ".dot": "x", big: null }, on: { LIST } });
  expect([await client.rawList("[d] e"), await client.rawList("-a"), await client.pwd()]).toEqual([
    expect.stringMatching(/^-.* a\r\n$/),
    expect.stringContaining(" .dot\r\n"),
    "/",
  ]);
  expect([await codeOf(client.rawList("missing")), await codeOf(client.rawList("big"))]).toEqual(["NotFound", "Parse"]);
});
