import { UrlError, type UrlInfo, UrlOperator } from "urlop";
import { startSftpStub } from "urlop/sftp-stub";

test("lists a directory on the stub", async () => {
  const stub = await startSftpStub({ files: { "/a.txt": "text" } });
  const at = new UrlOperator(stub.url, { "sftp.hostKey": stub.hostKey, "sftp.localKeys": false });
  const entries: UrlInfo[] = await at.listChildren("", { nameFilter: "*.txt" });
  expect(entries).toMatchObject([{ name: "a.txt", modified: expect.any(Date) }]);
  // @ts-expect-error The types must be real ones, and not any.
  await expect(at.get(7)).rejects.toThrow(UrlError);
  await stub.close();
}, 60_000);
