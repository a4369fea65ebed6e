// One run of `fwsh check`: it finds the scripts, fixes and checks each, and reports.
import { FwshError, Status } from "../../backends/common/errors.ts";
import { count, oneLine, printable } from "../../backends/common/text.ts";
import { readHostFile, statIfPresent, writeHostFile } from "../../backends/host/files.ts";
import { filesBelow } from "../../backends/host/walk.ts";
import type { Finding, Severity } from "../../lang/check/findings.ts";
import { errorEvent } from "../../lang/runtime/events.ts";
import { loadScript, MAX_SCRIPT_BYTES, type Script, SCRIPT_FILE } from "../../lang/syntax/script.ts";
import { caretLines, placeOf } from "../render.ts";
import { readScript } from "../scripts.ts";
import { type Invocation, THE_SESSION } from "../subcommands/subcommand.ts";
import { type Checked, Checker } from "./checker.ts";
import { type Settings, SettingsFinder } from "./settings.ts";

export class Gate {
  readonly #invocation: Invocation;
  readonly #format: string;
  readonly #checker: Checker;
  readonly #settings: SettingsFinder;
  readonly #findings: Finding[] = [];
  readonly #failures: FwshError[] = [];
  readonly #seen = new Set<string>();

  constructor(invocation: Invocation) {
    this.#invocation = invocation;
    this.#format = invocation.value("format") ?? "text";
    this.#checker = new Checker(invocation);
    this.#settings = new SettingsFinder(invocation.value("config"));
  }

  /** Checks a script, or the scripts in a folder. One that cannot be read does not hide the others. */
  async take(operand: string): Promise<void> {
    await this.#attempt(async () => {
      const isFolder = operand !== "-" && operand !== THE_SESSION && statIfPresent(operand)?.isDirectory;
      for (const path of isFolder ? this.#scriptsIn(operand) : [operand]) {
        if (this.#seen.has(path)) continue;
        this.#seen.add(path);
        await this.#attempt(() => this.#checkFile(path, isFolder ? operand : "."));
      }
    });
  }

  /** Sums up, and gives the exit code. */
  async finish(): Promise<number> {
    const invocation = this.#invocation;
    if (this.#format === "sarif") {
      const { sarifLog } = await import("./sarif.ts");
      invocation.printBytes(new TextEncoder().encode(sarifLog(this.#findings, this.#failures)));
    }
    const total = (severity: Severity) =>
      this.#findings.filter((found) => found.severity === severity).length;
    const [errors, warnings, notes] = [total("error"), total("warning"), total("style")];
    const style = notes > 0 ? `, ${count(notes, "note")} on style` : "";
    if (this.#failures.length === 0 || this.#seen.size > 1) {
      this.#note(`${count(errors, "error")}, ${count(warnings, "warning")}${style}.`);
    }
    const fails = errors > 0 || warnings > 0 && invocation.has("strict");
    return this.#failures.at(-1)?.status ?? (fails ? Status.InvalidParameter : 0);
  }

  #scriptsIn(folder: string): string[] {
    const isExcluded = (path: string) => this.#settings.of(path).isExcluded(path);
    const paths = filesBelow(folder, (name) => SCRIPT_FILE.test(name), isExcluded);
    if (paths.length > 0) return paths;
    // A gate that looked at nothing must not pass.
    throw new FwshError(`There is no script to check in ${folder}`, {
      status: Status.NotFound,
      hint: "It looks for *.nsh, *.fwsh and *.uvt files that the settings do not exclude.",
    });
  }

  async #checkFile(path: string, root: string): Promise<void> {
    const settings = this.#settings.of(path);
    // A pre-commit hook names every changed file.
    if (settings.isExcluded(path)) return this.#note(`${path} is excluded by the settings.`);
    const recording = path === THE_SESSION ? await this.#invocation.prompt?.recording() : undefined;
    const script = recording ??
      (this.#invocation.has("fix") ? await this.#fixed(path, settings, root) : readScript(path));
    const checked = await this.#checker.check(script, settings, root);
    for (const finding of checked.findings) this.#findings.push(finding);
    if (this.#format === "text") this.#showText(checked);
    else if (this.#format === "gcc") this.#showGcc(checked);
  }

  async #fixed(path: string, settings: Settings, root: string): Promise<Script> {
    const { fixFile } = await import("../../lang/check/fixes.ts");
    const findingsOf = async (script: Script) => (await this.#checker.check(script, settings, root)).findings;
    const original = readHostFile(path, MAX_SCRIPT_BYTES);
    const { content, fixed } = await fixFile(path, original, findingsOf);
    if (fixed.length === 0) return loadScript(path, original);
    const what = `${count(fixed.length, "finding")} in ${path} (${
      [...new Set(fixed.map(({ rule }) => rule))].join(", ")
    })`;
    if (this.#invocation.has("check")) {
      this.#note(`--check: ${what} would be fixed.`);
      return loadScript(path, original);
    }
    writeHostFile(path, content);
    this.#note(`Fixed ${what}.`);
    return loadScript(path, content);
  }

  #showText({ findings, writes }: Checked): void {
    const invocation = this.#invocation;
    for (const write of invocation.has("catalog") ? writes : []) {
      invocation.report({ kind: "change", ...write, text: `${placeOf(write.span)}${write.text}` });
    }
    for (const { fix, ...finding } of findings) {
      const { severity, rule, message, hint, span } = finding;
      const heading = `${placeOf(span)}${severity} ${rule}: ${oneLine(message)}`;
      const lines = severity === "style"
        ? [heading]
        : [heading, ...caretLines(span), hint.replace(/^/gm, "  ")];
      invocation.report({
        kind: "finding",
        ...finding,
        ...fix?.isSafe && { fixable: true },
        text: lines.join("\n"),
      });
    }
  }

  #showGcc({ findings }: Checked): void {
    for (const { severity, rule, message, span } of findings) {
      const file = printable(span.file!).replaceAll("\n", " ");
      const level = severity === "style" ? "note" : severity;
      const text = `${file}:${span.line}:${span.column}: ${level}: ${oneLine(message)} [${rule}]\n`;
      this.#invocation.report({ kind: "output", text });
    }
  }

  #note(message: string): void {
    this.#invocation.report({ kind: "note", severity: "note", message });
  }

  async #attempt(work: () => Promise<void>): Promise<void> {
    try {
      await work();
    } catch (error) {
      if (!(error instanceof FwshError)) throw error;
      // One faulty settings file or catalog serves many scripts.
      if (this.#failures.at(-1)?.message === error.message) return;
      this.#invocation.report(errorEvent(error));
      this.#failures.push(error);
    }
  }
}
