import type { NetworkProtocol, ProtocolTraits } from "@urlop/core";

export type MethodName = Exclude<keyof NetworkProtocol, "traits">;
export type TraitName = keyof ProtocolTraits;

/** The groups that the interface is presented in, and that the kit reports by. */
export type Capability =
  | "Core"
  | "Connection"
  | "Inspection"
  | "Tree"
  | "Attributes"
  | "Links"
  | "Ranges"
  | "Uploads"
  | "Signed URLs"
  | "Direct copy";

/** Every method of the interface. One that is added there does not compile until it is here, and then needs a rule. */
export const METHODS: Record<MethodName, Capability> = {
  operationListChildren: "Core",
  operationGet: "Core",
  operationPut: "Core",
  connect: "Connection",
  close: "Connection",
  ref: "Connection",
  unref: "Connection",
  operationStat: "Inspection",
  operationTimes: "Inspection",
  operationChecksum: "Inspection",
  operationMkDir: "Tree",
  operationRemove: "Tree",
  operationRename: "Tree",
  operationSetAttributes: "Attributes",
  operationSymlink: "Links",
  operationRealPath: "Links",
  operationSignedUrl: "Signed URLs",
  operationOffer: "Direct copy",
  operationAccept: "Direct copy",
};

/** The values that a trait may have. */
interface ValueType {
  description: string;
  accepts(value: unknown): boolean;
}

interface Trait {
  capability: Capability;
  type: ValueType;
  /** The methods that it makes a promise about. Of those in an inner array, one is enough. */
  needs: (MethodName | MethodName[])[];
}

const BOOLEAN: ValueType = { description: "true or false", accepts: (value) => typeof value === "boolean" };
const FUNCTION: ValueType = { description: "a function", accepts: (value) => typeof value === "function" };
const NAME: ValueType = { description: "a name", accepts: (value) => typeof value === "string" && value !== "" };
const COUNT: ValueType = {
  description: "a whole number from 1, or Infinity",
  accepts: (value) => typeof value === "number" && value >= 1 && Math.floor(value) === value,
};
const DURATION: ValueType = {
  description: "a number of milliseconds",
  accepts: (value) => Number.isFinite(value) && (value as number) >= 0,
};
const PUT_FIELDS: ValueType = {
  description: "an array of append, contentType, metadata, ifVersion or exclusive",
  accepts: (value) =>
    Array.isArray(value) && value.every((name) => /^(append|contentType|metadata|ifVersion|exclusive)$/.test(name)),
};

/** Every trait of the interface. One that is added there does not compile until it is here, and then needs a rule. */
export const TRAITS: Record<TraitName, Trait> = {
  concurrency: { capability: "Connection", type: COUNT, needs: [] },
  local: { capability: "Connection", type: BOOLEAN, needs: [] },
  immediate: { capability: "Connection", type: BOOLEAN, needs: [] },
  bareListings: { capability: "Inspection", type: BOOLEAN, needs: ["operationListChildren", "operationStat"] },
  inexactSizes: { capability: "Inspection", type: BOOLEAN, needs: [] },
  impliedDirectories: { capability: "Tree", type: BOOLEAN, needs: [] },
  removesTrees: {
    capability: "Tree",
    type: BOOLEAN,
    needs: ["operationListChildren", ["operationRemove", "operationRename"]],
  },
  timePrecision: { capability: "Attributes", type: DURATION, needs: [] },
  rangedReads: { capability: "Ranges", type: BOOLEAN, needs: ["operationGet"] },
  resumableWrites: { capability: "Ranges", type: BOOLEAN, needs: ["operationPut"] },
  soundBytes: { capability: "Ranges", type: FUNCTION, needs: ["operationPut"] },
  scatteredWrites: { capability: "Ranges", type: BOOLEAN, needs: ["operationPut"] },
  atomicPuts: { capability: "Uploads", type: BOOLEAN, needs: ["operationPut"] },
  borrowsChunks: { capability: "Uploads", type: BOOLEAN, needs: ["operationPut"] },
  buffersPuts: { capability: "Uploads", type: BOOLEAN, needs: ["operationPut"] },
  putOptions: { capability: "Uploads", type: PUT_FIELDS, needs: ["operationPut"] },
  directCopy: { capability: "Direct copy", type: NAME, needs: [["operationOffer", "operationAccept"]] },
};

/** Whether a protocol has a method, or claims a trait. */
export function hasMember(protocol: NetworkProtocol, name: MethodName | TraitName): boolean {
  return name in METHODS
    ? typeof protocol[name as MethodName] === "function"
    : Boolean(protocol.traits?.[name as TraitName]);
}
