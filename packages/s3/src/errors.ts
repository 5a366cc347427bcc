import type { HttpResponse } from "urlop/net";
import { amendError, settingError, toUrlError, UrlError, type UrlErrorCode } from "urlop/plugin";

const REFUSED_KEYS: [UrlErrorCode, string] = ["LoginIncorrect", "the access key or its secret was refused"];
const ERRORS_BY_CODE: Record<string, [UrlErrorCode, string]> = {
  NoSuchBucket: ["NotFound", "no such bucket; mkdir makes one"],
  NoSuchKey: ["NotFound", "no such file or directory"],
  NoSuchUpload: ["Failed", "the server has dropped the upload"],
  AccessDenied: ["PermissionDenied", "permission denied"],
  InvalidAccessKeyId: REFUSED_KEYS,
  SignatureDoesNotMatch: REFUSED_KEYS,
  InvalidToken: ["LoginIncorrect", "the session token was refused"],
  ExpiredToken: ["LoginIncorrect", "the session token has expired"],
  InvalidObjectState: ["Failed", "the object is archived, and must be restored first"],
  BucketAlreadyOwnedByYou: ["AlreadyExists", "already exists"],
  BucketAlreadyExists: ["AlreadyExists", "a bucket of that name exists already"],
  BucketNotEmpty: ["NotEmpty", "the bucket is not empty"],
  InvalidBucketName: ["InvalidUrl", "that is not a valid name for a bucket"],
  EntityTooLarge: ["LimitExceeded", "the file is too large for the server"],
  KeyTooLongError: ["LimitExceeded", "the name is too long"],
  BadDigest: ["Integrity", "the bytes changed on their way to the server"],
  PreconditionFailed: ["Integrity", "it changed while it was being copied"],
  PermanentRedirect: ["Failed", "the bucket is in another region; set s3.region or AWS_REGION"],
  AuthorizationHeaderMalformed: ["Failed", "the request was signed for the wrong region; set s3.region or AWS_REGION"],
};
/**
 * The error codes worth retrying. RequestTimeTooSkewed is one, because the SDK corrects its clock from that response.
 */
const TEMPORARY_CODES =
  /^(InternalError|SlowDown|ServiceUnavailable|RequestTimeout|OperationAborted|RequestTimeTooSkewed|BadDigest)$/;

/** Converts an SDK error to a UrlError. The original is not kept as the cause, since it holds the signed request. */
export function fromSdkError(thrown: unknown, response: HttpResponse | undefined): UrlError {
  if (thrown instanceof UrlError) return amendError(thrown, {});
  const { name = "", message = "", Code } = Object(thrown) as { name?: string; message?: string; Code?: string };
  if (name === "CredentialsProviderError" || name === "TokenProviderError") {
    const advice =
      "set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or AWS_PROFILE, or for a public bucket the setting s3.anonymous=true";
    return new UrlError("LoginIncorrect", `found no AWS credentials; ${advice}`, { detail: message.split("\n")[0] });
  }
  if (!response) {
    const isSetting = name === "EndpointError" || Object(thrown).code === "ERR_INVALID_URL";
    return isSetting
      ? settingError("the S3 endpoint or region is not valid; an endpoint looks like https://host:port")
      : toUrlError(thrown);
  }
  const byStatus = response.toError();
  const [code, meaning] = (Code && Object.hasOwn(ERRORS_BY_CODE, Code) && ERRORS_BY_CODE[Code]) || [
    byStatus.code,
    byStatus.message,
  ];
  if (response.isOk && !Code) return new UrlError("Parse", "the server's answer was not understood");
  return new UrlError(code, response.isOk && code === "Failed" ? "the server failed after it had begun" : meaning, {
    detail: Code ? `${Code}: ${message.slice(0, 300)}` : byStatus.detail,
    temporary:
      byStatus.temporary ||
      response.status === 500 ||
      TEMPORARY_CODES.test(Code ?? "") ||
      (response.isOk && code === "Failed"),
    retryAfter: byStatus.retryAfter,
  });
}
