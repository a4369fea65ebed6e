// The programs that a script calls to read and write.
import { type Architecture, readEfiProgram } from "../../backends/boot/efi_program.ts";
import type { Files } from "../../backends/boot/files.ts";
import { fwshEfi, setupVarStandIn } from "../../backends/boot/fwsh_efi.ts";
import { FwshError, Status } from "../../backends/common/errors.ts";
import { baseNameOf } from "../../backends/host/files.ts";
import type { Script } from "../syntax/script.ts";
import { identifyTool, programFileOf, PROGRAMS, toolOfCommand } from "../tools/identify.ts";
import { type ReadFile, type WrittenCall, WrittenCalls } from "../tools/written_call.ts";
import { stagesOf } from "./companions.ts";

function fileOfTarget(target: string): string | undefined {
  return PROGRAMS.find(({ program }) => program!.target === target)?.program?.file;
}

/** The program that `--tool` names. */
export interface Tool {
  readonly name: string;
  readonly content: Uint8Array;
  /** The target that it serves, if that can be told. */
  readonly target: string | undefined;
}

export function readTool(path: string, architecture: Architecture): Tool {
  const program = readEfiProgram(path);
  if (program.architecture !== architecture) {
    throw new FwshError(
      `Cannot use ${path}: it is for ${program.architecture}, and the shell is for ${architecture}`,
      {
        status: Status.Unsupported,
        hint: `Give the tool's ${architecture} build.`,
      },
    );
  }
  return { name: baseNameOf(path), content: program.content, target: targetOfTool(path, program.content) };
}

/** The target that a program serves, told by its content if there is any, and else by its name. */
export function targetOfTool(path: string, content?: Uint8Array): string | undefined {
  const command = identifyTool(path, content);
  return command && toolOfCommand(command, [])?.program?.target;
}

/** The target to transpile for: the one asked for, else the tool's, else fwsh.efi. */
export function chooseTarget(asked: string | undefined, tool: Tool | undefined): string {
  const target = asked ?? (tool ? tool.target : "fwsh.efi");
  if (target === undefined) {
    throw new FwshError(`Cannot tell which tool ${tool!.name} is`, { hint: "Say which with --target." });
  }
  if (tool && target === "shell") {
    throw new FwshError("The target shell needs no tool", { hint: "Leave out --tool." });
  }
  if (tool?.target && tool.target !== target) {
    throw new FwshError(`${tool.name} is the tool of the target ${tool.target}, not of ${target}`, {
      hint: "Leave out --target, or give that target's tool.",
    });
  }
  if (!tool && target !== "fwsh.efi" && target !== "shell") {
    throw new FwshError(`The target ${target} needs ${fileOfTarget(target)}, which does not come with fwsh`, {
      hint: "Name it with --tool FILE.efi, or leave out --target to use fwsh.efi.",
    });
  }
  return target;
}

/** The tools that a finished script calls and `files` lacks, and what the user should know of them. */
export function toolsCalledBy(
  scripts: readonly Script[],
  files: Files,
  tool: Tool | undefined,
  architecture: Architecture,
): { files: Files; standIns: string[]; notes: string[] } {
  const supplied = new Map<string, Uint8Array>(), standIns: string[] = [], notes: string[] = [];
  let isToolCalled = false;
  const contents = new Map([...files].map(([path, content]) => [baseNameOf(path).toLowerCase(), content]));
  const calls = callsIn(scripts, (path) => contents.get(fileIn(path)));
  for (const { name, tool, refusal } of calls) {
    if (refusal) notes.push(`${tool.title} refuses a call of ${name}: ${refusal.message}.`);
  }
  for (const [name, target] of targetsOf(calls)) {
    if (
      tool &&
      (tool.name.toLowerCase() === name || fileOfTarget(tool.target ?? target) === fileOfTarget(target))
    ) {
      if (target === "setup_var-0.2" || name !== tool.name.toLowerCase()) chooseTarget(target, tool);
      if (tool.target && tool.target !== target) {
        notes.push(
          `The script seems to be for the target ${target}, but ${tool.name} is that of ${tool.target}.`,
        );
      }
      supplied.set(name, tool.content);
      isToolCalled = true;
    } else if (contents.has(name)) continue;
    else if (target === "fwsh.efi") supplied.set(name, fwshEfi(architecture));
    else if (target === "setup_var") {
      supplied.set(name, setupVarStandIn(architecture));
      standIns.push(name);
      notes.push(`The script calls ${name}. Without --tool, a build of fwsh.efi stands in for it.`);
    } else {
      throw new FwshError(`The script calls ${name} (${target}), which does not come with fwsh`, {
        status: Status.NotFound,
        hint: "Name it with --tool FILE.efi, or make the script again with --target fwsh.efi.",
      });
    }
  }
  if (tool && !isToolCalled) supplied.set(tool.name, tool.content);
  return { files: supplied, standIns, notes };
}

/** Every call of a program among the tools. */
export function callsIn(scripts: readonly Script[], readFile: ReadFile): WrittenCall[] {
  const segments = scripts.flatMap(stagesOf);
  const reader = new WrittenCalls(readFile, undefined, segments);
  return segments.flatMap((segment) => reader.read(segment) ?? []).filter(({ tool }) => tool.program);
}

function fileIn(path: string): string {
  return path.toLowerCase().replace(/^.*[\\/:%]/, "");
}

/** Each tool's file name in lower case, and the target that its calls are written for. */
function targetsOf(calls: readonly WrittenCall[]): Map<string, string> {
  const targets = new Map<string, string>();
  for (const { name, tool } of calls) {
    const file = programFileOf(fileIn(name));
    // A call without words fits either version of setup_var.efi, and is taken for 0.3.
    if (targets.get(file) !== "setup_var-0.2") targets.set(file, tool.program!.target);
  }
  return targets;
}
