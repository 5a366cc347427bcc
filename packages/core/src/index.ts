// What the other packages may use. The entry `urlop` picks from this what is public.
export { onAbort, Stopper, stopped, unlessAborted } from "./abort.ts";
export { Backoff } from "./backoff.ts";
export { ByteCollector } from "./byte-collector.ts";
export { completeEntries } from "./endpoint/complete.ts";
export { haveSameBytes, type Place } from "./endpoint/contents.ts";
export { type AccessOptions, Endpoint, failureAt } from "./endpoint/endpoint.ts";
export {
  fingerprint,
  isPartial,
  partialName,
  partialStem,
  randomHash,
  relatedHash,
  shortStem,
  stemOfPartial,
  UNFINISHED,
} from "./endpoint/partial-name.ts";
export { checkRange, sliced } from "./endpoint/range.ts";
export {
  descend,
  followLink,
  joinPath,
  type Listing,
  makeDirectories,
  readListingPatiently,
  realLocation,
  startTrail,
  type Trail,
} from "./endpoint/tree.ts";
export { type PutData, Upload } from "./endpoint/upload.ts";
export {
  amendError,
  hasCode,
  ignoreErrors,
  isRefusal,
  SettingFault,
  serverClosed,
  settingError,
  UrlError,
  type UrlErrorCode,
  type UrlErrorOptions,
} from "./error.ts";
export { type FilterRule, type PathFilter, pathFilter } from "./filter.ts";
export * as gate from "./gate/index.ts";
export { globMatcher } from "./glob.ts";
export { groupBy } from "./group-by.ts";
export type { Attributes, UrlInfo } from "./info.ts";
export { checkedAnswer } from "./layers/answers.ts";
export { isRateLimited } from "./layers/rate-limit.ts";
export {
  type AnyRequest,
  invoke,
  REQUEST_METHODS,
  type RequestMethod,
  type StreamMethod,
  tapData,
  wrapRequests,
} from "./layers/wrap.ts";
export { decodeName, encodeName, pathForDisk } from "./names.ts";
export { nearest } from "./nearest.ts";
export { Broadcast } from "./operation/broadcast.ts";
export type { OperationEvent, WorkEvent } from "./operation/events.ts";
export { Operation, type OperationState, type WorkContext } from "./operation/operation.ts";
export { OperationQueue } from "./operation/queue.ts";
export { checkAttributes } from "./operator/attributes.ts";
export { exists, get, getText, put, read, remove, stat, walk, write } from "./operator/functions.ts";
export type { ChangeEvent } from "./operator/observables.ts";
export { UrlOperator } from "./operator/operator.ts";
export type { OptionNames } from "./operator/option-names.ts";
export type {
  ListOptions,
  OperatorOptions,
  PutOptions,
  ReadOptions,
  RecursiveOptions,
  RemoveOptions,
  RenameOptions,
  SignalOptions,
  SignedUrlOptions,
  StatOptions,
  TextOptions,
  WalkOptions,
} from "./operator/options.ts";
export { settingMeantBy, settingNames, suggestOptionOrSetting } from "./operator/suggestions.ts";
export { checkSettingSection } from "./operator/unknown-options.ts";
export { type Callee, warnOfOption } from "./option-warning.ts";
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
  NestedContext,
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
  SignedUrlRequest,
  StatRequest,
} from "./protocol/index.ts";
export { closedSignalOf } from "./protocol/lifetime.ts";
export { RateLimiter, type Rates } from "./rate/limiter.ts";
export { redact, redactError } from "./redact.ts";
export { defaultRegistry, registerNetworkProtocol } from "./registry/default-registry.ts";
export type { RegistryOptions } from "./registry/options.ts";
export { type Policy, type PolicyInForce, policyOf } from "./registry/policy.ts";
export { ProtocolRegistry, type RegisterOptions } from "./registry/registry.ts";
export { type CredentialProvider, type RegistryServices, tokens } from "./registry/tokens.ts";
export { replaceByMovingAside } from "./replace.ts";
export { Semaphore } from "./semaphore.ts";
export { COMMON_SETTINGS, type SettingKinds, settingsIn } from "./settings/cascade.ts";
export { isKeyText } from "./settings/key-text.ts";
export type { SettingKind } from "./settings/kinds.ts";
export { isSettingKind, readSetting } from "./settings/kinds.ts";
export { NETWORK_SETTINGS } from "./settings/network.ts";
export { type ProxyAddress, parseProxy } from "./settings/proxy.ts";
export type { Configuration, ResolvedSettings, Settings } from "./settings/settings.ts";
export { SocketReader } from "./socket/reader.ts";
export { SocketWriter, unsentBytes } from "./socket/writer.ts";
export { foldName, plainName, skeletonOf } from "./spelling.ts";
export type { OperationName } from "./support.ts";
export { decodeText } from "./text.ts";
export { TimeSlice } from "./time-slice.ts";
export { compareTimes } from "./times.ts";
export { toUrlError } from "./to-url-error.ts";
export { checkWindowsPath, fromLocalPath, toLocalPath } from "./url/local-path.ts";
export { Location } from "./url/location.ts";
export { unwrap } from "./url/nested.ts";
export { parseUrl } from "./url/parse.ts";
export { percentDecode, percentEncode } from "./url/percent.ts";
export { Watchdog } from "./watchdog.ts";
export { withTimeout } from "./with-timeout.ts";
