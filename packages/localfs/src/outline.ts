// It imports no protocol code, so that the two schemes can be registered without being loaded.
import { FILE_SYSTEM_METHODS, type ProtocolOutline, type ProtocolTraits, type SettingKinds } from "@urlop/core";

const TRAITS: ProtocolTraits = {
  rangedReads: true,
  resumableWrites: true,
  borrowsChunks: true,
  concurrency: Number.POSITIVE_INFINITY,
};

/** What `mem:` supports. */
export const memOutline: ProtocolOutline = {
  methods: [...FILE_SYSTEM_METHODS, "operationSymlink"],
  traits: () => ({ ...TRAITS, immediate: true }),
};

/** What `file:` supports. Windows gives a copy its full size before its bytes, so a crash there could not be resumed. */
export const fileOutline: ProtocolOutline = {
  methods: [...memOutline.methods, "operationOffer", "operationAccept"],
  traits: () => ({ ...TRAITS, scatteredWrites: true, directCopy: process.platform === "win32" ? undefined : "kernel" }),
};

/** The settings that `file:` takes. */
export const fileSettings: SettingKinds = { "file.blocking": "boolean" };
