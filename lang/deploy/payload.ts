// What goes on a stick or into the virtual machine for one script.
import type { Architecture } from "../../backends/boot/efi_program.ts";
import { type Files, merged } from "../../backends/boot/files.ts";
import type { Catalog } from "../../backends/catalog/catalog.ts";
import { baseNameOf, folderOf, isFile, readHostFile } from "../../backends/host/files.ts";
import type { MachineIdentity, VariableStore } from "../../backends/variables/store.ts";
import { scriptNameAfter, SESSION_SCRIPT, stemOf, undoNameOf } from "../generated/file_names.ts";
import { readHeader } from "../generated/header.ts";
import type { SessionShell } from "../runtime/command.ts";
import { filesAround } from "../runtime/script_search.ts";
import { loadScript, MAX_SCRIPT_BYTES, type Script } from "../syntax/script.ts";
import type { Transpiled } from "../transpile/options.ts";
import { allFiles, namedFiles, shellScriptsIn, stagesOf } from "./companions.ts";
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
  /** The script's arguments, as the shell's words. They may name files too. */
  args?: readonly string[];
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
  /** The programs among them that are builds of fwsh.efi under another tool's name. */
  standIns: string[];
  /** What the source calls or reads besides, which was taken into the script. */
  sourceFiles: Files;
  /** The machine that it insists on. */
  identity?: MachineIdentity;
  notes: string[];
  warnings: string[];
}

type Scripts = Pick<Payload, "target" | "script" | "undo" | "files" | "warnings">;

/** Transpiles a script unless it is a `.nsh` file, and gathers the tool and the files that it needs. */
export async function preparePayload(options: PayloadOptions): Promise<Payload> {
  const content = readHostFile(options.path, MAX_SCRIPT_BYTES);
  const source = loadScript(options.path, content), tool = toolOf(options);
  const own = source.keepsBugs
    ? takeAsItIs(source, content, options)
    : await transpiled(source, tool, options);
  return await withCompanions(source, own, tool, options);
}

/** The same for a session so far. Its recording has been rehearsed, so the script itself stands for the source. */
export async function prepareRecording(
  shell: SessionShell,
  options: Omit<PayloadOptions, "path">,
): Promise<Payload> {
  const { record } = await import("../transpile/recording/record.ts");
  const tool = toolOf(options), target = chooseTarget(options.target, tool);
  const result = await record(shell, { name: SESSION_SCRIPT, target, bios: options.bios });
  if (result.changes.length === 0) result.warnings.push("The session holds no write.");
  const own = scriptsOf(result, target);
  const source = loadScript(own.script, own.files.get(own.script)!);
  return await withCompanions(source, own, tool, { ...options, path: own.script });
}

function toolOf(
  { tool, architecture = "x64" }: Pick<PayloadOptions, "tool" | "architecture">,
): Tool | undefined {
  return tool === undefined ? undefined : readTool(tool, architecture);
}

async function withCompanions(
  source: Script,
  own: Scripts,
  tool: Tool | undefined,
  { path, volume, args = [], architecture = "x64" }: PayloadOptions,
): Promise<Payload> {
  const folders = [folderOf(path), volume ?? "."];
  const sourceFiles = source.keepsBugs ? new Map() : await namedFiles([source], folders, args);
  const named = merged(
    // A `cd` needs its folder, though the scripts in it were taken in.
    new Map([...sourceFiles].filter(([name]) => name.endsWith("/"))),
    await namedFiles(shellScriptsIn(own.files), folders, args),
  );
  const companions = merged(volume === undefined ? named : allFiles(volume), own.files);
  const tools = toolsCalledBy(shellScriptsIn(merged(named, own.files)), companions, tool, architecture);
  const identity = readHeader(loadScript(own.script, own.files.get(own.script)!))?.identity;
  return { ...own, ...tools, source, sourceFiles, files: merged(companions, tools.files), identity };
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
  return { script, undo, files, warnings };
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
  return scriptsOf(result, target);
}

function scriptsOf({ files, warnings }: Transpiled, target: string): Scripts {
  const script = files[0].name;
  return {
    target,
    script,
    undo: undoNameOf(script),
    files: new Map(files.map(({ name, content }) => [name, content])),
    warnings,
  };
}

/** The stick has a `startup.nsh` of its own. */
function besideStartup(name: string): string {
  return name.toLowerCase() === "startup.nsh" ? "main.nsh" : name;
}
