import { Status } from "../../../backends/common/errors.ts";
import { oneLine } from "../../../backends/common/text.ts";
import { foldCase, matchesPattern } from "../../../backends/volume/paths.ts";
import { defineCommand } from "../../runtime/command.ts";
import type { Arguments } from "../../runtime/command_facts.ts";
import type { Shell } from "../../runtime/shell.ts";
import {
  complain,
  complainOfCount,
  invalidArgument,
  say,
  SFO_FLAG,
  sfoRow,
} from "../../runtime/shell_messages.ts";

const LISTING_FLAGS = ["-r", "-u", "-c", "-f", "-t"];

export const map = defineCommand({
  name: "map",
  group: "files",
  usage: "map [-r] [-u] [-v] [-c] [-f] [-t TYPE] [-sfo] [NAME]\nmap NAME DRIVE\nmap -d NAME",
  summary: "Lists the drives, or gives one another name.",
  help:
    "Where the real shell shows a device path, fwsh shows the host's folder. Every drive counts as a hard disk.",
  flags: {
    "-r": { summary: "Gives each drive its own name back." },
    "-u": { summary: "Looks for new drives." },
    "-v": { summary: "Shows each drive's current folder too." },
    "-c": { summary: "Lists the consistent names." },
    "-f": { summary: "Lists the ordinary names." },
    "-t": { summary: "Lists the drives of some types: hd, cd or fp, joined by commas.", value: "TYPE" },
    "-d": { summary: "Removes a name.", value: "NAME" },
    "-sfo": SFO_FLAG,
  },
  complete: (shell) => Array.from(shell.volumes.mappings.values(), ({ name }) => name),
  transpile: "keep",
  run(shell, args) {
    if (complainOfCount(shell, "map", args, { most: 2 })) return Status.InvalidParameter;
    const lists = LISTING_FLAGS.some((flag) => args.has(flag));
    if (args.has("-d")) {
      return lists || args.has("-v")
        ? complain(shell, "map: Parameters conflict.")
        : unmap(shell, args.value("-d"));
    }
    if (args.has("-r") || args.has("-u")) shell.volumes.remap();
    const [name, target] = args.words;
    return (!lists && target !== undefined && addName(shell, name, target)) || show(shell, args);
  },
});

function unmap(shell: Shell, name: string | undefined): number {
  if (name === undefined) return complain(shell, "map: Too few arguments.");
  return shell.volumes.unmap(name) ? Status.Success : complain(shell, notMapped(name));
}

function addName(shell: Shell, name: string, target: string): number {
  const drive = shell.volumes.mappings.get(foldCase(target))?.drive;
  if (target.endsWith(":") && !/^[a-z0-9]+:?$/i.test(name)) return invalidArgument(shell, "map", name);
  if (!drive) return invalidArgument(shell, "map", target);
  shell.volumes.mappings.set(foldCase(withColon(name)), { name: withColon(name), drive, folder: "" });
  return Status.Success;
}

function show(shell: Shell, args: Arguments): number {
  const [wanted] = args.words;
  const types = args.value("-t")?.split(",") ?? ["hd"];
  const unknownType = types.find((type) => !/^[hcf]/.test(type));
  if (unknownType !== undefined) return invalidArgument(shell, "map", unknownType);
  const drives = [...Map.groupBy(shell.volumes.mappings.values(), ({ drive }) => drive).values()]
    .filter((names) =>
      wanted === undefined || names.some(({ name }) => matchesPattern(name, withColon(wanted)))
    )
    .filter(() => types.some((type) => type.startsWith("h")));
  say(shell, args.has("-sfo") ? sfoRow("ShellCommand", "map") : "Mapping table");
  for (const [{ name, drive, folder }, ...aliases] of drives) {
    const place = oneLine(drive.mount.folder);
    if (args.has("-sfo")) say(shell, sfoRow("Mappings", name, place, ""));
    else {
      say(shell, `${name.padStart(10)} Alias(s):${aliases.map((alias) => alias.name).join(";")}`);
      say(shell, `          ${place}`);
      if (args.has("-v")) say(shell, `         Current Dir: ${name}${folder}`);
    }
  }
  if (drives.length === 0) say(shell, wanted === undefined ? "map: No mapping found." : notMapped(wanted));
  return Status.Success;
}

function withColon(name: string): string {
  return name.endsWith(":") ? name : `${name}:`;
}

function notMapped(name: string): string {
  return `map: Cannot find mapped device - '${name}'`;
}
