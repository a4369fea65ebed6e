import type { Origin } from "../../generated/header.ts";
import type { Program, UsedVariable } from "../program.ts";
import type { Tool } from "../targets/tool.ts";

/** Everything that goes into a script and its undo script. */
export interface Plan extends Origin {
  readonly program: Program;
  /** The script's file name. */
  readonly name: string;
  /** Undefined for the target that needs none. */
  readonly tool: Tool | undefined;
  /** The lines of the source, then of each script that it calls. */
  readonly parts: readonly string[][];
  /** The script's checks, where there is no tool. */
  readonly guards?: readonly string[];
  /** What it needs besides a tool. */
  readonly dataFiles?: readonly string[];
}

export function writtenBy({ program }: Plan): UsedVariable[] {
  return program.traits.has("simulates") ? [] : program.variables.filter(({ isWritten }) => isWritten);
}

/** The tool, as the header names it, if the script calls it. */
export function toolNeeded({ tool, program }: Plan): string[] {
  const usesTool = tool !== undefined && program.variables.some(({ reach }) => reach > 0);
  return usesTool ? [`${tool.file}: ${tool.needs}`.replace(/^(\S+): \1/, "$1")] : [];
}
