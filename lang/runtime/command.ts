// The contract of a command. Three kinds of built-in command get more than `Shell`; no other can reach that.
import type { Catalog } from "../../backends/catalog/catalog.ts";
import type { FwshError } from "../../backends/common/errors.ts";
import type { Stage, StageView } from "../../backends/variables/stage.ts";
import type { Script } from "../syntax/script.ts";
import type { CalledScripts } from "./called_scripts.ts";
import type { Arguments, BuiltInFacts, CommandFacts, Completion, Outcome } from "./command_facts.ts";
import type { Ending } from "./ending.ts";
import type { Frame } from "./frame.ts";
import type { Mocks } from "./mocks.ts";
import type { Operations } from "./operations.ts";
import type { Sandbox } from "./sandbox.ts";
import type { CommandContext, Shell } from "./shell.ts";
import type { UndoLog } from "./undo_log.ts";

/** A command is one value: its facts, and how to run it. */
export interface CommandDefinition<Context = CommandContext> extends CommandFacts {
  /**
   * Runs it. The real shell's commands print their complaint and return a status, and the script goes on.
   * fwsh's own throw a `FwshError`, which stops the script and its callers.
   */
  run(shell: Context, args: Arguments): Outcome | Promise<Outcome>;
}

/**
 * A built-in command. Its functions are properties, not methods, since only then does the compiler refuse one
 * that asks for more than `Given`.
 */
export interface Command<Given = EveryShell> extends BuiltInFacts {
  run: (shell: Given, args: Arguments) => Outcome | Promise<Outcome>;
  /** What Tab offers after the given words. */
  complete?: Completion | ((shell: Shell, words: readonly string[]) => Completion);
  /**
   * Does once what a line that has run before need not do each time. The function that it returns runs the line
   * with `args` as they then are, or returns false, having done nothing, to leave the line to `run`. Only a
   * command of the language itself is asked: it keeps nothing of its arguments, so they can be filled in place.
   */
  prepare?: (shell: Given, args: Arguments) => (() => boolean) | undefined;
}

/** Every command, by name in any case. They load when first looked up. */
export interface CommandTable {
  /** One of the language's own commands, such as `if` or `set`, once any command has been looked up. */
  scriptCommand(name: string): Command | undefined;
  find(name: string): Promise<Command | undefined>;
  all(): Promise<Command[]>;
  /** False for a command that a library user added. */
  isBuiltIn(command: Command): boolean;
  /** This table with more commands, which replace those of their names unless they are the language's own. */
  with(added: readonly Command[]): CommandTable;
}

/** For the commands of the language itself, which decide which line runs next. */
export interface ScriptShell extends Shell {
  /** The running script. */
  readonly frame: Frame;
  readonly operations: Pick<Operations, "evaluate" | "accessText">;
  readonly sandbox: Pick<Sandbox, "visitorAt" | "isAssumed">;
  readonly mocks: Pick<Mocks, "has">;
  /** Whether script lines are shown before they run. */
  readonly echoes: boolean;
  setEcho(isOn: boolean): void;
  /** Ends the running script, or with `all` every script. The code is the session's if no script is left. */
  exit(scope: "this" | "all", code: bigint): void;
  /** The real shell's messages are all that a `*.nsh` file gets. Other input also gets a caret and a status. */
  explainAbort(error: FwshError): void;
  /** Gives an error in `text`, which the running line expanded to, its place in that line. */
  locate(error: FwshError, text: string): FwshError;
}

/** For the commands that act as an EFI tool. */
export interface ToolShell extends Shell {
  readonly stage: StageView & Pick<Stage, "checkpoint" | "rollBack">;
  readonly operations: Pick<Operations, "transaction" | "locate" | "read" | "write">;
  readonly undoLog: Pick<UndoLog, "defined">;
  /** Standard input comes from a pipe, not from `<`. */
  readonly isInputPiped: boolean;
  runOperations(line: string, origin?: "written" | "made"): void;
  /** Tells of a failure in the running line, and discards the batch's writes. `reason` follows "because". */
  reportFailure(error: FwshError, reason: string): void;
}

/** For the commands that act on the session as a whole. */
export interface SessionShell extends Shell {
  readonly commands: CommandTable;
  /** The running script. */
  readonly frame: Pick<Frame, "script">;
  /** A typed line is running, not a batch. */
  readonly isTyped: boolean;
  /** `--force` was given. */
  readonly force: boolean;
  /** The running line is typed, or is the last of a batch that has no file. */
  readonly isLastLine: boolean;
  /** The next line is an `if` on `%lasterror%`, so the script answers for a failure of this one. */
  readonly isStatusTested: boolean;
  readonly ending: Readonly<Pick<Ending, "failure" | "whyNotStored" | "describe" | "review" | "commit">>;
  /** Replaces the catalog. The built-in simulator becomes that BIOS. */
  useCatalog(catalog: Catalog): Promise<void>;
  /** What a recording is made from. */
  readonly undoLog: Readonly<Pick<UndoLog, "entries" | "firstRecorded" | "isOpen" | "args" | "originals">>;
  readonly operations: Pick<Operations, "directives">;
  /** What `--assume` and `--mock` gave. */
  readonly standIns: { assume?: ReadonlyMap<string, bigint>; mocks?: ReadonlyMap<string, Script> };
  readonly scripts: Pick<CalledScripts, "files" | "find" | "forRun">;
  /** Runs a script inside the running one. `args` starts with `%0`. Resolves to whether it ended by `exit /b`. */
  callScript(script: Script, args: readonly string[]): Promise<boolean>;
  exit(scope: "this" | "all", code: bigint): void;
}

/** What the runtime hands to any command. */
export type EveryShell = ScriptShell & ToolShell & SessionShell;

/** Defines an ordinary command. */
export function defineCommand(command: Command<Shell>): Command {
  return command;
}

/** Defines a command of the language itself, such as `if`. */
export function defineScriptCommand(command: Command<ScriptShell>): Command {
  return command;
}

/** Defines a command that acts as an EFI tool. */
export function defineToolCommand(command: Command<ToolShell>): Command {
  return command;
}

/** Defines a command that acts on the session as a whole, such as `commit`. */
export function defineSessionCommand(command: Command<SessionShell>): Command {
  return command;
}
