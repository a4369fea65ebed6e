// One run of acpiview, as each of its views sees it.
import type { TableFiles } from "../../../backends/acpi/load.ts";
import type { AcpiTable } from "../../../backends/acpi/model.ts";
import { Status } from "../../../backends/common/errors.ts";
import type { RecordEvent } from "../../runtime/events.ts";
import type { Options, Words } from "./options.ts";

/** The command or the subcommand. */
export interface Host extends Words {
  /** The backend's kind, which decides whose tables are shown when no path is given. */
  readonly backend: string;
  readonly files: TableFiles;
  /** Where the host knows that only one form of a table is read, the other is not made. */
  readonly only?: "text" | "data";
  /** Writes a file in the current folder. Undefined if no file may be written. */
  readonly write?: (name: string, bytes: Uint8Array) => void;
  emit(event: RecordEvent): void;
  note(message: string): void;
}

/** The status of a run that found errors or differences. */
export const FAILED = Status.LoadError;

export interface Run {
  readonly host: Host;
  readonly options: Options;
  emit(event: RecordEvent, tone?: string): void;
}

export function selected({ signature }: Options, tables: readonly AcpiTable[]): readonly AcpiTable[] {
  return signature === undefined
    ? tables
    : tables.filter((table) => table.signature.toUpperCase() === signature);
}
