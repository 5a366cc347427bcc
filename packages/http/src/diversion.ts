import { UrlError } from "@urlop/core";
import type { HttpResponse } from "@urlop/net/http";
import { type Address, namesIn } from "./address.ts";

/** Refuses a web page of another name as the answer for a file. That is how a site asks a browser to log in. */
export function checkNotDiverted({ headers }: HttpResponse, asked: Address, reached: Address): void {
  const names = [asked, reached].map(({ path }) => namesIn(path).at(-1) ?? "");
  const isPage = /html/i.test(headers.get("content-type") ?? "");
  if (isPage && names[0] !== names[1] && !names.every((name) => /\.x?html?$/i.test(name)))
    throw new UrlError(
      "Failed",
      `it redirects to the web page ${reached.origin}${reached.path}, which may be one to log in on`,
    );
}
