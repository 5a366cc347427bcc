import { argumentsOf, type Line, lineError } from "./syntax.ts";
import { servicePort } from "./system.ts";

const words = (text: string): string[] => text.trim().split(/\s+/);

/** Older names that OpenSSH still takes. */
const ALIASES = new Map([
  ["challengeresponseauthentication", "kbdinteractiveauthentication"],
  ["dsaauthentication", "pubkeyauthentication"],
  ["hostbasedkeytypes", "hostbasedacceptedalgorithms"],
  ["identityfile2", "identityfile"],
  ["keepalive", "tcpkeepalive"],
  ["protocolkeepalives", "serveraliveinterval"],
  ["pubkeyacceptedkeytypes", "pubkeyacceptedalgorithms"],
  ["rsaminsize", "requiredrsasize"],
  ["setuptimeout", "connecttimeout"],
  ["skeyauthentication", "kbdinteractiveauthentication"],
  ["smartcarddevice", "pkcs11provider"],
  ["tisauthentication", "kbdinteractiveauthentication"],
]);

/** Keywords that OpenSSH accepts and no longer acts on. */
export const OBSOLETE: ReadonlySet<string> = new Set(
  words(`afstokenpassing cipher compressionlevel fallbacktorsh globalknownhostsfile2 kerberosauthentication kerberostgtpassing
    protocol rhostsauthentication rhostsrsaauthentication rsaauthentication useblacklistedkeys useprivilegedport
    userknownhostsfile2 useroaming usersh`),
);

/** Keywords with no bearing on the route, the trust or the login. Some are Apple's or HPN-SSH's. */
export const INCIDENTAL: ReadonlySet<string> = new Set(
  words(`addkeystoagent applemultipath channeltimeout clearallforwardings compression connectionattempts connecttimeout
    controlmaster controlpath controlpersist dynamicforward enableescapecommandline enablesshkeysign escapechar
    exitonforwardfailure fingerprinthash forkafterauthentication forwardagent forwardx11 forwardx11timeout forwardx11trusted
    gatewayports hpnbuffersize hpndisabled ipqos localcommand localforward loglevel logverbose noneenabled nonemacenabled
    noneswitch obscurekeystroketiming permitlocalcommand permitremoteopen rekeylimit remotecommand remoteforward requesttty
    sendenv serveralivecountmax serveraliveinterval sessiontype setenv stdinnull streamlocalbindmask streamlocalbindunlink
    syslogfacility tcpkeepalive tcprcvbuf tcprcvbufpoll tunnel tunneldevice updatehostkeys usekeychain versionaddendum
    visualhostkey warnweakcrypto xauthlocation`),
);

/** Keywords whose value is the rest of the line, for a shell. */
export const COMMANDS: ReadonlySet<string> = new Set(
  words("knownhostscommand localcommand proxycommand remotecommand"),
);

/** Keywords whose lines add up. For any other, the first line wins. */
export const REPEATABLE: ReadonlySet<string> = new Set(
  words("certificatefile dynamicforward identityfile localforward remoteforward sendenv"),
);

/** Keywords that take `yes`, `no`, and perhaps other words. */
const CHOICES = new Map<string, string[]>([
  ...words(`batchmode canonicalizefallbacklocal checkhostip gssapiauthentication gssapidelegatecredentials gssapikeyexchange
    gssapirenewalforcesrekey gssapitrustdns hashknownhosts hostbasedauthentication identitiesonly kbdinteractiveauthentication
    nohostauthenticationforlocalhost passwordauthentication proxyusefdpass`).map((keyword): [string, string[]] => [
    keyword,
    [],
  ]),
  ["canonicalizehostname", ["always"]],
  ["pubkeyauthentication", ["unbound", "host-bound"]],
  ["stricthostkeychecking", ["ask", "accept-new", "off"]],
  ["verifyhostkeydns", ["ask"]],
]);

const NUMBERS = new Set(words("canonicalizemaxdots numberofpasswordprompts requiredrsasize"));

const LISTS = new Set(
  words("canonicaldomains canonicalizepermittedcnames globalknownhostsfile revokedhostkeys userknownhostsfile"),
);

/** Keywords that take one argument, where a space in it is forgiven the quotes that OpenSSH asks for. */
const TEXTS = new Set(words("certificatefile identityagent identityfile proxyjump refuseconnection user"));

const SINGLE_WORDS = new Set(
  words(`addressfamily bindaddress bindinterface casignaturealgorithms ciphers gssapiclientidentity gssapikexalgorithms
    gssapiserveridentity hostbasedacceptedalgorithms hostkeyalgorithms hostkeyalias hostname ignoreunknown
    kbdinteractivedevices kexalgorithms macs pkcs11provider port preferredauthentications pubkeyacceptedalgorithms
    securitykeyprovider tag`),
);

/** Today's name for a keyword. */
export function currentName(keyword: string): string {
  return ALIASES.get(keyword) ?? keyword;
}

/** Whether some OpenSSH knows a keyword, given by today's name. */
export function isKnown(keyword: string): boolean {
  return [OBSOLETE, INCIDENTAL, COMMANDS, CHOICES, NUMBERS, LISTS, TEXTS, SINGLE_WORDS].some((kind) =>
    kind.has(keyword),
  );
}

/** A line's value, checked. A choice is in lower case, with `yes` and `no` for their synonyms. */
export function checkedValue(keyword: string, line: Line): string[] {
  const values = COMMANDS.has(keyword) ? [line.rest.replace(/^[\s=]+/, "")] : argumentsOf(line);
  if (INCIDENTAL.has(keyword) || !isKnown(keyword)) return values;
  const [value] = values;
  if (!value || values.includes("")) throw lineError(line, `${line.keyword} needs a value`);
  if (TEXTS.has(keyword)) return [values.join(" ")];
  if (LISTS.has(keyword)) {
    if (values.length > 1 && values.some(isNone)) throw lineError(line, "none must stand alone");
    return isNone(value) ? ["none"] : values;
  }
  if (values.length > 1) throw lineError(line, `${line.keyword} takes one value`);
  if (NUMBERS.has(keyword) && !/^\+?\d+$/.test(value)) throw lineError(line, `${line.keyword} must be a number`);
  if (keyword === "port") return [`${portIn(value, line)}`];
  const others = CHOICES.get(keyword);
  return others ? [choiceIn(value, others, line)] : values;
}

/** Whether a value is the word that turns an option off. */
export function isNone(value: string | undefined): boolean {
  return value?.toLowerCase() === "none";
}

function portIn(value: string, line: Line): number {
  const port = /^\+?\d+$/.test(value) ? Number(value) : servicePort(value);
  if (!port || port > 65535) throw lineError(line, "Port must be a number from 1 to 65535");
  return port;
}

function choiceIn(value: string, others: string[], line: Line): string {
  const choice = value.toLowerCase();
  if (!["yes", "true", "no", "false", ...others].includes(choice))
    throw lineError(line, `${line.keyword} must be one of ${["yes", "no", ...others].join(", ")}`);
  return choice.replace("true", "yes").replace(/false|off/, "no");
}
