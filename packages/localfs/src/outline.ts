import type { ProtocolOutline } from "@urlop/core";

/** What `file:` and `mem:` support. It imports no code, so that they can be registered without being loaded. */
export const localOutline: ProtocolOutline = {
  methods: [
    "operationListChildren",
    "operationGet",
    "operationPut",
    "operationMkDir",
    "operationRemove",
    "operationRename",
    "operationStat",
    "operationSetAttributes",
    "operationSymlink",
    "operationRealPath",
  ],
  traits: () => ({ rangedReads: true, resumableWrites: true, concurrency: Number.POSITIVE_INFINITY }),
};
