// Carries out a tool's job, in that tool's words.
import type { Address } from "../../../backends/common/address.ts";
import { FwshError, Status } from "../../../backends/common/errors.ts";
import { refusePastEnd } from "../../places/places.ts";
import type { ToolShell } from "../../runtime/command.ts";
import { type Reading, valueEvent } from "../../runtime/values.ts";
import type { Directive } from "../../syntax/operation.ts";
import { doubtText, readCall, type ToolCall } from "../../tools/call.ts";
import type { Job, Request } from "../../tools/requests.ts";
import type { Dialect, EfiTool } from "../../tools/tool.ts";
import { twinsFor, variableFor } from "../../tools/variables.ts";

/** Why a request failed. `sizes` are those of the variables of its name, by ID. */
export type Failure =
  | { readonly kind: "missing" }
  | { readonly kind: "several"; readonly sizes: readonly number[] }
  | { readonly kind: "past the end"; readonly size: number }
  | { readonly kind: "other"; readonly message: string };

/** How one tool speaks. */
export interface Voice {
  line(request: Request, reading: Reading): string;
  failure(request: Request, failure: Failure): string;
}

/** A tool's failed write lets the script go on, as it would, but the batch then stores nothing. */
export function reportFailedWrite(shell: ToolShell, error: FwshError, status: number): number {
  const details = { status, hint: error.hint };
  shell.reportFailure(new FwshError(error.message, details), "a tool's write failed");
  return status;
}

/** Reads the running call, and warns of its doubts. */
export function callOf<J extends Job>(
  shell: ToolShell,
  tool: EfiTool<J>,
  words: readonly string[],
  input: () => Uint8Array | undefined = () => inputFor(shell, tool.title),
): ToolCall<J> {
  const call = readCall(tool, words, { catalog: shell.catalog, input });
  for (const doubt of call.doubts) shell.noteOnce(doubtText(doubt), "warning");
  return call;
}

/** Prints the tool's `complaint` about a call that it refuses, and returns its status. */
export function refuse(shell: ToolShell, refusal: FwshError, mayWrite: boolean, complaint: string): number {
  shell.print(`${complaint}\n`);
  return mayWrite ? reportFailedWrite(shell, refusal, Status.InvalidParameter) : Status.InvalidParameter;
}

/** Standard input, if there is any. fwsh reads every form, and warns of those that the real tools cannot. */
function inputFor(shell: ToolShell, tool: string): Uint8Array | undefined {
  const bytes = shell.takeInput();
  if (!bytes?.length) return undefined;
  const isWide = bytes[1] === 0 || bytes[0] === 0xFF && bytes[1] === 0xFE;
  if (!isWide || shell.inputForm !== "wide" || shell.isInputPiped) {
    shell.noteOnce(
      `The real ${tool} would not read this input: it needs < and a UTF-16LE file.`,
      "warning",
    );
  }
  return bytes;
}

/** Runs the requests in order up to the first failure, and returns the tool's status. */
export function perform(
  shell: ToolShell,
  tool: EfiTool,
  { requests, directives }: Job,
  voice: Voice,
): number {
  const simulates = directives.has("simulate");
  const readings: Reading[] = [];
  const status = shell.operations.transaction(readings, () => {
    for (const [index, request] of requests.entries()) {
      try {
        const reading = carryOut(shell, tool, request, simulates);
        if (!simulates) readings.push(reading);
        shell.emit({ ...valueEvent(reading), text: voice.line(request, reading) });
      } catch (error) {
        if (!(error instanceof FwshError)) throw error;
        shell.print(`${voice.failure(request, failureOf(shell, tool, request.address, error))}\n`);
        const losesWrite = !simulates && requests.slice(index).some(({ value }) => value !== undefined);
        return losesWrite ? reportFailedWrite(shell, error, Status.Aborted) : Status.Aborted;
      }
    }
    return Status.Success;
  });
  const hasChanged = readings.some(({ old, value }) => old !== undefined && old !== value);
  if (status === Status.Success) restartIfAsked(shell, directives, hasChanged);
  return status;
}

function failureOf({ stage }: ToolShell, tool: EfiTool, address: Address, { message }: FwshError): Failure {
  const sizes = twinsFor(tool, stage, address.name).map((id) => stage.read(id)!.data.length);
  if (sizes.length === 0) return { kind: "missing" };
  if (sizes.length > 1 && address.index === undefined) return { kind: "several", sizes };
  const size = sizes[sizes.length === 1 ? 0 : address.index!];
  return address.offset + address.size > size ? { kind: "past the end", size } : { kind: "other", message };
}

function carryOut(shell: ToolShell, tool: EfiTool, { address, value }: Request, simulates: boolean): Reading {
  const { operations, stage, catalog } = shell;
  const id = variableFor(tool, stage, catalog, address);
  const guid = stage.named(id.name).length > 1 ? id.guid : undefined;
  const located = operations.locate({ address: { ...address, guid, index: undefined } });
  refusePastEnd(address, located.variable.data.length);
  if (value === undefined) return operations.read(located);
  if (!simulates) return operations.write(located, value);
  const current = operations.read(located);
  return { ...current, value, old: current.value };
}

/** A real machine would restart here, so nothing after it runs. */
export function restartIfAsked(
  shell: ToolShell,
  directives: ReadonlySet<Directive>,
  hasChanged: boolean,
): void {
  if (!directives.has("reboot") && !(directives.has("reboot-auto") && hasChanged)) return;
  shell.undoLog.defined("@reboot");
  if (shell.askForRestart()) return;
  shell.note("The tool would restart the machine here. fwsh never does, and ends the script.");
}

/** The line that setup_var.efi 0.3 or uvt prints for a read or a write. */
export function operationLine(dialect: Dialect, address: Address, value: bigint, isSkipped: boolean): string {
  const { name, index, offset, size } = address;
  const place = `${name}${index === undefined ? "" : `(${index})`}:0x${dialect.offsetDigits(offset)}`;
  const line = `${place}${size === 1 ? "" : `(${size})`}=0x${dialect.valueDigits(value, size)}`;
  return isSkipped ? `${line} # ${dialect.skipped}` : line;
}
