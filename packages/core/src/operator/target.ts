// What an operator works on: its URL, with the login and the confinement that its options add.
import { Endpoint } from "../endpoint/endpoint.ts";
import { UrlError } from "../error.ts";
import { leadsOutside } from "../layers/confine.ts";
import type { Credentials } from "../protocol/index.ts";
import { climbOf, Location, segmentsOf } from "../url/location.ts";
import type { ParsedUrl } from "../url/parse.ts";
import { mayBeToken } from "../url/token.ts";
import type { OperatorOptions } from "./options.ts";

/** Parses an operator's URL, and applies the options `user`, `password` and `confined`. */
export function targetOf(url: string | URL, options: OperatorOptions): ParsedUrl {
  const { user, password, confined } = options;
  for (const [name, value] of Object.entries({ user, password })) {
    if (value !== undefined && typeof value !== "string")
      throw new UrlError("Parse", `the option ${name} must be text`);
  }
  const parsed = Endpoint.parse(url, options);
  const target = (user ?? password) === undefined ? parsed : withLogin(parsed, { user, password });
  return confined ? { ...target, root: target.location.path } : target;
}

/** In a nested URL it is the innermost one that logs in. */
function withLogin(url: ParsedUrl, login: Credentials): ParsedUrl {
  const { origin, path } = url.location;
  if (url.inner) {
    const inner = withLogin(url.inner, login);
    return { ...url, inner, location: new Location({ ...origin, inner: inner.location }, path) };
  }
  if (origin.scheme === "file") return url;
  const user = login.user || origin.user;
  // One user's password must not be sent under another's name.
  const password = login.password ?? (user === origin.user || origin.user === undefined ? url.password : undefined);
  // A URL with no host has nowhere to show a user.
  const hidesUser = mayBeToken(origin.scheme, { user, password }) || !origin.host;
  return { ...url, password, location: new Location({ ...origin, user, hidesUser }, path) };
}

/** The target that `cd` leads to. Under confinement, a path may not pass above the root even on its way. */
export function targetAt(url: ParsedUrl, path: string): ParsedUrl {
  const location = url.location.resolve(path);
  // Windows, and servers on it, take a backslash for a slash.
  const climb = Math.max(climbOf(path), climbOf(path.replaceAll("\\", "/")));
  if (url.root !== undefined && climb > segmentsOf(url.location.path).length - segmentsOf(url.root).length)
    throw leadsOutside(`the path ${JSON.stringify(path)}`);
  return { ...url, location, ending: path.endsWith("/") ? "slash" : undefined, mayBeGlob: false };
}
