// A tool's call as the operations that do the same, for every target.
import type { Catalog } from "../../backends/catalog/catalog.ts";
import { formatVariable } from "../../backends/common/address.ts";
import { Stage } from "../../backends/variables/stage.ts";
import type { VariableStore } from "../../backends/variables/store.ts";
import { isDynamic } from "../syntax/expand.ts";
import { PieceError, readVariableWord } from "../syntax/operation.ts";
import type { Line } from "../syntax/tree.ts";
import { findUnquoted, type Piece } from "../syntax/words.ts";
import { FWSH_EFI } from "../tools/fwsh_efi.ts";
import type { Request } from "../tools/requests.ts";
import { refuseNameOfForms, variableFor } from "../tools/variables.ts";
import type { WrittenCall } from "../tools/written_call.ts";
import { unsupported } from "./lower/unsupported.ts";

/** What a call does, in fwsh's own words. */
export interface ToolOperations {
  /** With `!force` and `@reboot` where the call asks for them. */
  readonly operations: readonly string[];
  /** The late words that the tool takes only in hex. */
  readonly hexOnly: readonly string[];
  /** The variables that it names by an ID which the tool may count otherwise than fwsh counts an index. */
  readonly rivalIds: readonly string[];
  /** The machine restarts, so no line runs after it: always, or if this condition holds before the call. */
  readonly endsScript?: { readonly condition?: string };
}

export interface CallPlace {
  readonly line: Line;
  readonly lines: readonly Line[];
  /** Nothing runs after this line anyway. */
  readonly isLast: boolean;
  readonly catalog: Catalog;
  readonly store?: VariableStore;
}

/** Throws where the tool would refuse the call, or where no operations do the same. */
export function operationsOfCall(call: WrittenCall, place: CallPlace): ToolOperations {
  if (call.refusal) throw call.refusal;
  const [{ words }] = place.line.segments, [name] = words;
  const { job, hexOnly = [] } = call;
  refuseUnknownInput(call, place);
  if (job.specialFlag) {
    const flag = words.find(({ raw }) => raw === job.specialFlag) ?? name;
    const hint = "Write its operations on a line of their own.";
    throw unsupported("A tool's call is transpiled only if it just reads and writes", flag, hint);
  }
  if (!call.operations) {
    const hint = "Write the operation itself, and spell out its start: Setup:%1=%2";
    throw unsupported(`What ${name.raw} is asked to do is known only at run time`, name, hint);
  }
  if (call.operations.length === 0) {
    throw new PieceError(`${name.raw} is given nothing to do`, name, "Give it an operation.");
  }
  const accesses = call.operations.map((operation) => withVariable(operation, call, place));
  const restarts = job.directives.has("reboot") || job.directives.has("reboot-auto") && call.mayWrite;
  return {
    operations: [
      ...accesses,
      ...job.directives.has("force") ? ["!force"] : [],
      ...restarts ? ["@reboot"] : [],
    ],
    hexOnly,
    rivalIds: call.tool.twinKey ? accesses.map(variableIn).filter((variable) => variable.endsWith(")")) : [],
    endsScript: !restarts || place.isLast ? undefined : {
      condition: job.directives.has("reboot")
        ? undefined
        : anyChange(call.isLate, job.requests, accesses, name),
    },
  };
}

/** The input's operations are taken into the script, so it must hold now what it will hold then. */
function refuseUnknownInput({ hasInput, lacksInput }: WrittenCall, { line, lines }: CallPlace): void {
  const input = line.segments[0].redirections.find(({ stream }) => stream === "in");
  if (!input || !hasInput && !lacksInput) return;
  const fileOf = (path: string) => path.replace(/^.*[\\/:]|"/g, "").toLowerCase();
  const isInput = (path: string) => fileOf(path) === fileOf(input.operand);
  const isMade = lines.flatMap(({ segments }) => segments).some(({ name, words, redirections }) =>
    redirections.some(({ stream, operand }) => stream !== "in" && isInput(operand)) ||
    /^(cp|copy|mv|move|ren|rm|del)$/.test(name) && words.some(({ raw }) => isInput(raw))
  );
  if (!isMade && !lacksInput) return;
  throw unsupported(
    isMade
      ? `The script itself changes the tool's input ${input.operand}`
      : `Cannot read the tool's input ${input.operand}`,
    { raw: input.operator, start: input.start },
    "The operations in it are taken into the script, so it must be a file that is there now, and stays as it is.",
  );
}

function variableIn(operation: string): string {
  return operation.slice(0, findUnquoted(operation, ":"));
}

/** Names the variable by its GUID where the machine shows which one the tool's ID means. */
function withVariable(operation: string, { tool }: WrittenCall, { catalog, store }: CallPlace): string {
  const written = variableIn(operation);
  if (isDynamic(written) || written === operation) return operation;
  const wanted = readVariableWord(written);
  const stage = store && !store.isDemo ? new Stage(store) : undefined;
  if (!stage?.named(wanted.name).length) return refuseNameOfForms(tool, catalog, wanted), operation;
  if (!tool.program || tool === FWSH_EFI) return operation;
  const id = variableFor(tool, stage, catalog, wanted);
  const isAlone = stage.named(id.name).length === 1 && !stage.store.runtimeOnly;
  return wanted.index === undefined
    ? operation
    : formatVariable(isAlone ? { name: id.name } : id) + operation.slice(written.length);
}

/** A condition that holds if one of the writes would change a value. */
function anyChange(
  isLate: boolean,
  requests: readonly Request[],
  accesses: readonly string[],
  name: Piece,
): string {
  const writes = requests.filter(({ value }) => value !== undefined);
  const overlap = ({ address: a }: Request, { address: b }: Request) =>
    a !== b && a.name === b.name && a.offset < b.offset + b.size && b.offset < a.offset + a.size;
  if (isLate || writes.some((one) => writes.some((other) => overlap(one, other)))) {
    throw unsupported(
      "Whether this call restarts the machine, and so ends the script, cannot be told beforehand",
      name,
      "Leave out its flag, and end the script with @reboot=auto.",
    );
  }
  return accesses.filter((access) => access.includes("=")).map((access) =>
    access.replace(/=(?=\w+$)/, " ne ")
  ).join(" or ");
}

/** Whether nothing but remarks follows a line. */
export function isLastCode(line: Line, lines: readonly Line[]): boolean {
  return lines.findLast(({ segments }) => segments.length > 0)?.number === line.number;
}
