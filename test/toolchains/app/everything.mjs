// Uses each part that loads on demand, and each optional peer, none of which is installed.
import { UrlOperator } from "urlop";
import { selfSignedCertificate } from "urlop/net";
import { JobQueue } from "urlop/queue";
import { startSftpStub } from "urlop/sftp-stub";
import oneCopy from "./one-copy.mjs";

const failure = (work) => work.catch(({ code, message }) => `${code}: ${/npm install \S+/.exec(message)}`);

async function main() {
  const stub = await startSftpStub({ files: { "/a.txt": "from the stub" } });
  const served = await new UrlOperator(stub.url, { "sftp.hostKey": stub.hostKey, "sftp.localKeys": false }).get(
    "a.txt",
  );
  await stub.close();
  const { ENCODED, CLOSED } = process.env;
  const s3 = { "s3.endpoint": `http://${CLOSED}`, "s3.region": "us-east-1" };
  return {
    ...(await oneCopy()),
    served: `${served}`,
    encoded: (await new UrlOperator(ENCODED, { "ftp.encoding": "windows-1251" }).listChildren()).map(
      ({ name }) => name,
    ),
    certificate: (await selfSignedCertificate()).cert.split("\n")[0],
    s3: await failure(new UrlOperator("s3://bucket/", s3).get("a")),
    queue: await failure(new JobQueue(`redis://${CLOSED}`).list()),
  };
}

main().then((seen) => console.log(JSON.stringify(seen)));
