// It imports no protocol code, so that the schemes can be registered without being loaded.
import type { ProtocolOutline, ProtocolTraits, SettingKinds } from "@urlop/core";
import { netSettings } from "@urlop/net/outline";

const TRAITS: ProtocolTraits = { rangedReads: true, borrowsChunks: true, buffersPuts: true };

/** What `http:` and `https:` support. */
export const webOutline: ProtocolOutline = {
  methods: ["operationListChildren", "operationGet", "operationPut", "operationStat"],
  traits: () => ({ ...TRAITS, impliedDirectories: true, bareListings: true }),
};

/** What `dav:` and `davs:` support. */
export const davOutline: ProtocolOutline = {
  methods: [
    ...webOutline.methods,
    "operationMkDir",
    "operationRemove",
    "operationRename",
    "operationOffer",
    "operationAccept",
  ],
  traits: () => ({ ...TRAITS, directCopy: "dav" }),
};

/** The settings that all four take. */
export const httpSettings: SettingKinds = {
  ...netSettings,
  "http.auth": ["basic", "digest", "any"],
  "http.bearerToken": "string",
  "http.headers": "any",
  "http.listingLimit": "size",
};
