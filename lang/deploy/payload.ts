// What goes on a stick or into the virtual machine for one script.
import type { Architecture } from "../../backends/boot/efi_program.ts";
import { type Files, merged } from "../../backends/boot/files.ts";
import type { Catalog } from "../../backends/catalog/catalog.ts";
import { baseNameOf, folderOf, isFile, readHostFile } from "../../backends/host/files.ts";
import type { MachineIdentity, VariableStore } from "../../backends/variables/store.ts";
import { scriptNameAfter, stemOf, undoNameOf } from "../generated/file_names.ts";
import { readHeader } from "../generated/header.ts";
import { filesAround } from "../runtime/script_search.ts";
import { loadScript, MAX_SCRIPT_BYTES, type Script } from "../syntax/script.ts";
import { allFiles, namedFiles, shellScriptsIn, stagesOf } from "./companions.ts";
import { changesIn } from "./describe.ts";
import { chooseTarget, readTool, type Tool, toolsCalledBy } from "./tools.ts";

export interface PayloadOptions {
  /** The script's place on the host. */
  path: string;
  catalog: Catalog;
  /** The machine that the user named, if any. */
  store?: VariableStore;
  target?: string;
  /** The host path of the tool. */
  tool?: string;
  bios?: string;
  /** Does not hold a variable to the catalog's size. */
  force?: boolean;
  /** That of the machine; x64 if left out. */
  architecture?: Architecture;
  /** A folder to take along whole, in place of the files that the script names. */
  volume?: string;
}

export interface Payload {
  /** The script as the user wrote it. */
  source: Script;
  /** What it was transpiled for; undefined for a `.nsh` file, which is taken as it is. */
  target?: string;
  /** The name of the file that the shell runs. */
  script: string;
  /** The name of the file that takes its changes back. */
  undo?: string;
  /** The whole volume. */
  files: Files;
  /** What it changes, a line each. */
  changes: string[];
  /** The machine that it insists on. */
  identity?: MachineIdentity;
  notes: string[];
  warnings: string[];
}

type Scripts = Pick<Payload, "target" | "script" | "undo" | "files" | "changes" | "warnings">;

/** Transpiles a script unless it is a `.nsh` file, and gathers the tool and the files that it needs. */
export async function preparePayload(options: PayloadOptions): Promise<Payload> {
  const { architecture = "x64", volume } = options;
  const content = readHostFile(options.path, MAX_SCRIPT_BYTES);
  const source = loadScript(options.path, content);
  const tool = options.tool === undefined ? undefined : readTool(options.tool, architecture);
  const own = source.keepsBugs
    ? takeAsItIs(source, content, options)
    : await transpiled(source, tool, options);

  const named = await namedFiles([source, ...shellScriptsIn(own.files)], [
    folderOf(options.path),
    volume ?? ".",
  ]);
  const companions = merged(volume === undefined ? named : allFiles(volume), own.files);
  const tools = toolsCalledBy(shellScriptsIn(merged(named, own.files)), companions, tool, architecture);
  const identity = readHeader(loadScript(own.script, own.files.get(own.script)!))?.identity;
  return { ...own, source, files: merged(companions, tools.files), identity, notes: tools.notes };
}

function takeAsItIs(source: Script, content: Uint8Array, { path, target, bios }: PayloadOptions): Scripts {
  const script = besideStartup(`${stemOf(baseNameOf(path)).replace(/[\p{Cc}"*:<>?\\|]/gu, "_")}.nsh`);
  const files = new Map([[script, content]]);
  const undoPath = [undoNameOf(path), stemOf(undoNameOf(path)) + ".NSH"].find(isFile);
  const undo = undoPath && undoNameOf(script);
  if (undoPath) files.set(undoNameOf(script), readHostFile(undoPath, MAX_SCRIPT_BYTES));
  const remedy = "Transpile it first, or give it another ending than .nsh.";
  const warnings = [
    ...target || bios ? [`${script} is taken as it is, so --target and --bios do nothing. ${remedy}`] : [],
    ...stagesOf(source).some(({ operations }) => operations)
      ? [`${script} is taken as it is, and the real shell cannot run its operations. ${remedy}`]
      : [],
  ];
  return { script, undo, files, changes: changesIn(source), warnings };
}

async function transpiled(source: Script, tool: Tool | undefined, options: PayloadOptions): Promise<Scripts> {
  const { catalog, store, bios, force } = options;
  const target = chooseTarget(options.target, tool);
  const name = besideStartup(scriptNameAfter(options.path));
  const { transpile } = await import("../session/transpile.ts");
  const result = await transpile(source, {
    target,
    name,
    catalog,
    store,
    bios,
    force,
    ...filesAround(source, options.volume),
  });
  const files = new Map(result.files.map(({ name, content }) => [name, content]));
  const script = result.files[0].name;
  const undo = undoNameOf(script);
  return { target, script, undo, files, changes: result.changes, warnings: result.warnings };
}

/** The stick has a `startup.nsh` of its own. */
function besideStartup(name: string): string {
  return name.toLowerCase() === "startup.nsh" ? "main.nsh" : name;
}
