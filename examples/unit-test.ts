// A unit test, for Node's own test runner, of code that talks to an SFTP server. `memoryProtocol` stands in for the server.
import assert from "node:assert/strict";
import { test } from "node:test";
import { defaultRegistry, getText, memoryProtocol, type ProtocolRegistry, put, UrlOperator } from "urlop";

const PARTNER = "sftp://partner.example/~/orders";

/** The code under test. It moves the partner's CSV files into `done`, and counts their lines. */
async function collectOrders(registry: ProtocolRegistry = defaultRegistry): Promise<number> {
  const orders = new UrlOperator(PARTNER, { registry });
  let lines = 0;
  try {
    for await (const { name } of orders.walk("", { glob: "*.csv" })) {
      lines += (await orders.getText(name)).trimEnd().split("\n").length;
      await orders.rename(name, `done/${name}`, { parents: true, noClobber: true });
    }
  } finally {
    await orders.close();
  }
  return lines;
}

test("collects each order once", async () => {
  const registry = defaultRegistry.createChild().register("sftp", memoryProtocol());
  await put(`${PARTNER}/monday.csv`, "nails,100\nscrews,50\n", { registry, parents: true });
  await put(`${PARTNER}/readme.txt`, "no order", { registry });

  assert.equal(await collectOrders(registry), 2);
  assert.equal(await collectOrders(registry), 0);
  assert.match(await getText(`${PARTNER}/done/monday.csv`, { registry }), /^nails/);
});
