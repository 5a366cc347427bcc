// What the command needs beyond the public API. This is no entry of the published package.
export {
  COMMON_SETTINGS,
  decodeName,
  decodeText,
  Endpoint,
  encodeName,
  globMatcher,
  hasCode,
  ignoring,
  percentDecode,
  readSetting,
  redact,
  SettingFault,
  toUrlError,
} from "@urlop/core";
