import type { Settings } from "urlop";
import type { Built } from "./built.ts";

/** A text of each kind: free text, a size or a time, a count, and a boolean. */
const SAMPLES = ["text", "2m", "3", "off"];

/** The value that a protocol is given for a setting's text. It throws if the setting or the text is refused. */
export async function resolveSetting(built: Built, name: string, text: string): Promise<unknown> {
  const { defaultRegistry, UrlOperator } = built.load("urlop");
  let value: unknown;
  const registry = defaultRegistry.createChild({ settings: { [name]: text } as Settings });
  registry.register("probe", ({ settings }) => ({
    async operationStat() {
      value = Reflect.get(settings, name);
      return { name: "", type: "directory" };
    },
  }));
  await new UrlOperator("probe://host/", { registry }).stat().finally(() => registry.close());
  return value;
}

/** Each setting, with texts that the command takes for it and the values that they become. One for code alone has none. */
export async function readSettings(
  built: Built,
  declarations: string,
  home: string,
): Promise<Record<string, Record<string, unknown>>> {
  const common = /^interface Settings \{(.*?)^\}/ms.exec(declarations)?.[1]?.match(/\w+(?=\?:)/g) ?? [];
  // No public call lists the protocols' settings. The tests do not need one.
  const kinds = built.load("urlop").defaultRegistry.settingKinds();
  const isTaken = (name: string, text: string): boolean => {
    try {
      return Boolean(built.run(["-o", `${name}=${text}`, "protocols"], home));
    } catch {
      return false;
    }
  };
  const settings: Record<string, Record<string, unknown>> = {};
  for (const name of [...common, ...Object.keys(kinds).sort()]) {
    const kind = kinds[name];
    const texts = typeof kind === "object" ? kind : [SAMPLES.find((text) => isTaken(name, text)) ?? []].flat();
    const values = await Promise.all(texts.map(async (text) => [text, await resolveSetting(built, name, text)]));
    settings[name] = Object.fromEntries(values);
  }
  return settings;
}
