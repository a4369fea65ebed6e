// Lines whose first word is no built-in command: calls of scripts and programs, drives, and mistakes.
import type { Definitions } from "../places/places.ts";
import { decodeShellText } from "../../backends/common/text.ts";
import { misspeltOperation, notFound } from "../runtime/unknown_word.ts";
import { isDynamic } from "../syntax/expand.ts";
import { PieceError } from "../syntax/operation.ts";
import { isStatusTested, SCRIPT_FILE } from "../syntax/script.ts";
import type { Line, Segment } from "../syntax/tree.ts";
import { type Piece, unquote } from "../syntax/words.ts";
import { type Context, fateOfStatus } from "./context.ts";

/** Looking for a near name reads every command and setting, so only the first faults get it. */
const MOST_SUGGESTIONS = 20;

export class Calls {
  readonly #context: Context;
  readonly #definitions: Definitions;
  #faults = 0;

  constructor(context: Context, definitions: Definitions) {
    this.#context = context;
    this.#definitions = definitions;
  }

  /** A segment that is neither operations nor a built-in command. */
  check(line: Line, segment: Segment): void {
    const { script, callees } = this.#context;
    const [first] = segment.words;
    if (!first) return;
    if (/^[^ :]*:$/.test(segment.name)) return this.#checkDrive(line, first);
    this.#checkCalledScript(line, segment);
    if (isDynamic(first.raw) || segment.words.some(({ raw }) => unquote(raw).startsWith("-?"))) return;
    const presence = callees.presenceOf(unquote(first.raw));
    if (!script.keepsBugs && presence !== "found") this.#checkUnknown(line, segment, presence === "missing");
  }

  /** `run SCRIPT`. */
  checkRun(line: Line, { words: [, path] }: Segment): void {
    const { script, callees, report } = this.#context;
    if (!path || isDynamic(path.raw) || isStatusTested(script, line.number - 1)) return;
    if (callees.presenceOfFile(unquote(path.raw)) !== "missing") return;
    report("missing-script", line, path, { message: `Cannot find the script ${unquote(path.raw)}` });
  }

  #checkDrive(line: Line, word: Piece): void {
    const { script, callees, report } = this.#context;
    if (script.keepsBugs || isDynamic(word.raw) || callees.mayBeDrive(unquote(word.raw))) return;
    report("bad-operation", line, word, {
      message: `${word.raw} is no drive`,
      hint: `An operation needs an offset, as in ${word.raw}0x10.`,
    });
  }

  #checkUnknown(line: Line, segment: Segment, isMissing: boolean): void {
    const { script, catalog, commandNames, report } = this.#context;
    const [first] = segment.words;
    const last = segment.words.at(-1)!;
    const unknown = {
      name: unquote(first.raw),
      text: line.code.slice(first.start, last.start + last.raw.length),
      hasAt: line.isQuiet,
      catalog,
      definitions: this.#definitions,
    };
    const fault = misspeltOperation(unknown);
    if (fault && (isMissing || !line.isQuiet)) {
      const piece = fault instanceof PieceError
        ? { ...fault.piece, start: fault.piece.start + first.start }
        : undefined;
      return report("bad-operation", line, piece, fault);
    }
    const isLastOfLine = segment === line.segments.at(-1);
    if (!isMissing || isLastOfLine && isStatusTested(script, line.number - 1)) return;
    const error = notFound(unknown, this.#faults++ < MOST_SUGGESTIONS ? commandNames : []);
    report(SCRIPT_FILE.test(unknown.name) ? "missing-script" : "unknown-command", line, first, error);
  }

  #checkCalledScript(line: Line, { name, words }: Segment): void {
    const context = this.#context;
    const isStatusRead = fateOfStatus(context, line) === "read";
    if (isDynamic(name) || words.length <= 10 && !isStatusRead) return;
    const called = context.readFile(name.endsWith(".nsh") ? name : `${name}.nsh`);
    if (!called && !name.endsWith(".nsh")) return;
    if (words.length > 10) context.report("tenth-argument", line, words[10]);
    if (isStatusRead && !(called && /^[ \t@]*exit +\/b +\S/im.test(decodeShellText(called)))) {
      context.report("silent-abort", line, words[0]);
    }
  }
}
