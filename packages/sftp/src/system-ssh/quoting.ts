import { settingError } from "urlop/plugin";

/** Quotes each word for `/bin/sh`, and joins them to a command. */
export function shellLine(...words: string[]): string {
  return words.map((word) => `'${word.replaceAll("'", "'\\''")}'`).join(" ");
}

/** Quotes one argument of a line in an ssh config. */
export function configWord(word: string): string {
  if (/\p{Cc}/u.test(word))
    throw settingError(`the system's ssh cannot be given ${JSON.stringify(word)}, which holds a control character`);
  return /^[\w+^*@/.,:%-]+$/.test(word) ? word : `"${word.replace(/["\\]/g, "\\$&")}"`;
}

/** Keeps ssh from filling `%` tokens in text that is already complete. */
export function withoutTokens(text: string): string {
  return text.replaceAll("%", "%%");
}

/** Quotes a path for an option in which ssh fills tokens and variables. */
export function configPath(path: string): string {
  // ssh has no escape for a variable.
  if (path.includes("${")) throw settingError(`the system's ssh would take a part of ${path} for a variable`);
  return configWord(withoutTokens(path));
}
