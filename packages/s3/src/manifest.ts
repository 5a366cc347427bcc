// This file imports no protocol code, so that registering the plugin does not load any.
import { definePlugin, type PluginContext } from "urlop/plugin";

const SETTINGS = {
  "s3.endpoint": "string",
  "s3.region": "string",
  "s3.profile": "string",
  "s3.pathStyle": "boolean",
  "s3.anonymous": "boolean",
  "s3.partSize": "size",
} as const;

/** The protocol context, with the `s3.*` settings typed. */
export type S3Context = PluginContext<typeof SETTINGS>;

/** The plugin for `s3:`. */
export const s3Plugin = definePlugin({
  schemes: ["s3"],
  settings: SETTINGS,
  lazy: {
    methods: [
      "operationListChildren",
      "operationGet",
      "operationPut",
      "operationStat",
      "operationMkDir",
      "operationRemove",
      "operationRename",
      "operationOffer",
      "operationAccept",
    ],
    traits: {
      rangedReads: true,
      borrowsChunks: true,
      atomicPuts: true,
      buffersPuts: true,
      putOptions: ["contentType"],
      impliedDirectories: true,
      directCopy: "s3",
    },
    load: async () => (await import("./protocol.ts")).loadS3Protocol(),
  },
});
