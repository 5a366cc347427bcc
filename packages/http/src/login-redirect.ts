import type { HttpResponse } from "urlop/net";
import { UrlError, type UrlErrorCode } from "urlop/plugin";
import { type Address, displayUrl } from "./address.ts";
import { isEncoded } from "./encoding.ts";
import { firstBytes } from "./first-bytes.ts";
import { endsInLogin, fileExtensionOf, leadsToLogin, nameOf } from "./login-address.ts";
import type { FinalResponse, RequestControls, Session } from "./session.ts";

const HTML_START = /<(!doctype\s+html|html|head|body|meta|title|script|form|div|h1)[\s>]/i;

/** Whether a response is labelled as a web page. */
export const isHtml = ({ headers }: HttpResponse): boolean => /html/i.test(headers.get("content-type") ?? "");

/** The error for a redirect to a page. */
export function redirectedToPage(page: Address, code: UrlErrorCode = "Failed"): UrlError {
  return new UrlError(code, `it redirects to the web page ${displayUrl(page)}, which may be one to log in on`);
}

/** Throws if an upload, or the download of a file in a tree, was redirected to an HTML page with another name. */
export function assertNotRedirectedToPage(response: HttpResponse, requested: Address, reached: Address): void {
  const names = [requested, reached].map(nameOf);
  const isOtherName = names[0] !== names[1] && !names.every((name) => /\.x?html?$/i.test(name));
  if (isHtml(response) && (isOtherName || leadsToLogin(requested, reached))) throw redirectedToPage(reached);
}

/** Whether redirects led to a login page, or to HTML in place of a file whose extension is not a web page's. */
export async function isLoginPage(session: Session, controls: RequestControls, final: FinalResponse): Promise<boolean> {
  const { response, address, redirects, start: requested } = final;
  if (redirects.length === 0 || /^\s*attachment/i.test(response.headers.get("content-disposition") ?? "")) return false;
  if (!response.isOk && response.status !== 403) return false;
  if (endsInLogin(address) && !endsInLogin(requested)) return true;
  if (!isHtml(response)) return false;
  // Single sign-on passes through a login URL, and returns to the file if the user is already signed in.
  const passed = nameOf(address) === nameOf(requested) ? [address] : redirects;
  if (passed.some((each) => leadsToLogin(requested, each))) return true;
  const extension = fileExtensionOf(requested);
  const isDirectory = address.path.endsWith("/") && nameOf(address) === nameOf(requested);
  if (!extension || isDirectory || !response.isOk) return false;
  return !(await isMislabelledFile(session, controls, final, extension));
}

/** PHP and some CDNs label everything as HTML, so the first bytes of the body decide. */
async function isMislabelledFile(
  session: Session,
  controls: RequestControls,
  final: FinalResponse,
  extension: string,
): Promise<boolean> {
  const { response, address } = final;
  const start = await firstBytes(session, controls, final);
  if (HTML_START.test(start.toString("latin1"))) return false;
  const isBinary = !isEncoded(response) && start.some((byte) => byte < 9);
  return isBinary || fileExtensionOf(address) === extension;
}
