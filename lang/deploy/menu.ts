// The files that make a stick start by itself.
import type { Files } from "../../backends/boot/files.ts";
import { capturer, launcher } from "../../backends/boot/startup.ts";
import type { Catalog } from "../../backends/catalog/catalog.ts";
import type { MachineIdentity } from "../../backends/variables/store.ts";
import { undoNameOf } from "../generated/file_names.ts";
import { loadScript, type Script } from "../syntax/script.ts";
import { changesIn } from "./describe.ts";

export const MENU_FOLDER = "fwsh-menu";

export interface MenuOptions {
  /** The stick as it will be: at least the script, what it reads or calls, and all of {@link MENU_FOLDER}. */
  files: Files;
  /** A file in the root, and its arguments as the shell's words. */
  launch?: { script: string; args: readonly string[] };
  /** What the stick does when it is booted. */
  start: "menu" | "run" | "capture";
  /** Whether a capture leaves its message on the screen for some seconds. */
  waits?: boolean;
  hasShell: boolean;
  /** The names to take along. */
  catalog?: Catalog;
  /** The machine that the names are for. */
  identity?: MachineIdentity;
}

/** The files to add to a stick, and what its screen will announce for the script, a line each. */
export function menuFiles(
  { files, launch, start, waits = true }: MenuOptions,
): Promise<{ files: Files; changes: string[] }> {
  if (!launch) return Promise.resolve({ files: capturer(waits), changes: [] });
  const changes = changesIn(loadScript(launch.script, files.get(launch.script)!));
  const undo = files.has(undoNameOf(launch.script)) ? undoNameOf(launch.script) : undefined;
  return Promise.resolve({
    files: launcher({ ...launch, undo, changes, waitsForKey: start === "menu" }),
    changes,
  });
}

/** Why fwsh.efi cannot run a finished script by itself; undefined if it can. */
export function whyNeedsShell(_script: Script): string | undefined {
  return "it is made of the shell's commands";
}
