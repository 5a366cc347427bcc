import { expect, it } from "vitest";
import { urlop } from "../../../test/support/command.ts";
import { startHttp } from "../../../test/support/http.ts";
import { operatorAt, textOf } from "../../../test/support/library.ts";
import { Cookies } from "./cookies.ts";

const at = (url) => ({ origin: new URL(url).origin, path: new URL(url).pathname, query: "" });

async function sent(from: string, lines: string[], to: string) {
  const cookies = new Cookies();
  await cookies.take(at(from), { headers: new Map([["set-cookie", lines.join(", ")]]) } as never);
  return cookies.header(at(to), undefined);
}

it.each([
  ["a=1", "http://www.shop.co.uk:81/d/x", "a=1"],
  ["a=1", "http://cdn.www.shop.co.uk/d/x", undefined],
  ["a=1", "http://www.shop.co.uk/other", undefined],
  ["a=1; Path=/", "http://www.shop.co.uk/other", "a=1"],
  ["a=1; Path=/d", "http://www.shop.co.uk/dx", undefined],
  ["a=1; Domain=.shop.co.uk", "http://cdn.shop.co.uk/d/x", "a=1"],
  ["a=1; Domain=shop.co.uk", "http://myshop.co.uk/d/x", undefined],
  ["a=1; Domain=co.uk", "http://bank.co.uk/d/x", undefined],
  ["a=1; Domain=bank.co.uk", "http://bank.co.uk/d/x", undefined],
  ["a=1; Secure", "http://www.shop.co.uk/d/x", undefined],
  ["a=1; Secure", "https://www.shop.co.uk/d/x", "a=1"],
  ["a=1; Expires=Wed, 09 Jun 2100 10:18:14 GMT, b=2", "http://www.shop.co.uk/d/x", "a=1; b=2"],
  ["a=1; Expires=Wed, 09-Jun-2021 10:18:14 GMT; Path=/", "http://www.shop.co.uk/d/x", undefined],
  ["a=1, a=2, b=3, b=; Max-Age=0", "http://www.shop.co.uk/d/x", "a=2"],
  ["a=1\r\0", "http://www.shop.co.uk/d/x", "a=1"],
])("of the cookie %j, sends %s the header %j", async (line, to, expected) => {
  expect(await sent("https://www.shop.co.uk/d/start", [line], to)).toBe(expected);
});

it.each(["127.0.0.1", "localhost", "intranet"])("lets %s name itself as the domain", async (host) => {
  expect(await sent(`http://${host}/`, [`a=1; Domain=${host}`], `http://${host}/b`)).toBe("a=1");
});

it("keeps 50 cookies of up to 4096 bytes", async () => {
  const lines = [`long=${"x".repeat(4096)}`, ...Array.from({ length: 60 }, (_, index) => `c${index}=1`)];
  expect((await sent("http://a.test/", lines, "http://a.test/")).split("; ").sort()).toEqual(lines.slice(1, 51).sort());
});

const startGate = () =>
  startHttp(({ headers, url }, response) =>
    headers.cookie?.includes("pass=s3cret")
      ? response.end("text")
      : response.writeHead(302, { Location: url, "Set-Cookie": ["pass=s3cret; HttpOnly", "b=2"] }).end(),
  );

it("gives a cookie back to the URL that set it, beside the user's, and never shows it", async () => {
  const { url, heard } = await startGate();
  const { stdout, stderr } = await urlop(["cat", "-v", "-H", "Cookie: own=1; pass=old", `${url}/a`]);
  expect([stdout, heard[1].headers.cookie, stderr.includes("s3cret")]).toEqual([
    "text",
    "own=1; pass=s3cret; b=2",
    false,
  ]);
});

it("forgets cookies at the end of a chain", async () => {
  const { url, heard } = await startGate();
  const operator = operatorAt(url);
  expect([await textOf(operator.get("a")), await textOf(operator.get("a")), heard.length]).toEqual(["text", "text", 4]);
});
