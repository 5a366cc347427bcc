// A Jest suite. Jest runs it in a realm of its own, and Node's modules in the outer one.
const fs = require("node:fs");
const { MessageChannel, receiveMessageOnPort } = require("node:worker_threads");
const { Observable } = require("rxjs");
const trial = require("./trial.cjs");

/** The same value, as the outer realm makes it. */
function outer(value) {
  const { port1, port2 } = new MessageChannel();
  port1.postMessage(value);
  const { message } = receiveMessageOnPort(port2);
  port1.close();
  return message;
}

module.exports = function suite(urlop) {
  const { defaultRegistry, UrlError, UrlOperator } = urlop;
  afterAll(() => defaultRegistry.close());

  test("works on each end", async () => {
    fs.writeFileSync(process.env.SEEN, JSON.stringify(await trial(urlop, JSON.parse(process.env.ENDS))));
  }, 120_000);

  test("takes bytes and dates from either realm, and gives its own", async () => {
    const at = new UrlOperator("mem://realms/", { cacheTime: "1m" });
    const modified = new Date(1e12);
    await at.put("inner", Uint8Array.of(1));
    await at.put("outer", outer(Uint8Array.of(2)));
    await at.setAttributes("inner", { modified });
    await at.setAttributes("outer", { modified: outer(modified) });
    expect([...(await at.get("inner")), ...(await at.get("outer"))]).toEqual([1, 2]);
    const freshAndCached = [...(await at.listChildren()), ...(await at.listChildren())];
    expect(freshAndCached.map((info) => info.modified)).toStrictEqual(Array(4).fill(modified));
  });

  test("gives the app's Observable and Error", async () => {
    const operation = new UrlOperator(".").get("missing");
    expect(operation).toBeInstanceOf(Observable);
    await expect(operation).rejects.toThrow(UrlError);
    await expect(operation).rejects.toBeInstanceOf(Error);
  });

  test("names the peer that is missing", async () => {
    const at = new UrlOperator("s3://bucket/", { "s3.endpoint": "http://127.0.0.1:1" });
    await expect(at.get("a")).rejects.toThrow("npm install @aws-sdk/client-s3");
  });
};
