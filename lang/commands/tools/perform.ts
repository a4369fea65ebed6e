// Carries out a tool's job, in that tool's words.
import type { Address } from "../../../backends/common/address.ts";
import { hex } from "../../../backends/common/bytes.ts";
import { FwshError, Status } from "../../../backends/common/errors.ts";
import { refusePastEnd } from "../../places/places.ts";
import type { ToolShell } from "../../runtime/command.ts";
import { type Reading, valueEvent } from "../../runtime/values.ts";
import type { Directive } from "../../syntax/operation.ts";
import type { Job, Request } from "../../tools/requests.ts";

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

/** Runs `parse`; where it throws, prints the tool's `complaint` and returns the status instead. */
export function parsed(
  shell: ToolShell,
  words: readonly string[],
  parse: () => Job,
  complaint: (error: FwshError) => string,
): Job | number {
  try {
    return parse();
  } catch (error) {
    if (!(error instanceof FwshError)) throw error;
    shell.print(`${complaint(error)}\n`);
    const mayWrite = words.length === 0 || words.some((word) => /^[^-].*=/.test(word)) ||
      words.filter((word, index) => /^\d/.test(word) && !/^-[sni]$/.test(words[index - 1])).length > 1;
    return mayWrite ? reportFailedWrite(shell, error, Status.InvalidParameter) : Status.InvalidParameter;
  }
}

/** Standard input, if there is any. fwsh reads every form, and warns of those that the real tools cannot. */
export function inputFor(shell: ToolShell, tool: string): Uint8Array | undefined {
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
export function perform(shell: ToolShell, { requests, directives }: Job, voice: Voice): number {
  const simulates = directives.has("simulate");
  const readings: Reading[] = [];
  const status = shell.operations.transaction(readings, () => {
    for (const [index, request] of requests.entries()) {
      try {
        const reading = carryOut(shell, request, simulates);
        if (!simulates) readings.push(reading);
        shell.emit({ ...valueEvent(reading), text: voice.line(request, reading) });
      } catch (error) {
        if (!(error instanceof FwshError)) throw error;
        shell.print(`${voice.failure(request, failureOf(shell, request.address, error))}\n`);
        const losesWrite = !simulates && requests.slice(index).some(({ value }) => value !== undefined);
        return losesWrite ? reportFailedWrite(shell, error, Status.Aborted) : Status.Aborted;
      }
    }
    return Status.Success;
  });
  if (status === Status.Success) restartIfAsked(shell, directives, readings);
  return status;
}

function sizesOf({ stage }: ToolShell, name: string): number[] {
  return stage.named(name).map((id) => stage.read(id)!.data.length);
}

function failureOf(shell: ToolShell, address: Address, { message }: FwshError): Failure {
  const sizes = sizesOf(shell, address.name);
  if (sizes.length === 0) return { kind: "missing" };
  if (sizes.length > 1 && address.index === undefined) return { kind: "several", sizes };
  const size = sizes[sizes.length === 1 ? 0 : address.index!];
  return address.offset + address.size > size ? { kind: "past the end", size } : { kind: "other", message };
}

function carryOut(shell: ToolShell, { address, value }: Request, simulates: boolean): Reading {
  const { operations, stage } = shell;
  const variables = stage.named(address.name);
  if (variables.length === 0) {
    // A catalog may know the variable by another name, but the tools do not.
    const message = `There is no variable ${address.name} on ${stage.store.label}`;
    throw new FwshError(message, { hint: "List the variables with vars. Names are case-sensitive." });
  }
  if (variables.length > 1 && address.index === undefined) {
    const sizes = sizesOf(shell, address.name);
    const choices = variables.map(({ name, guid }, id) =>
      `  ${name}(${id})  # ${guid}, ${hex(sizes[id])} bytes`
    );
    const hint = `Give the ID:\n${choices.join("\n")}`;
    throw new FwshError(`${variables.length} variables are named ${address.name}`, { hint });
  }
  // Where there is only one, the tools accept any ID.
  const index = variables.length === 1 ? undefined : address.index;
  const located = operations.locate({ address: { ...address, index } });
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
  readings: readonly Reading[],
): void {
  const hasChanged = readings.some(({ old, value }) => old !== undefined && old !== value);
  if (!directives.has("reboot") && !(directives.has("reboot-auto") && hasChanged)) return;
  shell.note("The tool would restart the machine here. fwsh never does, and ends the script.");
  shell.endScript("all");
}

/** `VAR(ID):OFFSET(SIZE)` as both tools print it. */
export function spelled({ name, index, size }: Address, offset: string): string {
  return `${name}${index === undefined ? "" : `(${index})`}:${offset}${size === 1 ? "" : `(${size})`}`;
}
