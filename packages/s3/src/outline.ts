// It imports no protocol code, so that the scheme can be registered without being loaded.
import { FILE_SYSTEM_METHODS, type ProtocolOutline, type SettingKinds } from "@urlop/core";
import { netSettings } from "@urlop/net/outline";

/** What `s3:` supports. */
export const s3Outline: ProtocolOutline = {
  methods: [
    ...FILE_SYSTEM_METHODS.filter((method) => method !== "operationSetAttributes" && method !== "operationRealPath"),
    "operationOffer",
    "operationAccept",
  ],
  traits: () => ({
    rangedReads: true,
    borrowsChunks: true,
    atomicPuts: true,
    buffersPuts: true,
    impliedDirectories: true,
    directCopy: "s3",
  }),
};

/** The settings that `s3:` takes. */
export const s3Settings: SettingKinds = {
  ...netSettings,
  "s3.endpoint": "string",
  "s3.region": "string",
  "s3.profile": "string",
  "s3.pathStyle": "boolean",
  "s3.anonymous": "boolean",
  "s3.partSize": "size",
};
