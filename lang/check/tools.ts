// Calls of setup_var.efi, uvt, fwsh.efi and GRUB's commands, and restarts.
import { FwshError } from "../../backends/common/errors.ts";
import { parseFwshEfi } from "../commands/tools/fwsh_efi.ts";
import { GRUB_FORMS, isGrubCall, parseGrub } from "../commands/tools/grub.ts";
import { isOldSyntax, parseSetupVar } from "../commands/tools/setup_var.ts";
import { isSeenByUvt, parseUvt } from "../commands/tools/uvt.ts";
import { isDynamic } from "../syntax/expand.ts";
import type { Line, Segment } from "../syntax/tree.ts";
import { unquote } from "../syntax/words.ts";
import { faultInName, identifyTool } from "../tools/identify.ts";
import { type Job, ValueError } from "../tools/requests.ts";
import { type Context, fateOfStatus, rawWords } from "./context.ts";
import { linesOfEveryBoot } from "./reach.ts";
import type { Writes } from "./writes.ts";

/** The syntax that a call is written in. */
type Syntax = "grub" | "0.2" | "0.3" | "uvt.efi" | "fwsh.efi";

interface Call {
  readonly line: Line;
  readonly segment: Segment;
  readonly syntax: Syntax;
  /** After the name, with those that an alias brings. */
  readonly words: readonly string[];
}

/** Checks every tool call of a script. */
export class ToolCalls {
  readonly #context: Context;
  readonly #writes: Writes;
  readonly #everyBoot: Set<number>;
  /** The aliases and `%variables%` that hold a tool's name, each with its words. */
  readonly #otherNames = new Map<string, string[]>();
  /** What each path was found to be, so that a binary is read once and not for every call. */
  readonly #tools = new Map<string, string | undefined>();
  #firstVersion: Call | undefined;

  constructor(context: Context, writes: Writes) {
    this.#context = context;
    this.#writes = writes;
    this.#everyBoot = linesOfEveryBoot(context);
    for (const { segments: [segment] } of context.lines) {
      if (segment?.name !== "alias" && segment?.name !== "set") continue;
      const [name, value] = rawWords(segment).filter((word) => word.toLowerCase() !== "-v").map(unquote);
      const words = value?.trim().split(/ +/);
      if (words && this.#toolAt(words[0])) {
        this.#otherNames.set((segment.name === "set" ? `%${name}%` : name).toLowerCase(), words);
      }
    }
  }

  check(line: Line, segment: Segment): void {
    const resets = segment.name === "reset" && !rawWords(segment).some((word) => /^-(s|fwui)$/i.test(word));
    if (resets || segment.operations?.some((one) => one.kind === "directive" && one.directive === "reboot")) {
      return this.#restarts(line);
    }
    const call = segment.name === "" ? undefined : this.#callOf(line, segment);
    const job = call && this.#jobOf(call);
    if (!job) return;
    const { syntax, words } = call;
    const fate = fateOfStatus(this.#context, line);
    // Builds of setup_var.efi before 0.3.1 restart for --reboot=auto even if nothing changed.
    if (job.directives.has("reboot") || job.directives.has("reboot-auto") && syntax !== "fwsh.efi") {
      this.#restarts(line);
    }
    const writes = job.requests.some(({ value }) => value !== undefined) ||
      words.some((word) => isDynamic(word) && word.includes("="));
    if (writes && syntax !== "grub" && fate === "lost" && !job.directives.has("simulate")) {
      this.#context.report("unchecked-status", line, segment.words[0]);
    }
    // A read whose status is tested may be there to tell the versions apart, or to find a variable's size.
    if (!writes && fate === "read") return;
    if (job.requests.length > 0 && (syntax === "0.2" || syntax === "0.3")) this.#compareVersions(call);
    if (!isPositional(syntax) || !words.some(isDynamic)) this.#planWrites(call, job);
  }

  #restarts(line: Line): void {
    if (this.#everyBoot.has(line.number - 1)) this.#context.report("reboot-loop", line);
  }

  /** By its content if the program lies beside the script, and else by its name. */
  #toolAt(path: string): string | undefined {
    if (this.#tools.has(path)) return this.#tools.get(path);
    const content = /\.efi$/i.test(path) ? this.#context.readFile(path) : undefined;
    const tool = identifyTool(path.toLowerCase() === "setup_var" ? "setup_var.efi" : path, content);
    this.#tools.set(path, tool);
    return tool;
  }

  #callOf(line: Line, segment: Segment): Call | undefined {
    const { report } = this.#context;
    const [name, ...brought] = this.#otherNames.get(segment.name) ?? [unquote(segment.words[0].raw)];
    let words = [...brought, ...rawWords(segment)];
    if (Object.hasOwn(GRUB_FORMS, segment.name) && isGrubCall(segment.name, words)) {
      const { variable } = GRUB_FORMS[segment.name];
      const message = `${segment.name} names no variable, and assumes ${variable}`;
      if (variable) report("grub-no-variable", line, segment.words[0], { message });
      return { line, segment, syntax: "grub", words };
    }
    const tool = this.#toolAt(name);
    if (!tool) return undefined;
    const fault = faultInName(tool, name, words);
    if (fault) report("tool-words", line, segment.words[0], { message: fault });
    if (tool === "uvt.efi") {
      const dropped = segment.words.slice(1).find(({ raw }) => !isSeenByUvt(raw) && !isDynamic(raw));
      const hint = "Write VAR:OFFSET=VALUE, without spaces.";
      if (dropped) report("tool-words", line, dropped, { message: `uvt ignores ${dropped.raw}`, hint });
      words = words.filter((word) => isSeenByUvt(word) || isDynamic(word));
    }
    if (tool === "uvt.efi" || tool === "fwsh.efi") return { line, segment, syntax: tool, words };
    return { line, segment, syntax: isOldSyntax(words) ? "0.2" : "0.3", words };
  }

  /** The job without the words that are known only at run time. Undefined if the call is faulty or opaque. */
  #jobOf({ line, segment, syntax, words: all }: Call): Job | undefined {
    const words = isPositional(syntax)
      ? all.map((word) => isDynamic(word) ? "0x1" : word)
      : all.filter((word, index) =>
        !isDynamic(word) && !(word === "--size" && isDynamic(all[index + 1] ?? ""))
      );
    const source = segment.redirections.find(({ stream, form }) => stream === "in" && form !== "variable");
    const input = source && all.length === 0 ? this.#context.readFile(source.operand) : undefined;
    try {
      if (syntax === "grub") {
        return { requests: [parseGrub(segment.name, words.map(unquote))], directives: new Set() };
      }
      if (syntax === "uvt.efi") return parseUvt(words, input);
      return syntax === "fwsh.efi"
        ? parseFwshEfi(words, input)
        : parseSetupVar(words, syntax === "0.2", input);
    } catch (error) {
      if (!(error instanceof FwshError)) throw error;
      if (isPositional(syntax) && all.some(isDynamic)) return undefined;
      const isValue = error instanceof ValueError || error.message.startsWith("Cannot write");
      this.#context.report(isValue ? "bad-value" : "bad-operation", line, undefined, error);
    }
  }

  #planWrites({ line, segment, words }: Call, { requests }: Job): void {
    const pieces = new Map(
      segment.words.toReversed().map((word) => {
        const [, name, offset] = /^([^:(]+)(?:\([^:]*)?:(\w+)/.exec(word.raw) ?? [];
        return [`${name}:${Number(offset)}`, word];
      }),
    );
    const storesNothing = words.includes("--check");
    for (const { address, value } of requests) {
      const piece = pieces.get(`${address.name}:${address.offset}`) ?? segment.words[0];
      if (this.#writes.isInside(line, piece, address) && value !== undefined && !storesNothing) {
        this.#writes.plan(line, piece, { address }, value);
      }
    }
  }

  #compareVersions(call: Call): void {
    const { syntax, line } = this.#firstVersion ??= call;
    if (syntax === call.syntax) return;
    const message =
      `This is the syntax of setup_var.efi ${call.syntax}, but line ${line.number} has that of ${syntax}, and one will fail`;
    this.#context.report("mixed-syntax", call.line, call.segment.words[0], { message });
  }
}

/** Whether a word's meaning hangs on its place, so that one unknown word hides the whole call. */
function isPositional(syntax: Syntax): boolean {
  return syntax === "grub" || syntax === "0.2";
}
