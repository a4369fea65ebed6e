// The programs that a script calls to read and write.
import { type Architecture, readEfiProgram } from "../../backends/boot/efi_program.ts";
import type { Files } from "../../backends/boot/files.ts";
import { fwshEfi, setupVarStandIn } from "../../backends/boot/fwsh_efi.ts";
import { FwshError, Status } from "../../backends/common/errors.ts";
import { baseNameOf } from "../../backends/host/files.ts";
import type { Script } from "../syntax/script.ts";
import { unquote } from "../syntax/words.ts";
import { identifyTool } from "../tools/identify.ts";
import { stagesOf } from "./companions.ts";

/** The name by which each target's scripts call their tool. */
export const TOOL_NAMES: Readonly<Record<string, string | undefined>> = {
  "setup_var": "setup_var.efi",
  "setup_var-0.2": "setup_var.efi",
  "uvt": "uvt.efi",
  "fwsh.efi": "fwsh.efi",
};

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
  return command === "fwsh.efi" ? command : command?.replace(/(-0\.3)?\.efi$/, "");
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
    throw new FwshError(`The target ${target} needs ${TOOL_NAMES[target]}, which does not come with fwsh`, {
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
): { files: Files; notes: string[] } {
  const supplied = new Map<string, Uint8Array>(), notes: string[] = [];
  const present = new Set([...files.keys()].map((path) => baseNameOf(path).toLowerCase()));
  let isToolCalled = false;
  for (const [name, target] of callsIn(scripts)) {
    if (
      tool && (tool.name.toLowerCase() === name || TOOL_NAMES[tool.target ?? target] === TOOL_NAMES[target])
    ) {
      if (target === "setup_var-0.2" || name !== tool.name.toLowerCase()) chooseTarget(target, tool);
      if (tool.target && tool.target !== target) {
        notes.push(
          `The script seems to be for the target ${target}, but ${tool.name} is that of ${tool.target}.`,
        );
      }
      supplied.set(name, tool.content);
      isToolCalled = true;
    } else if (present.has(name)) continue;
    else if (target === "fwsh.efi") supplied.set(name, fwshEfi(architecture));
    else if (target === "setup_var") {
      supplied.set(name, setupVarStandIn(architecture));
      notes.push(`The script calls ${name}. Without --tool, a build of fwsh.efi stands in for it.`);
    } else {
      throw new FwshError(`The script calls ${name} (${target}), which does not come with fwsh`, {
        status: Status.NotFound,
        hint: "Name it with --tool FILE.efi, or make the script again with --target fwsh.efi.",
      });
    }
  }
  if (tool && !isToolCalled) supplied.set(tool.name, tool.content);
  return { files: supplied, notes };
}

/** Each tool's file name in lower case, and the target that the calls are written for. */
function callsIn(scripts: readonly Script[]): Map<string, string> {
  const calls = new Map<string, string>();
  for (const { name, words } of scripts.flatMap(stagesOf)) {
    // A script may keep the tool's path in a variable or an alias.
    const candidates = name === "set" || name === "alias" ? words.slice(-1) : words.slice(0, 1);
    for (const { raw } of candidates) {
      const file = unquote(raw).toLowerCase().replace(/^.*[\\/:%]/, "").replace(/(\.efi)?$/, ".efi");
      const command = file === "fwsh.efi" || file === "setup_var.efi" ? file : identifyTool(file);
      if (!command || name === "set" && !/\.efi"?$/i.test(raw)) continue;
      const isOld = command === "setup_var.efi" && words.some(({ raw }) => raw === "-n" || raw === "-s") ||
        command === "setup_var.efi" && /^0x[\da-f]+$/i.test(words[1]?.raw ?? "");
      const target = isOld ? "setup_var-0.2" : targetOfTool(file)!;
      if (calls.get(file) !== "setup_var-0.2") calls.set(file, target);
    }
  }
  return calls;
}
