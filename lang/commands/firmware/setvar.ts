import { concatBytes, fromHexPairs, toHexPairs, unsignedBytes } from "../../../backends/common/bytes.ts";
import { Status } from "../../../backends/common/errors.ts";
import { GLOBAL_GUID, parseGuid } from "../../../backends/common/guid.ts";
import { encodeLatin1, encodeUtf16 } from "../../../backends/common/text.ts";
import { joinNodes } from "../../../backends/variables/standard/device_path.ts";
import { Attribute, type VariableId } from "../../../backends/variables/store.ts";
import { defineCommand } from "../../runtime/command.ts";
import type { Arguments } from "../../runtime/command_facts.ts";
import type { Shell } from "../../runtime/shell.ts";
import { complain, complainOfCount, hexDigits, invalidArgument, say } from "../../runtime/shell_messages.ts";
import { setVariable, VISIBLE } from "./set_variable.ts";

const ATTRIBUTE_FLAGS = { "-nv": Attribute.NonVolatile, "-bs": Attribute.BootService, "-rt": VISIBLE };

export const GUID_FLAG = { summary: "The variable's GUID; the global one if left out.", value: "GUID" };

export const setvar = defineCommand({
  name: "setvar",
  group: "variables",
  usage: "setvar NAME [-guid GUID] [-nv] [-bs] [-rt] [=DATA]...",
  summary: "Shows, replaces, creates or deletes a whole firmware variable.",
  help:
    "DATA is 0x and a little-endian number as wide as its digits, H and hex pairs, S and ASCII text, L and " +
    "UTF-16 text, or P and a device path. Without a letter it is hex pairs if it can be, else ASCII. " +
    "Several are joined, and a bare = deletes the variable.\n\n" +
    "A new variable needs -bs or -rt; an existing one keeps its attributes. " +
    "To change part of a variable, use an operation such as Setup:0x10=1.",
  flags: {
    "-guid": GUID_FLAG,
    "-nv": { summary: "Makes a new variable outlast a reboot." },
    "-bs": { summary: "Makes a new variable visible before the system boots." },
    "-rt": { summary: "Makes a new variable visible to the operating system too." },
  },
  complete: "variables",
  transpile: "keep",
  async run(shell, args) {
    const repeated = args.all.findLast((word, index) =>
      word.startsWith("-") && args.all.indexOf(word) < index
    );
    if (repeated) return complain(shell, `setvar: Duplicate flag - '${repeated}'`);
    if (complainOfCount(shell, "setvar", args, { least: 1 })) return Status.InvalidParameter;
    const [name, ...words] = args.words;
    const guid = args.has("-guid") ? parseGuid(args.value("-guid") ?? "") : GLOBAL_GUID;
    // The real shell goes on under whatever its stack holds. Nothing can rely on that, so nothing is written.
    if (!guid) return invalidArgument(shell, "setvar", args.value("-guid"));
    const id = { name, guid };
    if (words.length === 0) return show(shell, id);
    const data = await joinData(shell, words);
    const attributes = shell.stage.read(id)?.attributes ?? flaggedAttributes(args);
    if (!data || setVariable(shell, { ...id, attributes, data })) return unable(shell, "set", id);
  },
});

function show(shell: Shell, id: VariableId): number {
  const data = shell.stage.read(id)?.data;
  if (!data) return unable(shell, "get", id);
  say(shell, `${id.guid.toUpperCase()} - ${id.name} - ${hexDigits(data.length, 4)} Bytes`);
  say(shell, `${toHexPairs(data, " ")} `);
  return Status.Success;
}

function unable(shell: Shell, action: string, { name, guid }: VariableId): number {
  return complain(
    shell,
    `setvar: Unable to ${action} - ${guid.toUpperCase()} - ${name}`,
    Status.AccessDenied,
  );
}

function flaggedAttributes(args: Arguments): number {
  return Object.entries(ATTRIBUTE_FLAGS).reduce((bits, [flag, bit]) => args.has(flag) ? bits | bit : bits, 0);
}

/** Undefined after a complaint. */
async function joinData(shell: Shell, words: string[]): Promise<Uint8Array | undefined> {
  const parts: Uint8Array[] = [];
  for (const word of words) {
    const part = word.startsWith("=") ? await parseData(word.slice(1)) : undefined;
    if (!part) return void invalidArgument(shell, "setvar", word.replace(/^=/, ""));
    parts.push(part);
  }
  return concatBytes(parts);
}

async function parseData(text: string): Promise<Uint8Array | undefined> {
  if (/^0x/i.test(text)) {
    const digits = text.slice(2);
    if (!/^[0-9a-f]{0,16}$/i.test(digits)) return undefined;
    return unsignedBytes(BigInt(`0x0${digits}`), [0, 1, 2, 4, 8].find((size) => 2 * size >= digits.length)!);
  }
  if (text.startsWith("H")) return fromHexPairs(text.slice(1));
  if (text.startsWith("S")) return encodeLatin1(text.slice(1));
  if (text.startsWith("L")) return encodeUtf16(text.slice(1));
  if (/^(P|--)/.test(text)) {
    const { parseDevicePath } = await import("../../../backends/variables/standard/device_path_text.ts");
    return joinNodes(parseDevicePath(text.replace(/^(P|--)/, "")));
  }
  return fromHexPairs(text) ?? encodeLatin1(text);
}
