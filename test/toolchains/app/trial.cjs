// What an app does with urlop. It requires no module of its own, so that whatever a bundle needs is urlop's need.

const sha1 = (bytes) => process.getBuiltinModule("node:crypto").createHash("sha1").update(bytes).digest("hex");

async function tryEnd({ copy, sync, UrlError, UrlOperator }, { url, settings, source, back }) {
  if (source) await copy(source, `${url}/tree`, settings);
  await sync(`${url}/tree/`, back, settings);
  const operator = new UrlOperator(new URL(`${url}/tree/`), settings);
  const large = await operator.get("large.bin");
  if (source) {
    await operator.put("put.bin", new Uint8Array(large));
    await operator.remove("large.bin");
    await operator.rename("put.bin", "large.bin");
  }
  const streamed = [];
  for await (const chunk of operator.read("large.bin")) streamed.push(chunk);
  const listed = await operator.listChildren("", { nameFilter: "plain.*" });
  const missing = await operator.get("missing").catch((error) => error);
  return {
    got: sha1(large),
    streamed: sha1(Buffer.concat(streamed)),
    listed: listed.map(({ name, modified }) => [name, modified instanceof Date]),
    missing: missing instanceof UrlError && missing.code,
  };
}

/** Works on each end in turn, and gives what it saw there or the error. */
module.exports = async function trial(urlop, ends) {
  const seen = {};
  for (const [name, end] of Object.entries(ends))
    seen[name] = await tryEnd(urlop, end).catch(({ code, message }) => ({ code, message }));
  return seen;
};
