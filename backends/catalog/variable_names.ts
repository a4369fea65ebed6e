// The names that variables have whatever the catalog says.
import { FwshError, Status } from "../common/errors.ts";
import { GLOBAL_GUID } from "../common/guid.ts";
import { decodeLatin1, encodeLatin1, oneLine } from "../common/text.ts";
import { USUAL_ATTRIBUTES, type Variable, type VariableId } from "../variables/store.ts";
import type { Setting, TextValue, VarStore } from "./model.ts";

/** Insyde's forms call a variable `SystemConfig` that the firmware keeps as `Setup`. This is that rule's only home. */
const IN_FORMS = "SystemConfig", IN_FIRMWARE = "Setup";
const INSYDE_GUID = "a04a27f4-df00-4d42-b552-39511302113d";

/** The other name that a variable can have. It is the same variable only if the GUIDs are equal. */
export function otherNameOf(name: string): string | undefined {
  return name === IN_FORMS ? IN_FIRMWARE : name === IN_FIRMWARE ? IN_FORMS : undefined;
}

/** The name under which forms may declare a variable of the firmware, if not under its own. */
export function otherNameInForms(name: string): string | undefined {
  return name === IN_FIRMWARE ? IN_FORMS : undefined;
}

/** What the firmware will call a variable, for when no machine can be asked. */
export function expectedNameOf(name: string, guid: VarStore["guid"] | undefined): string {
  return name === IN_FORMS && guid === INSYDE_GUID ? IN_FIRMWARE : name;
}

/** UEFI 2.10, 3.3: the global variables that hold one value, each with its size in bytes, or 0 for text. */
const STANDARD: Readonly<Record<string, [size: number, help: string]>> = {
  Timeout: [2, "The seconds that the firmware waits before it boots. With 65535 it waits for a key."],
  BootNext: [2, "The number of the boot entry that the next boot tries first. boot next sets it by label."],
  BootCurrent: [2, "The number of the boot entry that this boot took."],
  BootOptionSupport: [4, "The kinds of boot entry and hot key that the firmware supports, a bit each."],
  PlatformLang: [0, "The language of the firmware's menus, such as en-US."],
  PlatformLangCodes: [0, "The languages that the firmware's menus have."],
  Lang: [0, "The language of older firmware, such as eng."],
  LangCodes: [0, "The languages that older firmware has."],
  OsIndications: [
    8,
    "Requests to the firmware, a bit each. Bit 0 enters its menu at the next boot, as boot setup does.",
  ],
  OsIndicationsSupported: [8, "The requests that the firmware understands, a bit each."],
  HwErrRecSupport: [2, "1 if the firmware keeps records of hardware errors."],
  SecureBoot: [1, "1 if Secure Boot is on. secureboot shows the keys."],
  SetupMode: [1, "1 while no platform key is enrolled for Secure Boot."],
  AuditMode: [1, "1 if Secure Boot only logs what it would refuse."],
  DeployedMode: [1, "1 if Secure Boot's mode can be changed only in the firmware's menu."],
  VendorKeys: [1, "1 if the Secure Boot keys are still the vendor's own."],
};

let standard: Map<string, Setting> | undefined;

/** The settings that every machine may have. A name of the catalog's own comes before one of these. */
export function standardSettings(): ReadonlyMap<string, Setting> {
  return standard ??= new Map(
    Object.entries(STANDARD).map(([name, [size, help]]) => {
      const id = { name, guid: GLOBAL_GUID }, question = { prompt: name, help, path: ["Standard variables"] };
      const place = size > 0
        ? { kind: "numeric", store: { ...id, size }, offset: 0 } as const
        : { kind: "string", store: null, offset: null, text: languageText(id) } as const;
      return [name.toLowerCase(), { ...question, ...place, size, options: [], questions: [question] }];
    }),
  );
}

/** The standard setting of exactly this name, in any case. */
export function standardSetting(name: string): Setting | undefined {
  return standardSettings().get(name.toLowerCase());
}

function languageText(id: VariableId): TextValue {
  const textIn = ({ data }: Variable) => decodeLatin1(data).split("\0", 1)[0];
  return {
    id,
    textIn,
    numberOf: () => undefined,
    textOf: String,
    contentFor(word, read) {
      const attributes = read(id)?.attributes ?? USUAL_ATTRIBUTES,
        list = read({ ...id, name: `${id.name}Codes` });
      if (id.name.endsWith("Codes")) {
        throw new FwshError(`Cannot write ${id.name}: the firmware makes it`, {
          status: Status.WriteProtected,
        });
      }
      const codes = list && (textIn(list).match(id.name === "Lang" ? /.{3}/g : /[^;]+/g) ?? []);
      const shape = id.name === "Lang" ? /^[a-z]{3}$/ : /^[a-z]{2,3}(-\w{1,8}){0,4}$/i;
      const code = codes
        ? codes.find((each) => each.toLowerCase() === word.toLowerCase())
        : shape.exec(word)?.[0];
      if (code) return { ...id, attributes, data: encodeLatin1(`${code}\0`) };
      throw new FwshError(`${oneLine(word)} is not a language of this firmware`, {
        hint: codes
          ? `It has ${oneLine(codes.join(", "))}.`
          : `Give a code such as ${id.name === "Lang" ? "eng" : "en-US"}.`,
      });
    },
  };
}
