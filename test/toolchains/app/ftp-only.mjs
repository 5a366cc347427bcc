import { FtpClient } from "urlop/ftp";

async function main([host, port, path]) {
  const client = new FtpClient();
  await client.connectToHost(host, Number(port));
  await client.login();
  console.log(`${await client.get(path)}`);
  await client.close();
}

main(process.argv.slice(2));
