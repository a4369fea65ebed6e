import { FwshError } from "../../backends/common/errors.ts";
import { count } from "../../backends/common/text.ts";
import { VERSION } from "../../backends/common/version.ts";
import { isBuiltInSimulator } from "../../backends/variables/memory_store.ts";
import type { Session } from "../../lang/runtime/session.ts";
import { statementEnds } from "../../lang/runtime/undo_log.ts";
import { Jumps } from "../../lang/syntax/jumps.ts";
import { scriptOf } from "../../lang/syntax/script.ts";
import { explain } from "../explain.ts";
import { prepareSearch } from "./complete_settings.ts";
import type { History } from "./history.ts";
import { languageOf } from "./language.ts";
import { type Language, readLine } from "./line_editor.ts";
import { confirm } from "./questions.ts";
import { stagedCount } from "./setting_text.ts";
import { type Line, paint, plain, styled } from "./styled_text.ts";
import type { Terminal } from "./terminal.ts";

/** Just after a prompt appears, nobody is typing yet. */
const IDLE_MILLISECONDS = 20;

/** Reads entries and runs them until the user leaves. No error ends it. */
export class Repl {
  #terminal: Terminal;
  #session: Session;
  #history: History;

  constructor(terminal: Terminal, session: Session, history: History) {
    this.#terminal = terminal;
    this.#session = session;
    this.#history = history;
  }

  greet(): void {
    const { catalog, stage: { store } } = this.#session.shell;
    const machine = store.isReal
      ? `${store.label}: real variables. Nothing is stored before commit.`
      : `${
        isBuiltInSimulator(store) ? "a simulator" : `the simulator ${store.label}`
      }: no real machine is changed.`;
    const settings = catalog.isDemo || store.isDemo && catalog.settings.length === 0
      ? "This is the demo machine; its offsets are invented. Open your BIOS: catalog FILE"
      : catalog.settings.length === 0
      ? "To use settings by name, open this machine's BIOS: catalog FILE"
      : `${count(catalog.settings.length, "setting")} from ${catalog.sources.join(", ")}.`;
    const [find, browse, help] = ["find WORD", "browse", "help"].map((text) => styled("command", text));
    const lines = [
      [styled("strong", `fwsh ${VERSION}`), plain(` on ${machine}`)],
      [plain(settings)],
      [
        plain("Try "),
        find,
        plain(", "),
        browse,
        plain(" or "),
        help,
        plain(". Tab completes, Ctrl-D leaves."),
      ],
    ];
    this.#terminal.write(lines.map((line) => paint(line, this.#terminal.hasColor) + "\n").join(""));
  }

  /** Returns the exit code. `beforeLeaving` saves what must last; if it fails, the user may stay and mend that. */
  async run(beforeLeaving: () => Promise<void>): Promise<number> {
    while (true) {
      const prompt = this.#prompt();
      const language = forgiving(await languageOf(this.#session.shell));
      const idle = setTimeout(() => prepareSearch(this.#session.shell), IDLE_MILLISECONDS);
      const entry = await readLine(this.#terminal, { prompt, language, history: this.#history });
      clearTimeout(idle);
      const asked = entry === "interrupted"
        ? undefined
        : entry === "ended"
        ? 0
        : await this.#runEntry(entry.text);
      const code = asked === undefined ? undefined : await this.#leave(asked, beforeLeaving);
      if (code !== undefined) return code;
    }
  }

  #prompt(): Line {
    const { stage: { store }, volumes: { cwd } } = this.#session.shell;
    const staged = stagedCount(this.#session.shell);
    return [
      styled("staged", staged ? `[${staged} staged] ` : ""),
      styled(
        store.isReal ? "realPrompt" : "prompt",
        `${store.kind}${/^(FS0:)?$/.test(cwd) ? "" : ` ${cwd}`}> `,
      ),
    ];
  }

  /** A paste runs as its lines would if typed one by one. Returns the exit code if one of them asks to leave. */
  async #runEntry(text: string): Promise<number | undefined> {
    const session = this.#session;
    this.#history.add(text.trimEnd());
    const statements = statementsOf(text);
    let failures = 0;
    await this.#terminal.keys.watch(() => session.interrupt(), async () => {
      for (const statement of statements) {
        if (await this.#attempt(() => session.runTyped(statement)) !== true) failures++;
        if (session.isInterrupted || session.exitRequest !== undefined) break;
      }
    });
    if (statements.length === 0) return undefined;
    if (session.exitRequest !== undefined) {
      return Number(session.exitRequest & 0xFFn) || (session.exitRequest ? 1 : 0);
    }
    if (failures > 0 && statements.length > 1 && !session.isInterrupted) {
      session.shell.note(
        `${failures} of these ${statements.length} lines failed. The others ran.`,
        "warning",
      );
    }
  }

  /** Undefined if the user stays after all. */
  async #leave(code: number, beforeLeaving: () => Promise<void>): Promise<number | undefined> {
    const [terminal, session] = [this.#terminal, this.#session];
    const staged = stagedCount(session.shell);
    const changes = count(staged, "staged change");
    const { whereKept } = await import("../../lang/transpile/recording/kept.ts");
    const place = staged > 0 ? whereKept(session.shell.stage) : undefined;
    const isAtRisk = staged > 0 && place === undefined;
    if (place !== undefined) session.shell.note(`Left ${changes} uncommitted, and saved in ${place}.`);
    if (isAtRisk && !terminal.keys.isClosed) {
      session.shell.note(
        "To keep staged changes, commit them, or write them as a script with save FILE.",
      );
      if (!await this.#agrees(`Discard ${changes} and leave?`)) return undefined;
    }
    const outcome = await this.#attempt(beforeLeaving);
    if (outcome instanceof FwshError && !await this.#agrees("Leave without the recording?")) return undefined;
    const isLost = isAtRisk && terminal.keys.isClosed;
    if (isLost) session.shell.note(`Discarded ${changes}.`, "warning");
    return code || (outcome instanceof FwshError ? outcome.status & 0xFF || 1 : isLost ? 1 : 0);
  }

  /** With the terminal gone there is nobody to ask, and no way to stay. */
  async #agrees(question: string): Promise<boolean> {
    const { keys } = this.#terminal;
    return keys.isClosed || await confirm(this.#terminal, question) || keys.isClosed;
  }

  /** Reports whatever `work` throws, a bug included: the staged changes are worth more than a stack trace. */
  async #attempt<T>(work: () => Promise<T>): Promise<T | FwshError> {
    try {
      return await work();
    } catch (error) {
      const failure = explain(error);
      this.#session.report(failure);
      return failure;
    }
  }
}

/** Colour and Tab only help, so a failure in them must not cost the session. */
function forgiving(language: Language): Language {
  const attempt = <T>(work: () => T) => {
    try {
      return work();
    } catch {
      return undefined;
    }
  };
  return {
    isUnfinished: language.isUnfinished,
    highlight: (line) => attempt(() => language.highlight(line)) ?? [plain(line)],
    complete: (text) => attempt(() => language.complete(text)),
    explain: (text) => attempt(() => language.explain(text)),
  };
}

/** Each outermost line or block that is not blank. */
function statementsOf(text: string): string[] {
  const script = scriptOf(text);
  const ends = statementEnds(new Jumps(script).tags);
  const statements: string[] = [];
  for (let start = 0; start < script.lines.length;) {
    statements.push(script.lines.slice(start, start = ends.get(start) ?? start + 1).join("\n"));
  }
  return statements.filter((statement) => statement.trim());
}
