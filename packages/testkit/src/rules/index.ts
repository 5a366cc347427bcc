import type { Capability } from "../members.ts";
import type { Rule } from "../rule.ts";
import { attributeRules } from "./attributes.ts";
import { conductRules } from "./conduct.ts";
import { connectionRules } from "./connection.ts";
import { contentRules } from "./contents.ts";
import { declarationRules } from "./declaration.ts";
import { directCopyRules } from "./direct-copy.ts";
import { inspectionRules } from "./inspection.ts";
import { linkRules } from "./links.ts";
import { nameRules } from "./names.ts";
import { putOptionRules } from "./put-options.ts";
import { rangeRules } from "./ranges.ts";
import { renameRules } from "./rename.ts";
import { signedUrlRules } from "./signed-urls.ts";
import { treeRules } from "./tree.ts";
import { uploadRules } from "./uploads.ts";

export { STANDING_RULES } from "./connection.ts";

/** Every rule, in the order of the report. */
export const RULES: Record<Capability, readonly Rule[]> = {
  Core: [...declarationRules, ...contentRules, ...nameRules, ...conductRules],
  Connection: connectionRules,
  Inspection: inspectionRules,
  Tree: [...treeRules, ...renameRules],
  Attributes: attributeRules,
  Links: linkRules,
  Ranges: rangeRules,
  Uploads: [...uploadRules, ...putOptionRules],
  "Signed URLs": signedUrlRules,
  "Direct copy": directCopyRules,
};
