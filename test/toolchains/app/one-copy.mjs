// Reaches urlop and rxjs by import and, through another file, by require. A bundler must keep them one as well.
import { Observable } from "rxjs";
import { defaultRegistry, UrlError, UrlOperator } from "urlop";
import { FtpClient } from "urlop/ftp";
import { UrlError as PluginError } from "urlop/plugin";
import required from "./required.cjs";

export default async function oneCopy() {
  required.urlop.registerNetworkProtocol("greet", () => ({
    async *operationGet() {
      yield Buffer.from("hello");
    },
  }));
  const operation = new UrlOperator("greet://host/").get("a");
  return {
    registry: defaultRegistry === required.urlop.defaultRegistry,
    error: UrlError === required.urlop.UrlError && UrlError === PluginError,
    client: FtpClient === required.ftp.FtpClient,
    imported: operation instanceof Observable,
    required: operation instanceof required.rxjs.Observable,
    faultLayer: typeof required.testkit.faultLayer,
    greeting: `${await operation}`,
  };
}
