// Calls of setup_var.efi, uvt, fwsh.efi and GRUB's commands, and restarts.
import type { Line, Segment } from "../syntax/tree.ts";
import { fitsOtherVersion } from "../tools/call.ts";
import { type Job, ValueError } from "../tools/requests.ts";
import type { EfiTool } from "../tools/tool.ts";
import { doubtAboutTweakFile } from "../tools/tweak_file.ts";
import { refuseNameOfForms } from "../tools/variables.ts";
import { WrittenCalls } from "../tools/written_call.ts";
import { type Context, fateOfStatus, rawWords } from "./context.ts";
import { linesOfEveryBoot } from "./reach.ts";
import type { Writes } from "./writes.ts";

/** Checks every tool call of a script. */
export class ToolCalls {
  readonly #context: Context;
  readonly #writes: Writes;
  readonly #everyBoot: Set<number>;
  readonly #calls: WrittenCalls;
  #probesVersion = false;
  #firstVersion: { version: string; line: Line } | undefined;

  constructor(context: Context, writes: Writes) {
    this.#context = context;
    this.#writes = writes;
    this.#everyBoot = linesOfEveryBoot(context);
    const segments = context.lines.flatMap((line) => line.segments);
    this.#calls = new WrittenCalls(context.readFile, context.catalog, segments);
    const doubt = doubtAboutTweakFile(context.script);
    if (doubt) context.report(doubt.rule, context.lines[doubt.line - 1], undefined, doubt);
  }

  check(line: Line, segment: Segment): void {
    const { report } = this.#context;
    const resets = segment.name === "reset" && !rawWords(segment).some((word) => /^-(s|fwui)$/i.test(word));
    if (resets || segment.operations?.some((one) => one.kind === "directive" && one.directive === "reboot")) {
      return this.#restarts(line);
    }
    const isBuiltIn = (this.#context.commandOf(segment)?.group ?? "tools") !== "tools";
    const call = isBuiltIn ? undefined : this.#calls.read(segment);
    if (!call) return;
    for (const doubt of call.doubts) {
      report(
        doubt.rule,
        line,
        segment.words.find(({ raw }) => raw === doubt.word) ?? segment.words[0],
        doubt,
      );
    }
    const fate = fateOfStatus(this.#context, line);
    this.#probesVersion ||= call.tool.version !== undefined && !call.mayWrite && fate === "read";
    if (call.refusal) {
      // A script that finds out which version it has holds calls for both.
      if (this.#probesVersion && fitsOtherVersion(call)) return;
      const rule = call.refusal instanceof ValueError ? "bad-value" : "bad-operation";
      return report(rule, line, undefined, call.refusal);
    }
    const { tool, job, mayWrite } = call;
    if (job.directives.has("reboot") || job.directives.has("reboot-auto") && tool.mayAlwaysRestart) {
      this.#restarts(line);
    }
    // GRUB's commands stop a script by themselves.
    if (mayWrite && tool.program && !job.isRemembered && fate === "lost") {
      report("unchecked-status", line, segment.words[0]);
    }
    // A read whose status is tested may be there to tell the versions apart, or to find a variable's size.
    if (!mayWrite && fate === "read") return;
    if (call.operations?.length) this.#compareVersions(line, segment, tool);
    for (const { address } of job.requests) {
      const vet = () => refuseNameOfForms(tool, this.#context.catalog, address);
      this.#writes.attempt("tool-words", line, segment.words[0], vet);
    }
    this.#planWrites(line, segment, job);
  }

  #restarts(line: Line): void {
    if (this.#everyBoot.has(line.number - 1)) this.#context.report("reboot-loop", line);
  }

  #planWrites(line: Line, segment: Segment, { requests, directives }: Job): void {
    const pieces = new Map(
      segment.words.toReversed().map((word) => {
        const [, name, offset] = /^([^:(]+)(?:\([^:]*)?:(\w+)/.exec(word.raw) ?? [];
        return [`${name}:${Number(offset)}`, word];
      }),
    );
    for (const { address, value } of requests) {
      const piece = pieces.get(`${address.name}:${address.offset}`) ?? segment.words[0];
      if (this.#writes.isInside(line, piece, address) && value !== undefined && !directives.has("simulate")) {
        this.#writes.plan(line, piece, { address }, value);
      }
    }
  }

  #compareVersions(line: Line, segment: Segment, { version }: EfiTool): void {
    if (!version) return;
    const first = this.#firstVersion ??= { version, line };
    if (first.version === version) return;
    const message =
      `This is the syntax of setup_var.efi ${version}, but line ${first.line.number} has that of ${first.version}, and one will fail`;
    this.#context.report("mixed-syntax", line, segment.words[0], { message });
  }
}
