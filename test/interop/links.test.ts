import { describe, expect, it } from "vitest";
import { readTree, writeTree } from "../support/trees.ts";
import { CLEAN, type HostName, startHost } from "./hosts.ts";

describe.each<HostName>(["OpenSSH", "ProFTPD's SFTP"])("a link on %s", (name) => {
  const KEPT = { "keep/file": "precious" };

  it("is removed by rm -r without the directory that it leads to", async () => {
    const { url, pub, run } = await startHost(name, { ...KEPT, link: { link: "keep" } });
    expect(await run("rm", "-r", `${url}/link`)).toMatchObject(CLEAN);
    expect(readTree(pub)).toEqual(KEPT);
  });

  it.each(["keep", "keep/file"])("is renamed without %s, which it leads to", async (link) => {
    const { url, pub, run } = await startHost(name, { ...KEPT, link: { link } });
    expect(await run("mv", `${url}/link`, `${url}/renamed`)).toMatchObject(CLEAN);
    expect(readTree(pub)).toEqual({ ...KEPT, renamed: { link } });
  });

  it("is replaced by a sync, with a file or another link, and not written through", async () => {
    const link = { link: "../keep/file" };
    const { url, pub, cwd, run } = await startHost(name, { ...KEPT, "d/file": link, "d/link": link, "d/was": "file" });
    writeTree(cwd, { "d/file": "new", "d/link": { link: "file" }, "d/was": { link: "link" } });
    expect(await run("sync", "--delete", "d", `${url}/d`)).toMatchObject(CLEAN);
    expect(readTree(pub)).toEqual({ ...KEPT, ...readTree(cwd) });
    expect(await run("check", "d", `${url}/d`)).toMatchObject(CLEAN);
  });

  it("comes down as it was made", async () => {
    const links = { "d/beside": { link: "file" }, "d/below/above": { link: "../beside" }, "d/loose": { link: "none" } };
    const { url, pub, cwd, run } = await startHost(name, { "d/file": "text", ...links });
    const expected = readTree(pub);
    expect(await run("mv", `${url}/d`, ".")).toMatchObject(CLEAN);
    expect([readTree(cwd), readTree(pub)]).toEqual([expected, {}]);
  });
});
