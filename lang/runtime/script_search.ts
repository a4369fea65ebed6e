// The one way to find a called script. Running, checking, recording, transpiling and making a stick all ask here.
import { folderOf } from "../../backends/host/files.ts";
import { cleanPath, drivePart, foldCase } from "../../backends/volume/paths.ts";
import { Volumes } from "../../backends/volume/volumes.ts";
import { isSessionText, loadScript, type Script } from "../syntax/script.ts";
import { alongPath } from "./path_search.ts";

/** The files that a script can call. A path without a drive counts from the root of `FS0:`. */
export interface ScriptFiles {
  load(path: string): Script | undefined;
  readFile(path: string): Uint8Array | undefined;
  /** `isUntidied` looks as the real shell does, for which `a/b` and `\..` are invalid. */
  kindOf(path: string, isUntidied?: boolean): "file" | "folder" | undefined;
}

/** The word that names what a line calls. */
export interface Call {
  /** Without its quotes. */
  readonly word: string;
  /** It follows `run`, which takes a script of any name and does not search `%path%`. */
  readonly isRun: boolean;
  /** The line is in a `*.nsh` file. */
  readonly keepsBugs: boolean;
}

/** The file that a call means, spelled as it was found. `cwd` and `path` are the shell's variables. */
export function findCalled(files: ScriptFiles, call: Call, cwd: string, path: string): string | undefined {
  const { word, isRun, keepsBugs } = call;
  const endings = isRun ? ["", ".nsh", ".fwsh"] : ["", ".NSH", ".EFI", ...keepsBugs ? [] : [".fwsh"]];
  return endings.flatMap((ending) => alongPath(word + ending, isRun ? "" : path))
    .find((candidate) => files.kindOf(fromRoot(cwd, candidate), keepsBugs && !isRun) === "file");
}

/** A path that counts from `cwd`, as {@link ScriptFiles} takes it. */
export function fromRoot(cwd: string, path: string): string {
  if (cwd === "FS0:" || drivePart(path)) return path;
  return /^[\\/]/.test(path) ? drivePart(cwd) + path : `${cwd}\\${path}`;
}

/** Equal for the spellings of one path. */
export function keyOfPath(path: string): string {
  return foldCase(cleanPath(drivePart(path) ? path : `FS0:\\${path}`));
}

/** The files of the first of some volumes that has each. `places` is asked anew for each path. */
export function filesOn(places: () => readonly (Volumes | undefined)[]): ScriptFiles {
  const locate = (path: string, isUntidied = false) => {
    const full = drivePart(path) ? path : `FS0:\\${path.replace(/^\\/, "")}`;
    for (const volumes of places()) {
      const entry = isUntidied ? volumes?.open(full) : volumes?.stat(full);
      if (entry) return { volumes: volumes!, entry };
    }
  };
  const read = (path: string) => {
    const { volumes, entry } = locate(path) ?? {};
    return entry?.isFolder === false ? { path: entry.path, bytes: volumes!.read(entry.path) } : undefined;
  };
  return {
    load(path) {
      const file = read(path);
      return file && loadScript(file.path.replace(/^FS0:\\/, ""), file.bytes);
    },
    readFile: (path) => read(path)?.bytes,
    kindOf(path, isUntidied) {
      const found = locate(path, isUntidied);
      return found && (found.entry.isFolder ? "folder" : "file");
    },
  };
}

/**
 * The folder of a script that is named by its host path, where a call looks after `FS0:`. A script that uses `cd`
 * has none, since a `cd` that failed would lead it to another folder's file. Nor has a `*.nsh` file on a volume.
 */
export function homeOf(script: Script, volumes: Volumes): Volumes | undefined {
  if (isSessionText(script) || script.keepsBugs && volumes.pathOfHost(script.name!)) return undefined;
  if (script.lines.some((line) => /^\s*@?\s*cd\b/i.test(line))) return undefined;
  return new Volumes([{ folder: folderOf(script.name!), overlay: true }]);
}

/** What `fwsh run` would let a script call, with `folder` behind `FS0:`. Its name is its host path. */
export function filesAround(script: Script, folder = "."): ScriptFiles {
  const volumes = new Volumes([{ folder, overlay: true }]);
  const places = [volumes, homeOf(script, volumes)];
  return filesOn(() => places);
}

/** Fills in what a library's caller left out. With only `load`, every folder is taken to be there. */
export function filesFrom({ load, readFile, kindOf }: Partial<ScriptFiles>): ScriptFiles {
  if (load && readFile && kindOf) return { load, readFile, kindOf };
  const spellings = (path: string) => {
    const plain = path.replace(/^FS0:\\/, "").replace(/\.(NSH|EFI)$/, (ending) => ending.toLowerCase());
    return new Set([plain, plain.replaceAll("\\", "/")]).values();
  };
  const first = <T>(get: ((path: string) => T | undefined) | undefined) => (path: string) =>
    spellings(path).map((spelling) => get?.(spelling)).find(Boolean);
  const [script, bytes] = [first(load), first(readFile)];
  // A tool's input file may come through `load` as well.
  const asBytes = (path: string) => {
    const text = /\.efi$/i.test(path) ? undefined : script(path)?.lines.join("\n");
    return text === undefined ? undefined : new TextEncoder().encode(text);
  };
  const read = (path: string) => bytes(path) ?? asBytes(path);
  return { load: script, readFile: read, kindOf: (path) => read(path) ? "file" : "folder" };
}
