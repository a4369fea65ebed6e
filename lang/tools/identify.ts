// Which tool a command line starts.
import { decodeLatin1 } from "../../backends/common/text.ts";
import { FWSH_EFI } from "./fwsh_efi.ts";
import { GRUB_COMMANDS, isGrubCall } from "./grub.ts";
import { isOldSyntax, OLD_SETUP_VAR, SETUP_VAR } from "./setup_var.ts";
import type { Doubt, EfiTool } from "./tool.ts";
import { UVT } from "./uvt.ts";

/** In the order in which their marks are tried: version 0.2 holds that of 0.3 too. */
export const PROGRAMS: readonly EfiTool[] = [FWSH_EFI, UVT, OLD_SETUP_VAR, SETUP_VAR];

/** The command that acts as setup_var.efi where only the call's syntax tells the version. */
export const EITHER_SETUP_VAR = "setup_var.efi";

const MAX_BINARY_BYTES = 4 * 1024 * 1024;

const marked = new WeakMap<Uint8Array, EfiTool | undefined>();

function toolIn(content: Uint8Array | undefined): EfiTool | undefined {
  if (content?.[0] !== 0x4D || content[1] !== 0x5A || content.length > MAX_BINARY_BYTES) return undefined;
  if (!marked.has(content)) {
    const text = decodeLatin1(content).replaceAll("\0", "");
    marked.set(content, PROGRAMS.find(({ mark }) => text.includes(mark!)));
  }
  return marked.get(content);
}

/** The file that the shell runs for a command that is a program. */
export function programFileOf(name: string): string {
  return /\.efi$/i.test(name) ? name : `${name}.efi`;
}

/** The command that acts as a program, known by its content where there is a file, and else by its name. */
export function identifyTool(path: string, content?: Uint8Array): string | undefined {
  const known = toolIn(content);
  if (known) return known.command;
  const name = path.replace(/^.*[\\/:]/, "").toLowerCase();
  if (/^uvt(\.efi)?$/.test(name)) return UVT.command;
  if (/^fwsh([-_](x64|aa64))?\.efi$/.test(name)) return FWSH_EFI.command;
  if (name === "setup_var") return path.length === name.length && !content ? undefined : EITHER_SETUP_VAR;
  const [isSetupVar, version] = /^setup_var(?:[-_]?v?([\d.]+))?\.efi$/.exec(name) ?? [];
  if (!isSetupVar) return undefined;
  return PROGRAMS.find((tool) => tool.version && `${version}.`.startsWith(`${tool.version}.`))?.command ??
    EITHER_SETUP_VAR;
}

/** The tool that one of fwsh's commands acts as, given these words. */
export function toolOfCommand(command: string, words: readonly string[]): EfiTool | undefined {
  if (command === EITHER_SETUP_VAR) {
    return isOldSyntax(words) ? OLD_SETUP_VAR : SETUP_VAR;
  }
  return [...PROGRAMS, ...GRUB_COMMANDS].find((tool) => tool.command === command);
}

/** A tool, and the words that it gets. */
export interface Launch {
  readonly tool: EfiTool;
  /** The command to run for it. */
  readonly command: string;
  readonly words: readonly string[];
  readonly doubt?: Doubt;
}

/**
 * What a command line starts; undefined if it is no tool. `content` is the file that the shell finds for `name`.
 * Where that is the tool's own binary, a name that the tool cannot handle fails as it does on the machine.
 */
export function launchOf(name: string, words: readonly string[], content?: Uint8Array): Launch | undefined {
  const known = identifyTool(name, content) ?? (content ? undefined : name.toLowerCase());
  const command = known && (isGrubCall(known, words) ? known : EITHER_SETUP_VAR);
  const tool = command && toolOfCommand(command, words);
  if (!tool) return undefined;
  const fault = tool.faultInName?.(name);
  if (!fault) return { tool, command, words };
  const hint = `Call it as ${tool.program!.file}.`;
  const doubt: Doubt = { rule: "tool-words", message: `The real ${fault}`, hint };
  return { tool, command, words: toolIn(content) ? [name, ...words] : words, doubt };
}
