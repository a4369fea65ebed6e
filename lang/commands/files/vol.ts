import { hostError, Status } from "../../../backends/common/errors.ts";
import type { Drive } from "../../../backends/volume/drive.ts";
import { foldCase } from "../../../backends/volume/paths.ts";
import { defineCommand } from "../../runtime/command.ts";
import {
  badValue,
  cannotOpen,
  complainOfCount,
  flagsConflict,
  invalidArgument,
  missingValue,
  say,
} from "../../runtime/shell_messages.ts";

/** The allocation unit that every drive claims: that of a small FAT16 volume. */
export const CLUSTER_BYTES = 1024;
const MAX_LABEL_LENGTH = 11;

/** The size and free space of the host's file system behind a drive, in bytes. */
export async function spaceOf(drive: Drive): Promise<{ total: number; free: number }> {
  const { statfsSync } = await import("node:fs");
  try {
    const { bsize, blocks, bavail } = statfsSync(drive.mount.folder);
    return { total: bsize * blocks, free: bsize * bavail };
  } catch (error) {
    // Deno asks for a wider permission for this than for reading the folder.
    if (error instanceof Deno.errors.NotCapable) return { total: 0, free: 0 };
    throw hostError("measure", drive.mount.folder, error);
  }
}

export const vol = defineCommand({
  name: "vol",
  group: "files",
  usage: "vol [DRIVE] [-n LABEL | -d]",
  summary: "Shows a drive's label and space, or changes the label.",
  help: "The space is that of the host's disk. A label lasts for the session.",
  flags: { "-n": { summary: "Sets the label.", value: "LABEL" }, "-d": { summary: "Removes the label." } },
  complete: (shell) => Array.from(shell.volumes.mappings.values(), ({ name }) => name),
  transpile: "keep",
  async run(shell, args) {
    if (complainOfCount(shell, "vol", args, { most: 1 })) return Status.InvalidParameter;
    const name = `${(args.words[0] ?? shell.volumes.cwd).split(/[:\\]/)[0]}:`;
    const label = args.value("-n") ?? "";
    if (args.has("-d") && args.has("-n")) return flagsConflict(shell, "vol", "-d", "-n");
    if (args.has("-n") && args.value("-n") === undefined) return missingValue(shell, "vol", "-n");
    if (label.length > MAX_LABEL_LENGTH) return badValue(shell, "vol", "-n", label);
    if (/[%^*+=[\]|:;"<>?/ ]/.test(label)) return invalidArgument(shell, "vol", label);
    const drive = shell.volumes.mappings.get(foldCase(name))?.drive;
    if (!drive) return cannotOpen(shell, "vol", `${name}\\`, Status.AccessDenied);
    if (args.has("-d") || args.has("-n")) drive.label = foldCase(label);
    const { total, free } = await spaceOf(drive);
    say(shell, `Volume ${drive.label} (rw)`);
    say(shell, `${total} bytes total disk space`);
    say(shell, `${free} bytes available on disk`);
    say(shell, `${CLUSTER_BYTES} bytes in each allocation unit`);
  },
});
