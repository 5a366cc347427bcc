import { FILE_SYSTEM_METHODS, type ProtocolOutline } from "@urlop/core";

/** What `file:` and `mem:` support. It imports no protocol code, so that they can be registered without being loaded. */
export const localOutline: ProtocolOutline = {
  methods: [...FILE_SYSTEM_METHODS, "operationSymlink"],
  traits: () => ({ rangedReads: true, resumableWrites: true, concurrency: Number.POSITIVE_INFINITY }),
};
