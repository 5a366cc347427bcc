import { demand } from "../demand.ts";
import type { Rule } from "../rule.ts";

/** The rules for signed URLs. The kit does not fetch one, since it could lead anywhere. */
export const signedUrlRules: Rule[] = [
  {
    says: "a signed URL is a whole URL, for one file and one method",
    needs: ["operationSignedUrl"],
    async check(test) {
      const urls = [
        await test.operator.signedUrl(test.path("a")),
        await test.operator.signedUrl(test.path("b")),
        await test.operator.signedUrl(test.path("a"), { method: "PUT" }),
      ];
      // The URLs are secrets, so no message shows one.
      demand(
        urls.every((url) => URL.canParse(url)),
        "a signed URL is not a whole URL",
      );
      demand(new Set(urls).size === urls.length, "two files, or two methods, were given the same signed URL");
    },
  },
];
