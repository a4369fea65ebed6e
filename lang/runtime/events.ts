import type { BitField } from "../../backends/catalog/model.ts";
import type { FwshError, Span } from "../../backends/common/errors.ts";

/** Text that the real shell would print on its console. Lines end in LF; it may hold part of a line. */
export interface OutputEvent {
  /** Tells the events apart. */
  kind: "output";
  /** The text. */
  text: string;
}

/** A read or a write of one value. */
export interface ValueEvent {
  /** Tells the events apart. */
  kind: "value";
  /** One line that is valid input, without its line break. */
  text: string;
  /** The variable's name. */
  variable: string;
  /** The variable's GUID. */
  guid: string;
  /** In bytes. */
  offset: number;
  /** In bytes. */
  size: number;
  /** Present for a bit field, whose own value `value` then is. */
  bits?: BitField;
  /** The value now. */
  value: bigint;
  /** The value before a write. */
  old?: bigint;
  /** The catalog's name for the address. */
  prompt?: string;
  /** The catalog's name for the value. */
  label?: string;
  /** A number with its sign and unit, such as `-80 mV`, if the setting has either. */
  amount?: string;
  /** Present if the value is none that the setting's menu offers. */
  outsideOptions?: true;
}

/** Any other result. `text` is what a person sees; the other fields are what `--json` gives. */
export interface RecordEvent {
  /** Tells the events apart. */
  kind:
    | "setting"
    | "menu"
    | "variable"
    | "change"
    | "commit"
    | "table"
    | "finding"
    | "record"
    | "boot-entry"
    | "secure-boot"
    | "certificate"
    | "hashes"
    | "list-line"
    | "attribute";
  /** One or more lines, without a final line break. */
  text: string;
  /** Fields that depend on the kind. */
  [field: string]: unknown;
}

/** fwsh's own remark. It belongs on standard error, and no redirection captures it. */
export interface NoteEvent {
  /** Tells the events apart. */
  kind: "note";
  /** A warning asks for attention. */
  severity: "note" | "warning";
  /** The remark. */
  message: string;
  /** The line that caused it. */
  span?: Span;
}

/** A failure in fwsh's own language, or an abort. The real shell's messages are output. */
export interface ErrorEvent {
  /** Tells the events apart. */
  kind: "error";
  /** The EFI status. */
  status: number;
  /** What failed. */
  message: string;
  /** The remedy. */
  hint?: string;
  /** Where. */
  span?: Span;
  /** The lines that called the failing script, innermost first. */
  calls?: readonly { file: string | null; line: number }[];
  /** The script aborted, as the real shell does at a fault in a block, a drive or a redirection. */
  aborted?: true;
  /** After a failed commit, how it left each variable: `old`, `new`, `put back` or `unknown`. */
  variables?: readonly { name: string; guid: string; state: string }[];
}

/** An error that knows how its script was reached. */
export type Called = FwshError & Pick<ErrorEvent, "calls">;

export function errorEvent(error: Called & Pick<ErrorEvent, "variables" | "aborted">): ErrorEvent {
  const { status, message, hint, span, variables, calls, aborted } = error;
  return {
    kind: "error",
    status,
    message,
    hint,
    span,
    variables,
    ...calls?.length && { calls },
    ...aborted && { aborted },
  };
}

/** The end of a batch. */
export interface SummaryEvent {
  /** Tells the events apart. */
  kind: "summary";
  /** A variable changed, or in a dry run would have. */
  changed: boolean;
  /** The changes were stored. */
  written: boolean;
  /** The final EFI status. */
  status: bigint;
  /** What a process should exit with: the status's low byte, or 1 for a failure whose low byte is 0. */
  exitCode: number;
  /** The names of the variables that changed. */
  variables: string[];
  /** How many hardware commands and programs were passed over. */
  notRun: number;
  /** Present if a script aborted. The status of a `*.nsh` file may be 0 all the same. */
  aborted?: true;
}

/** What a command gives as its result: these follow `>` and `|`. */
export type ResultEvent = OutputEvent | ValueEvent | RecordEvent;

/** Everything that a session tells its host. It prints nothing itself. */
export type SessionEvent = ResultEvent | NoteEvent | ErrorEvent | SummaryEvent;
