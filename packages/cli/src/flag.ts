import { Option } from "commander";

/** What a flag sets in the library, where that is not the option of the flag's own name. */
export interface Meaning {
  option?: string;
  setting?: string;
}

/** A flag that knows its name in the library, so that a library message which names that can show the flag instead. */
export class Flag extends Option {
  readonly meaning: Meaning;

  constructor(flags: string, description: string, meaning: Meaning) {
    super(flags, description);
    this.meaning = meaning;
  }
}

/** Whether a flag sets the library's option `name`. `--no-clobber` sets `noClobber`, and `--inplace` sets `inPlace`. */
export function setsOption(flag: Option, name: string): boolean {
  if (flag instanceof Flag) return flag.meaning.option === name;
  return flag.long?.replaceAll("-", "") === name.toLowerCase();
}

/** Whether a flag sets the setting `name`. */
export function setsSetting(flag: Option, name: string): boolean {
  return flag instanceof Flag && flag.meaning.setting === name;
}
