// What the other packages may use. The entry `urlop` picks from this what is public.
export { onAbort, Stopper, stopped, unlessAborted } from "./abort.ts";
export { Backoff } from "./backoff.ts";
export { ByteCollector } from "./byte-collector.ts";
export { defaultRegistry, registerNetworkProtocol } from "./default-registry.ts";
export { completeEntries } from "./endpoint/complete.ts";
export { type AccessOptions, Endpoint, failureAt } from "./endpoint/endpoint.ts";
export {
  fingerprint,
  partialName,
  partialStem,
  randomHash,
  relatedHash,
  stemOfPartial,
} from "./endpoint/partial-name.ts";
export { checkRange, sliced } from "./endpoint/range.ts";
export {
  descend,
  type Found,
  followLink,
  joinPath,
  type Listing,
  makeDirectories,
  readListing,
  removable,
  startTrail,
  type Trail,
} from "./endpoint/tree.ts";
export { type PutData, Upload } from "./endpoint/upload.ts";
export {
  discard,
  findDestination,
  isStaged,
  keepAttributes,
  realLocation,
  type WriteOptions,
  type Writer,
  writeFile,
} from "./endpoint/write.ts";
export {
  amend,
  badSetting,
  hasCode,
  ignoring,
  SettingFault,
  serverClosed,
  UrlError,
  type UrlErrorCode,
  type UrlErrorOptions,
} from "./error.ts";
export { type FilterRule, type PathFilter, pathFilter } from "./filter.ts";
export { globMatcher } from "./glob.ts";
export type { Attributes, UrlInfo } from "./info.ts";
export { MAX_ENTRIES } from "./layers/answers.ts";
export { type AnyRequest, intercept, invoke, tapData } from "./layers/intercept.ts";
export { isRateLimited } from "./layers/rate-limit.ts";
export { FILE_SYSTEM_METHODS, lazyProtocol, type ProtocolOutline } from "./lazy.ts";
export { decodeName, encodeName } from "./names.ts";
export { Broadcast } from "./operation/broadcast.ts";
export type { OperationEvent, WorkEvent } from "./operation/events.ts";
export { Operation, type OperationState, type WorkContext } from "./operation/operation.ts";
export { OperationQueue } from "./operation/queue.ts";
export { checkAttributes } from "./operator/attributes.ts";
export type { ChangeEvent } from "./operator/observables.ts";
export { UrlOperator } from "./operator/operator.ts";
export type {
  ListOptions,
  OperatorOptions,
  PutOptions,
  ReadOptions,
  RecursiveOptions,
  RemoveOptions,
  SignalOptions,
  StatOptions,
} from "./operator/options.ts";
export { Pacer } from "./pacer.ts";
export { withSpool } from "./pool/spool.ts";
export type {
  AcceptRequest,
  AttributesRequest,
  Checksum,
  ConnectionEvent,
  Credentials,
  GetRequest,
  Layer,
  Link,
  ListRequest,
  LogEntry,
  LogLevel,
  NetworkProtocol,
  OfferRequest,
  Prompt,
  ProtocolContext,
  ProtocolFactory,
  ProtocolRequest,
  ProtocolTraits,
  PutReceipt,
  PutRequest,
  RemoveRequest,
  RenameRequest,
  StatRequest,
} from "./protocol.ts";
export { pulsing } from "./pulse.ts";
export { RateLimiter, type Rates } from "./rate/limiter.ts";
export { redact, redactError } from "./redact.ts";
export { type CredentialProvider, ProtocolRegistry, type RegisterOptions, type RegistryOptions } from "./registry.ts";
export { replaceByMovingAside } from "./replace.ts";
export { Semaphore } from "./semaphore.ts";
export { COMMON_SETTINGS, type SettingKinds, settingsIn } from "./settings/cascade.ts";
export type { SettingKind } from "./settings/kinds.ts";
export { readSetting } from "./settings/kinds.ts";
export type { Configuration, ResolvedSettings, Settings } from "./settings/settings.ts";
export type { OperationName } from "./support.ts";
export { decodeText } from "./text.ts";
export { toUrlError } from "./to-url-error.ts";
export { Turnstile } from "./turnstile.ts";
export { checkWindowsPath, fromLocalPath, toLocalPath } from "./url/local-path.ts";
export { Location } from "./url/location.ts";
export { parseUrl } from "./url/parse.ts";
export { percentDecode, percentEncode } from "./url/percent.ts";
export { Watchdog } from "./watchdog.ts";
export { within } from "./within.ts";
