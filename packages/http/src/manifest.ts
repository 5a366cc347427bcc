// This file imports no protocol code, so that registering the plugin does not load any.
import { definePlugin, type PluginContext, type ProtocolTraits } from "urlop/plugin";

const SETTINGS = {
  "http.auth": ["basic", "digest", "any"],
  "http.bearerToken": "string",
  "http.headers": "any",
  "http.listingLimit": "size",
  "http.redirectLogin": "any",
} as const;

/** The protocol context, with the `http.*` settings typed. */
export type HttpContext = PluginContext<typeof SETTINGS>;

const TRAITS: ProtocolTraits = {
  rangedReads: true,
  borrowsChunks: true,
  buffersPuts: true,
  putOptions: ["contentType", "ifVersion"],
};

/** The plugin for `http:` and `https:`. */
export const webPlugin = definePlugin({
  schemes: ["http", "https"],
  settings: SETTINGS,
  webUrls: true,
  lazy: {
    methods: ["operationListChildren", "operationGet", "operationPut", "operationStat"],
    traits: { ...TRAITS, impliedDirectories: true, bareListings: true },
    async load() {
      const { WebProtocol } = await import("./web/protocol.ts");
      return (context) => new WebProtocol(context);
    },
  },
});

/** The plugin for `dav:` and `davs:`. */
export const davPlugin = definePlugin({
  schemes: ["dav", "davs"],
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
    traits: { ...TRAITS, directCopy: "dav", removesTrees: true },
    async load() {
      const { DavProtocol } = await import("./dav/protocol.ts");
      return (context) => new DavProtocol(context);
    },
  },
});
