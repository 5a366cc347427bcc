import { UrlError } from "urlop/plugin";

/** The AWS SDK's S3 module. */
export type Sdk = typeof import("@aws-sdk/client-s3");

/** Loads the AWS SDK, which is an optional peer. */
export async function loadSdk(): Promise<Sdk> {
  try {
    return await import("@aws-sdk/client-s3");
  } catch (cause) {
    if (!/MODULE_NOT_FOUND$/.test(Object(cause).code)) throw cause;
    const message =
      "s3: needs the AWS SDK; install it beside urlop with: npm install @aws-sdk/client-s3 (with -g if urlop is global)";
    throw new UrlError("Unsupported", message, { cause });
  }
}
