// Calls of setup_var.efi, uvt, fwsh.efi and GRUB's commands become operations, so that any target can make them.
import { formatAddress, formatValue } from "../../../backends/common/address.ts";
import { parseFwshEfi } from "../../commands/tools/fwsh_efi.ts";
import { GRUB_FORMS, isGrubCall, parseGrub } from "../../commands/tools/grub.ts";
import { isOldSyntax, parseSetupVar } from "../../commands/tools/setup_var.ts";
import { parseUvt } from "../../commands/tools/uvt.ts";
import { isDynamic } from "../../syntax/expand.ts";
import { type Directive, PieceError } from "../../syntax/operation.ts";
import type { Segment } from "../../syntax/tree.ts";
import { unquote } from "../../syntax/words.ts";
import type { Job } from "../../tools/requests.ts";
import type { TargetName, TranspileJob } from "../options.ts";
import { unsupported } from "./context.ts";

/** What a call asks for. */
export interface ToolCall {
  readonly operations: string[];
  readonly directives: ReadonlySet<Directive>;
  /** The target that calls the same tool. */
  readonly target?: TargetName;
}

/** `command` is the name of the command that acts as the tool. Throws where the tool would refuse the call. */
export function readToolCall(command: string, segment: Segment, load: TranspileJob["load"]): ToolCall {
  const [name, ...rest] = segment.words;
  const words = rest.map(({ raw }) => raw);
  if (Object.hasOwn(GRUB_FORMS, command) && isGrubCall(command, words)) {
    return {
      operations: operationsOf({ requests: [parseGrub(command, words.map(unquote))] }),
      directives: new Set(),
    };
  }
  const isOld = command.includes("0.2") ||
    command.startsWith("setup_var") && !command.includes("0.3") && isOldSyntax(words);
  const target = command === "uvt.efi"
    ? "uvt"
    : command === "fwsh.efi"
    ? command
    : isOld
    ? "setup_var-0.2"
    : "setup_var";
  const parse = (given: string[], input?: Uint8Array): Job =>
    target === "uvt"
      ? parseUvt(given, input)
      : target === "fwsh.efi"
      ? parseFwshEfi(given, input)
      : parseSetupVar(given, isOld, input);
  const isLate = words.some(isDynamic);
  const job = !isLate
    ? parse(words, inputOf(segment, load))
    : isOld
    ? parse(["0x0", ...words.filter((word) => /^-(r|-)/.test(word))])
    : parse(words.filter((word) => word.startsWith("-")));
  const flag = rest.find(({ raw }) =>
    /^--(size|check|value|version|help|simulate)$|^-h$/.test(raw) || raw === "-s" && !isOld
  );
  if (flag || job.directives.has("simulate")) {
    throw unsupported(
      "A tool's call is transpiled only if it just reads and writes",
      flag ?? name,
      "Write its operations on a line of their own.",
    );
  }
  const operations = !isLate
    ? operationsOf(job)
    : isOld
    ? [oldOperation(words)]
    : words.filter((word) => !word.startsWith("-"));
  if (operations.length === 0) {
    throw new PieceError(`${name.raw} is given nothing to do`, name, "Give it an operation.");
  }
  return { operations, directives: job.directives, target };
}

function inputOf({ redirections }: Segment, load: TranspileJob["load"]): Uint8Array | undefined {
  const input = redirections.find(({ stream }) => stream === "in");
  if (!input) return undefined;
  const script = input.form === "variable" || isDynamic(input.operand) ? undefined : load?.(input.operand);
  if (script) return new TextEncoder().encode(script.lines.join("\n"));
  const hint = "The operations in it are taken into the script, so it must be a file that is there now.";
  throw unsupported(`Cannot read the tool's input ${input.operand}`, {
    raw: input.operator,
    start: input.start,
  }, hint);
}

function operationsOf({ requests }: Pick<Job, "requests">): string[] {
  return requests.map(({ address, value }) =>
    formatAddress(address) + (value === undefined ? "" : `=${formatValue(value, address.size)}`)
  );
}

/** Version 0.2's words as an operation, whatever they expand to. */
function oldOperation(words: readonly string[]): string {
  const takesWord = (word: string | undefined) => /^-[sni]$/.test(word ?? "");
  const option = (flag: string) => words.includes(flag) ? words[words.indexOf(flag) + 1] : undefined;
  const [offset, value] = words.filter((word, index) =>
    !word.startsWith("-") && !takesWord(words[index - 1])
  );
  const bracketed = (text: string | undefined) => text === undefined ? "" : `(${text})`;
  return `${option("-n") ?? "Setup"}${bracketed(option("-i"))}:${offset}${bracketed(option("-s"))}${
    value ? `=${value}` : ""
  }`;
}
