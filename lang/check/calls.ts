// Lines whose first word is no built-in command: calls of scripts and programs, drives, and mistakes.
import { nearest } from "../../backends/common/suggest.ts";
import type { Definitions } from "../places/places.ts";
import { misspeltOperation, notFound } from "../runtime/unknown_word.ts";
import { isDynamic } from "../syntax/expand.ts";
import { PieceError } from "../syntax/operation.ts";
import { isStatusTested, SCRIPT_FILE } from "../syntax/script.ts";
import type { Line, Segment } from "../syntax/tree.ts";
import { type Piece, unquote } from "../syntax/words.ts";
import { type Context, fateOfStatus } from "./context.ts";
import { type Fix, mend, suggest } from "./findings.ts";
import { Slips } from "./slips.ts";

/** Looking for a near name reads every command, so only the first faults get it. */
const MOST_SUGGESTIONS = 20;

/** How other languages start a remark. */
const FOREIGN_REMARK = /^(rem$|;|\/\/)/i;

export class Calls {
  readonly #context: Context;
  readonly #definitions: Definitions;
  readonly #slips: Slips;
  #faults = 0;

  constructor(context: Context, definitions: Definitions) {
    this.#context = context;
    this.#definitions = definitions;
    this.#slips = new Slips(context);
  }

  /** A segment that is neither operations nor a built-in command. */
  async check(line: Line, segment: Segment): Promise<void> {
    const { script, callees } = this.#context;
    const [first] = segment.words;
    if (!first) return;
    if (/^goto:\w*$/.test(segment.name)) return this.#checkGotoWithColon(line, first);
    if (/^[^ :]*:$/.test(segment.name)) return this.#checkDrive(line, first);
    this.#checkCalledScript(line, segment);
    if (isDynamic(first.raw) || segment.words.some(({ raw }) => unquote(raw).startsWith("-?"))) return;
    const presence = callees.presenceOf(script, line, first);
    if (presence === "found") return;
    if (script.keepsBugs) await this.#checkInShellScript(line, segment);
    else this.#checkInSource(line, segment, presence === "missing");
  }

  /** `run SCRIPT`. */
  checkRun(line: Line, { words: [, path] }: Segment): void {
    const { script, callees, report } = this.#context;
    if (!path || isStatusTested(script, line.number - 1)) return;
    if (callees.presenceOf(script, line, path) !== "missing") return;
    const message = `Cannot find the script ${unquote(path.raw)}`;
    report("missing-script", line, path, { message, isCertain: true });
  }

  #checkGotoWithColon(line: Line, word: Piece): void {
    const { script, report } = this.#context;
    report("batch-habit", line, word, {
      message: `The shell does not take ${word.raw} for a goto`,
      hint: "Write goto LABEL.",
      fix: suggest(word, word.raw.replace(":", " ").trimEnd()),
      isCertain: !script.keepsBugs && !isStatusTested(script, line.number - 1),
    });
  }

  #checkDrive(line: Line, word: Piece): void {
    const { script, callees, report } = this.#context;
    if (script.keepsBugs || isDynamic(word.raw) || callees.mayBeDrive(unquote(word.raw))) return;
    report("bad-operation", line, word, {
      message: `${word.raw} is no drive`,
      hint: `An operation needs an offset, as in ${word.raw}0x10.`,
    });
  }

  /** The run stops here, with the same words. */
  #checkInSource(line: Line, segment: Segment, isMissing: boolean): void {
    const { script, catalog, commands, report } = this.#context;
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
    const names = this.#faults++ < MOST_SUGGESTIONS ? [...commands.keys()] : [];
    const { message, hint } = notFound(unknown, names);
    const [near] = nearest(unknown.name, names);
    const fix = remarkFix(line, segment) ?? (near ? suggest(first, near) : undefined);
    const rule = SCRIPT_FILE.test(unknown.name) ? "missing-script" : "unknown-command";
    report(rule, line, first, { message, hint, fix, isCertain: true });
  }

  /** The real shell goes on after an unknown word, and the machine may hold programs that are not here. */
  async #checkInShellScript(line: Line, segment: Segment): Promise<void> {
    const { script, callees, report } = this.#context;
    const { name, words: [first, second] } = segment;
    const remark = remarkFix(line, segment);
    if (remark) return report("not-a-remark", line, first, { fix: remark });
    if (name.endsWith(".nsh")) {
      if (isStatusTested(script, line.number - 1) || !callees.lacksSibling(script, line, first)) return;
      return report("missing-script", line, first, {
        message: `Cannot find the script ${unquote(first.raw)}`,
      });
    }
    const habit = (hint: string, fix: Fix) =>
      report("batch-habit", line, first, { message: `${first.raw} is an unknown command`, hint, fix });
    if (name === "echo.") return habit('Write echo " ".', (second ? suggest : mend)(first, 'echo " "'));
    if (name === "call" && /\.nsh"?$/i.test(second?.raw)) {
      const words = { raw: line.code.slice(first.start, second.start), start: first.start };
      return habit("Call a script by its name alone.", suggest(words, "", "Remove call"));
    }
    const meant = callees.isAlias(name) ? undefined : await this.#slips.meantBy(segment);
    if (!meant || callees.beside(script, first) !== "missing") return;
    report("unknown-command", line, first, {
      message: `${first.raw} is no command, and is probably ${meant}`,
      hint: `Write ${meant}. If it is a program, call it ${first.raw}.efi.`,
      fix: suggest(first, meant),
    });
  }

  #checkCalledScript(line: Line, { name, words }: Segment): void {
    const { script, callees, report } = this.#context;
    if (isDynamic(name) || name.endsWith(".efi")) return;
    const isStatusRead = fateOfStatus(this.#context, line) === "read";
    if (words.length <= 10 && !isStatusRead) return;
    const called = [callees.calledBy(script, line, words[0]), callees.beside(script, words[0])]
      .find((found) => typeof found === "object");
    if (called ? !called.keepsBugs : !name.endsWith(".nsh")) return;
    if (words.length > 10) report("tenth-argument", line, words[10]);
    if (isStatusRead && !called?.lines.some((text) => /^[ \t@]*exit +\/b +\S/i.test(text))) {
      report("silent-abort", line, words[0]);
    }
  }
}

function remarkFix(line: Line, segment: Segment): Fix | undefined {
  const [{ raw, start }] = segment.words;
  const [marker] = segment === line.segments[0] && FOREIGN_REMARK.exec(raw) || [];
  if (!marker) return undefined;
  const from = line.isQuiet ? line.code.indexOf("@") : start;
  return mend(
    { raw: line.code.slice(from, start + marker.length), start: from },
    "#",
    "Start the remark with #",
  );
}
