// What a generated script, and the files that belong to it, are called.
import { hex } from "../../backends/common/bytes.ts";
import { crc32 } from "../../backends/common/crc32.ts";
import { FwshError } from "../../backends/common/errors.ts";
import { encodeUtf16 } from "../../backends/common/text.ts";
import { baseNameOf } from "../../backends/host/files.ts";

/** Beside the scripts. It holds the old values of each machine that they ran on. */
export const BACKUP_FOLDER = "fwsh-backup";

/** What a session is called on a stick. */
export const SESSION_SCRIPT = "session.nsh";

/** For a script that is written under another name than the one it was given, which ends in `.nsh`. */
export const WRONG_ENDING = "The UEFI Shell runs only scripts named *.nsh.";

/** The name of the script that is written to `path`. It calls itself, so the shell must keep its name whole. */
export function scriptNameOf(path: string): string {
  const name = baseNameOf(path);
  if (name === "" || /[#%^";|<>\p{Cc}]/u.test(name)) {
    throw new FwshError(`The UEFI Shell cannot run a script named ${JSON.stringify(name)}`, {
      hint: 'Choose a name without # % ^ " ; | < or >.',
    });
  }
  return /\.nsh$/i.test(name) ? name : `${name}.nsh`;
}

/** The name for the script that is made from a source, where the user gave none. `-` is standard input. */
export function scriptNameAfter(sourcePath: string): string {
  const stem = sourcePath === "-" ? "script" : baseNameOf(sourcePath).replace(/(?<=.)\.[^.]*$/, "");
  return `${stem.replace(/[^\w.-]+|^[.-]/g, "_")}.nsh`;
}

/** Whether a file of this name is to hold fwsh source, and not a script for the UEFI Shell. */
export function isSourceName(name: string): boolean {
  return /\.fwsh$/i.test(name);
}

/** A script's name or path without its `.nsh`. */
export function stemOf(script: string): string {
  return script.replace(/\.nsh$/i, "");
}

/** The name or path of the script that takes a script's changes back. */
export function undoNameOf(script: string): string {
  return `${stemOf(script)}-undo.nsh`;
}

/** The name of a script's data file, counted from 1. */
export function dataNameOf(script: string, number: number): string {
  return `${stemOf(script)}-${number}.bin`;
}

/** What the names of a script's backups begin with: `now`, and `atFirst` as the first release cut the name down. */
export function backupNamesOf(script: string): { now: string; atFirst: string } {
  const stem = stemOf(script), atFirst = stem.replace(/[^\w-]/g, "_").slice(0, 40);
  // Two names that are cut down alike must not pass for versions of one script.
  const mark = hex(crc32(encodeUtf16(stem.toLowerCase())), 8).slice(2);
  return { now: atFirst === stem ? stem : `${atFirst}_${mark}`, atFirst };
}

/** Whether a path, with either kind of slash, leads to or through the folder of backups. */
export function isInBackups(path: string): boolean {
  return path.toLowerCase().split(/[\\/]/).includes(BACKUP_FOLDER);
}
