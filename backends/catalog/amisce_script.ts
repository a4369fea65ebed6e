import { FwshError } from "../common/errors.ts";
import { oneLine } from "../common/text.ts";
import { AMISCE_MARK, OPTION_LINE } from "./dumps/amisce.ts";
import type { AmisceEntry, Setting } from "./model.ts";
import { isSigned } from "./values.ts";

/** A setting that an AMISCE export lists, and the value to give it. */
export interface AmisceChange {
  readonly setting: Setting & { readonly amisce: AmisceEntry };
  readonly value: bigint;
}

/** A script for `SCEWIN_64 /i /s FILE`: each question's exported block with the new value, as AMISCE writes it. */
export function encodeAmisceScript(name: string, changes: readonly AmisceChange[]): Uint8Array {
  const [checksum, another] = new Set(changes.map(({ setting }) => setting.amisce.checksum));
  if (another !== undefined) {
    throw new FwshError("These settings come from AMISCE exports of different BIOSes", {
      hint: "Open only the export of the machine to be changed.",
    });
  }
  const lines = [`// Script File Name : ${oneLine(name)}`, AMISCE_MARK];
  if (checksum) lines.push(`HIICrc32= ${checksum}`);
  for (const change of changes) lines.push("", ...blockOf(change));
  return encodeWindows1252([...lines, "", ""].join("\r\n"));
}

function blockOf({ setting, value }: AmisceChange): string[] {
  let isSet = false;
  // A line of the help, which comes before the token, can look like an option.
  const token = setting.amisce.lines.findIndex((line) => /^\s*Token\s*=/i.test(line));
  const lines = setting.amisce.lines.map((line, index) => {
    if (index < token) return line;
    const option = OPTION_LINE.exec(line);
    if (option) {
      const isChosen = !isSet && BigInt(`0x${option[4]}`) === value;
      isSet ||= isChosen;
      return option[1] + (isChosen ? "*" : "") + option[3];
    }
    return line.replace(/^(\s*Value\s*=\s*)(<[-+]?\d+>|[0-9a-f]+\b)/i, (_, start: string, old: string) => {
      isSet = true;
      if (old[0] !== "<") {
        return start + value.toString(16).toUpperCase().padStart(old[0] === "0" ? old.length : 1, "0");
      }
      const hasSign = old[1] === "-" || isSigned(setting);
      return `${start}<${hasSign ? BigInt.asIntN(8 * setting.size, value) : value}>`;
    });
  });
  if (isSet) return lines;
  throw new FwshError(
    `AMISCE cannot set ${oneLine(setting.prompt)} to ${value}: its export has no such option`,
    {
      hint: "Choose one of the export's options, or use save for a UEFI Shell script.",
    },
  );
}

/** AMISCE reads single bytes. It finds a question by its token, so a lost character in a prompt harms nothing. */
function encodeWindows1252(text: string): Uint8Array {
  const characters = new TextDecoder("windows-1252").decode(
    Uint8Array.from({ length: 256 }, (_, byte) => byte),
  );
  return Uint8Array.from(
    text,
    (character) => characters.indexOf(characters.includes(character) ? character : "?"),
  );
}
