import type { Catalog } from "../../backends/catalog/catalog.ts";
import type { Setting } from "../../backends/catalog/model.ts";
import type { Permissions } from "../../backends/variables/rules.ts";
import type { StageView } from "../../backends/variables/stage.ts";
import type { Change, Variable, VariableId } from "../../backends/variables/store.ts";
import type { Volumes } from "../../backends/volume/volumes.ts";
import type { Redirection } from "../syntax/redirection.ts";
import type { Aliases } from "./aliases.ts";
import type { BuiltInFacts } from "./command_facts.ts";
import type { Environment } from "./environment.ts";
import type { ResultEvent, ValueEvent } from "./events.ts";

/** What a command says of its writes. */
export interface WriteManner extends Pick<Permissions, "reshapesBoot"> {
  /** What a recording holds instead of the bytes, where those would be wrong on another machine. */
  readonly line?: string;
}

/** What a terminal offers to commands. A batch has none. */
export interface Interaction {
  /** One key, unechoed; undefined at Ctrl-C or the end of input. */
  readKey(): Promise<string | undefined>;
  /** One line after a prompt; undefined at Ctrl-C or the end of input. */
  readLine(prompt: string): Promise<string | undefined>;
  /** The same without showing or remembering what is typed. */
  readSecret?(prompt: string): Promise<string | undefined>;
  /** A yes or no question whose default is no. */
  confirm(question: string): Promise<boolean>;
  /** Shows text a screen at a time, for `-b`. */
  page(text: string): Promise<void>;
  /** Clears the screen, to one of `cls`'s background colours if given. */
  clear(background?: number): void;
  /** The screen's size in characters. */
  size(): { columns: number; rows: number };
  /** The full-screen menu tree, with `filter` already typed. */
  browse(shell: Shell, filter: string): Promise<void>;
  /** Lets the user edit a file; undefined if they leave without saving. */
  edit(name: string, content: Uint8Array, mode: "text" | "hex"): Promise<Uint8Array | undefined>;
}

/** Where a command's files go: the host, or the session's volumes. */
export interface Destination {
  /** Under `--check`, nothing is written. */
  readonly onlyCompares: boolean;
  /** Undefined unless there is a plain file. */
  readOld(path: string): Uint8Array | undefined;
  write(path: string, content: Uint8Array): void;
  note(message: string): void;
}

/** What every command may use, a library user's included. */
export interface CommandContext {
  /** The settings; empty if no catalog is open. */
  readonly catalog: Catalog;
  /** Aborts at Ctrl-C. */
  readonly signal: AbortSignal;

  /** Prints on standard output exactly. Lines end in LF; a redirection turns that into CRLF. */
  print(text: string): void;
  /** Gives a result that also has a JSON form. */
  emit(event: ResultEvent): void;
  /** Says something on standard error. */
  note(message: string, severity?: "note" | "warning"): void;

  /**
   * Runs a line of operations as if it were typed: staged, printed, recorded and undone as one.
   * Throws a `FwshError`, with nothing staged, if any fails.
   */
  runOperations(line: string): void;
  /** The variable that a word such as `Setup`, `Setup(1)` or `Setup-GUID` means. Throws if it is not one. */
  resolveVariable(word: string): Variable;
  /** The variable that holds a setting, with staged writes; undefined if this machine has none. */
  variableOf(setting: Setting): Variable | undefined;
  /** A setting's value with staged writes, or undefined if it cannot be read. */
  valueOf(setting: Setting): bigint | undefined;
  /**
   * Stages a whole variable, or with no content its deletion. Throws a `FwshError` where a safety rule
   * forbids it. As in firmware, the store's own refusals carry their EFI status.
   */
  setVariable(id: VariableId, content?: { attributes: number; data: Uint8Array }): void;

  /** Reads a file that the user named: a host path if typed at a terminal, else a path in the volumes. */
  readUserFile(path: string): Uint8Array;
  /** Writes such a file. */
  writeUserFile(path: string, content: Uint8Array): void;
}

/** The session as a built-in command sees it. `command.ts` has what a few kinds of command get besides. */
export interface Shell extends CommandContext {
  /** The variables, with staged writes. Read here; write through `setVariable`, which applies the rules. */
  readonly stage: StageView;
  /** `FS0:` and the other drives. */
  readonly volumes: Volumes;
  /** The shell's `%name%` variables. */
  readonly environment: Environment;
  /** The shell's aliases. */
  readonly aliases: Aliases;
  /** Where `writeOutputs` puts the files that the user names. */
  readonly userFiles: Destination;
  /** Every command. */
  readonly commands: { all(): Promise<BuiltInFacts[]> };
  /** Undefined without a terminal: no key is ever pressed. */
  readonly ui: Interaction | undefined;
  /** True while a script or a batch runs; false for a typed line. */
  readonly inScript: boolean;
  /** True while a `*.nsh` file runs, where the real shell's bugs are kept. */
  readonly keepsBugs: boolean;
  /** How standard input was redirected: by `<` or a pipe, by `<a`, or by `<v`. */
  readonly inputForm: Redirection["form"] | undefined;
  /** The names given with `Name:=ADDRESS`. */
  definedNames(): string[];
  /** Redirected or piped standard input, as a file would hold it. A second call finds it used up. */
  takeInput(): Uint8Array | undefined;

  /** As `setVariable`, for several: all of them, or if one throws, none. */
  setVariables(changes: readonly Omit<Change, "before">[], how?: WriteManner): void;
  /** Makes what the running command has staged so far one step for `undo`, as a pick in `browse` is. */
  endStep(): void;
  /** Puts the running line's writes in the recording in its place, since it would not do the same in a script. */
  recordWritesOnly(): void;
  /** Takes back the last step's writes. False if there are none. */
  undo(): boolean;
  /** A change within one variable as the writes that would make it, by setting where the catalog knows one. */
  describe(change: Change): ValueEvent[];
  /** The host's name for a file or folder that the user named, for code that must open it itself. */
  hostPathOf(path: string): string;

  /** Says something the first time only. */
  noteOnce(message: string, severity?: "note" | "warning"): void;
  /** Marks the batch, or the typed line, as one whose writes are discarded. `reason` follows "because". */
  fail(reason: string): void;
  /** Reports and counts a command that needs hardware. Returns the status that `--assume` gave it, or 0. */
  notRun(name: string, words: readonly string[]): bigint;
  /** Ends every script, as a restart does. True if the script is then started again, as under `--boots`. */
  askForRestart(): boolean;
  /** False if time is to pass on the session's clock alone. */
  readonly waits: boolean;
  /** Ends the running script, or with `all` every script, once the command returns. */
  endScript(scope: "this" | "all"): void;
}
