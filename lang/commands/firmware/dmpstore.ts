import { hex, toHexPairs } from "../../../backends/common/bytes.ts";
import { FwshError, Status } from "../../../backends/common/errors.ts";
import { GLOBAL_GUID, parseGuid } from "../../../backends/common/guid.ts";
import { Attribute, type Variable, type VariableId } from "../../../backends/variables/store.ts";
import { matchesPattern } from "../../../backends/volume/paths.ts";
import { defineCommand } from "../../runtime/command.ts";
import type { Arguments } from "../../runtime/command_facts.ts";
import type { Shell } from "../../runtime/shell.ts";
import {
  cannotOpen,
  complain,
  complainOfCount,
  flagsConflict,
  invalidArgument,
  missingValue,
  say,
  SFO_FLAG,
  sfoRow,
  statusText,
} from "../../runtime/shell_messages.ts";
import { hasBug } from "../../syntax/shell_bugs.ts";
import { createFile, fillFile, isFolder, readFile } from "../files/open.ts";
import { printHexDump } from "./hex_dump.ts";
import { setVariable } from "./set_variable.ts";
import { GUID_FLAG } from "./setvar.ts";

/** The variables' GUIDs that the real shell shows by name. */
const GUID_NAMES = new Map([
  [GLOBAL_GUID, "EFIGlobalVariable"],
  ["59324945-ec44-4c0d-b1cd-9db139df070c", "iSCSIInitiatorName"],
]);

/** The real shell prints at most this much at once, line break included. */
const PRINT_BUFFER_CHARACTERS = 7999;

/** Which variables a command line means. A missing part matches all. */
interface Selection {
  readonly pattern: string | undefined;
  readonly guid: string | undefined;
  readonly sfo: boolean;
}

export const dmpstore = defineCommand({
  name: "dmpstore",
  group: "variables",
  usage:
    "dmpstore [NAME] [-guid GUID | -all] [-d] [-sfo]\ndmpstore [NAME] [-guid GUID | -all] -s FILE | -l FILE",
  summary: "Shows, saves, loads or deletes whole firmware variables.",
  help:
    "NAME may hold wildcards, and ignores case. Without it every variable of the GUID is meant, for -d too. " +
    "Without -guid or -all only the global GUID is meant, so -l then skips every vendor's variable.",
  flags: {
    "-guid": GUID_FLAG,
    "-all": { summary: "Takes every GUID." },
    "-d": { summary: "Deletes the variables." },
    "-s": { summary: "Saves the variables to a file.", value: "FILE" },
    "-l": { summary: "Loads the variables from a file.", value: "FILE" },
    "-sfo": SFO_FLAG,
  },
  complete: (_shell, words) => /^-[sl]$/i.test(words.at(-1) ?? "") ? "files" : "variables",
  transpile: "keep",
  run(shell, args) {
    const refusal = complainOfCount(shell, "dmpstore", args, { most: 1 }) || refuseFlags(shell, args);
    if (refusal) return refusal;
    const guid = args.has("-all") ? undefined : parseGuid(args.value("-guid") ?? GLOBAL_GUID);
    if (!guid && !args.has("-all")) return invalidArgument(shell, "dmpstore", args.value("-guid"));
    const selection = { pattern: args.words[0], guid, sfo: args.has("-sfo") };
    const fileFlag = ["-s", "-l"].find((flag) => args.has(flag));
    if (fileFlag) {
      const file = args.value(fileFlag);
      if (file === undefined) return missingValue(shell, "dmpstore", fileFlag);
      if (isFolder(shell, file)) return complain(shell, `dmpstore: The file '${file}' is a directory.`);
      return (fileFlag === "-s" ? save : load)(shell, selection, file);
    }
    if (selection.sfo) say(shell, sfoRow("ShellCommand", "dmpstore"));
    const variables = selected(shell, selection);
    if (variables.length === 0) return reportNone(shell, selection);
    return (args.has("-d") ? remove : selection.sfo ? printRows : display)(shell, variables, selection);
  },
});

function refuseFlags(shell: Shell, args: Arguments): number {
  if (args.has("-all") && args.has("-guid")) return flagsConflict(shell, "dmpstore", "-all", "-guid");
  if (args.has("-l") && args.has("-s")) return flagsConflict(shell, "dmpstore", "-l", "-s");
  const other = (args.has("-l") || args.has("-s")) && ["-d", "-sfo"].find((flag) => args.has(flag));
  return other ? flagsConflict(shell, "dmpstore", "-l or -s", other) : Status.Success;
}

function isSelected(id: VariableId, { pattern, guid }: Selection): boolean {
  return (!guid || id.guid === guid) && (pattern === undefined || matchesPattern(id.name, pattern));
}

/** In the real shell's order: non-volatile before volatile, and the latest written first. */
function selected(shell: Shell, selection: Selection): Variable[] {
  const lasts = ({ attributes }: Variable) => attributes & Attribute.NonVolatile;
  return shell.stage.list().filter((id) => isSelected(id, selection)).flatMap((id) =>
    shell.stage.read(id) ?? []
  )
    .reverse().sort((a, b) => lasts(b) - lasts(a));
}

function reportNone(shell: Shell, { pattern, guid, sfo }: Selection): number {
  const shownGuid = guid?.toUpperCase();
  if (sfo && (pattern === undefined || !guid)) {
    return complain(shell, emptyRow(pattern, shownGuid), Status.NotFound);
  }
  const terms = [shownGuid && ` Guid ${shownGuid}`, pattern !== undefined && ` Name ${pattern}`].filter(
    Boolean,
  );
  return complain(shell, `dmpstore: No matching variables found.${terms.join(",")}`, Status.NotFound);
}

/** A line break in a name must not start a line that looks like one of ours. */
function unbroken(name: string): string {
  return name.replace(/[\r\n]/g, " ");
}

function emptyRow(name = "", guid = ""): string {
  return sfoRow("VariableInfo", name, guid, "", "", "");
}

function heading({ name, guid, attributes, data }: Variable, guidName = guid.toUpperCase()): string {
  const marks = [
    attributes & Attribute.NonVolatile && "NV",
    attributes & Attribute.Runtime ? "RT+BS" : attributes & Attribute.BootService && "BS",
    attributes & Attribute.HardwareError && "HR",
    attributes & Attribute.Authenticated && "AW",
    attributes & Attribute.TimeAuthenticated && "AT",
  ].filter(Boolean);
  return `Variable ${marks.join("+") || "Invalid"} '${guidName}:${unbroken(name)}' DataSize = ${
    hex(data.length)
  }`;
}

function display(shell: Shell, variables: Variable[]): number {
  for (const variable of variables) {
    say(shell, heading(variable, GUID_NAMES.get(variable.guid)));
    printHexDump(shell, variable.data);
  }
  const hasUnnamed = variables.some(({ guid }) => !GUID_NAMES.has(guid));
  return hasUnnamed && hasBug(shell, "dmpstore-status") ? Status.NotReady : Status.Success;
}

function printRows(shell: Shell, variables: Variable[]): void {
  for (const { name, guid, attributes, data } of variables) {
    const row = sfoRow(
      "VariableInfo",
      unbroken(name),
      guid.toUpperCase(),
      hex(attributes, 1),
      hex(data.length, 1),
      toHexPairs(data),
    );
    const isCut = row.length + 2 > PRINT_BUFFER_CHARACTERS && hasBug(shell, "long-line");
    if (isCut) shell.print(row.slice(0, PRINT_BUFFER_CHARACTERS));
    else say(shell, row);
  }
}

function remove(shell: Shell, variables: Variable[], { sfo }: Selection): void {
  for (const variable of variables) {
    const status = setVariable(shell, { ...variable, data: new Uint8Array() });
    const guid = variable.guid.toUpperCase();
    if (!sfo) say(shell, `Delete variable '${guid}:${unbroken(variable.name)}': ${statusText(status)}`);
    else if (!status) say(shell, emptyRow(unbroken(variable.name), guid));
  }
}

async function save(shell: Shell, selection: Selection, file: string): Promise<number> {
  const { encodeDmpstore } = await import("../../../backends/variables/dmpstore_file.ts");
  if (createFile(shell, file)) return cannotOpen(shell, "dmpstore", file, Status.InvalidParameter);
  say(shell, `Save variable to file: ${file}.`);
  const variables = selected(shell, selection);
  for (const variable of variables) say(shell, heading(variable));
  if (fillFile(shell, file, encodeDmpstore(variables))) return Status.DeviceError;
  return variables.length > 0 ? Status.Success : reportNone(shell, selection);
}

async function load(shell: Shell, selection: Selection, file: string): Promise<number> {
  const { decodeDmpstore } = await import("../../../backends/variables/dmpstore_file.ts");
  const content = readFile(shell, file);
  if (!content) return cannotOpen(shell, "dmpstore", file, Status.InvalidParameter);
  say(shell, `Load and set variables from file: ${file}.`);
  let variables: Variable[] = [];
  try {
    variables = decodeDmpstore(content).filter((variable) => isSelected(variable, selection));
  } catch (error) {
    if (!(error instanceof FwshError)) throw error;
    say(shell, "dmpstore: Incorrect file format.");
  }
  if (variables.length === 0) return reportNone(shell, selection);
  let refusal: number = Status.Success;
  for (const variable of variables) {
    say(shell, heading(variable));
    const status = setVariable(shell, variable);
    if (status) {
      say(shell, `dmpstore: Failed to set variable ${unbroken(variable.name)}: ${statusText(status)}.`);
    }
    refusal ||= status;
  }
  return hasBug(shell, "dmpstore-load-status") ? Status.Success : refusal;
}
