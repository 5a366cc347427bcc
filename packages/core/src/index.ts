// What the other packages may use. The entry `urlop` picks from this what is public.
export { onAbort, stopped, unlessAborted } from "./abort.ts";
export { defaultRegistry, registerNetworkProtocol } from "./default-registry.ts";
export { type AccessOptions, Endpoint, failureAt } from "./endpoint/endpoint.ts";
export { fingerprint, isPartialName, partialName } from "./endpoint/partial-name.ts";
export { type ByteRange, sliced } from "./endpoint/range.ts";
export {
  descend,
  followLink,
  type Listing,
  makeDirectories,
  readListing,
  startTrail,
  type Trail,
} from "./endpoint/tree.ts";
export { type PutData, Upload } from "./endpoint/upload.ts";
export {
  type Destination,
  discard,
  findDestination,
  keepAttributes,
  realLocation,
  writeFile,
} from "./endpoint/write.ts";
export { amend, hasCode, ignoring, UrlError, type UrlErrorCode, type UrlErrorOptions } from "./error.ts";
export type { Attributes, UrlInfo } from "./info.ts";
export { lazyProtocol, type ProtocolOutline } from "./lazy.ts";
export { decodeName, encodeName } from "./names.ts";
export type { OperationEvent, Progress, WorkEvent } from "./operation/events.ts";
export { Operation, type OperationState, type WorkContext } from "./operation/operation.ts";
export type { ChangeEvent } from "./operator/observables.ts";
export { UrlOperator } from "./operator/operator.ts";
export type {
  ListOptions,
  OperatorOptions,
  PutOptions,
  ReadOptions,
  RecursiveOptions,
  SignalOptions,
  StatOptions,
} from "./operator/options.ts";
export { Pacer } from "./pacer.ts";
export type {
  ConnectionEvent,
  Credentials,
  GetRequest,
  Layer,
  LogEntry,
  LogLevel,
  NetworkProtocol,
  ProtocolContext,
  ProtocolFactory,
  ProtocolRequest,
  ProtocolTraits,
  PutReceipt,
  PutRequest,
} from "./protocol.ts";
export { type CredentialProvider, ProtocolRegistry, type RegisterOptions, type RegistryOptions } from "./registry.ts";
export type { SettingKind } from "./settings/kinds.ts";
export type { Configuration, ResolvedSettings, Settings } from "./settings/settings.ts";
export type { OperationName } from "./support.ts";
export { toUrlError } from "./to-url-error.ts";
export { fromLocalPath, toLocalPath } from "./url/local-path.ts";
export { Location } from "./url/location.ts";
