// The files that setup_var.efi 0.3 and uvt read from standard input: one operation, definition or directive a line.
import { type Address, formatAddress, formatValue, formatVariable } from "../../backends/common/address.ts";
import { unsignedBytes } from "../../backends/common/bytes.ts";
import { FwshError } from "../../backends/common/errors.ts";
import type { Directive } from "../syntax/operation.ts";
import { addFlag, type Flags, meaningOfFlag } from "./operation_words.ts";
import {
  emptyJob,
  type Job,
  parseRequest,
  refuseEightByteWrites,
  type Request,
  requestFor,
} from "./requests.ts";
import type { Doubt } from "./tool.ts";

/** How one tool's input file spells what is no plain operation. */
export interface InputSyntax {
  readonly tool: string;
  readonly directives: Flags<Directive>;
  /** What stands between a name and the address that it defines. */
  readonly definer: string;
  /** What stands before a name that is read or written. */
  readonly sign: string;
  /** A name can only be written, not read. */
  readonly namesOnlyWrite?: boolean;
}

/** The job of an input file. */
export interface InputJob extends Job {
  /** Present if the file ends at other values when its lines run from top to bottom, as they do in fwsh. */
  orderDoubt?: Doubt & { readonly line: number };
}

interface Use {
  readonly text: string;
  readonly line: number;
  /** What its name was last defined as above it; undefined for a plain operation. */
  readonly above?: Address;
}

type Placed = Request & { readonly line: number };

export function readInput(lines: readonly string[], syntax: InputSyntax): InputJob {
  const { directives, definer, sign } = syntax;
  const job: InputJob = emptyJob();
  const first = new Map<string, Address>(), latest = new Map<string, Address>();
  const plain: Placed[] = [], uses: Use[] = [];
  lines.forEach((source, index) =>
    onLine(index + 1, (line) => {
      const text = source.replace(/#.*|\uFEFF/gs, "").trim();
      const split = text.indexOf(definer);
      const directive = meaningOfFlag(text, directives);
      if (directive) addFlag(job, text, directive);
      else if (split > 0) {
        const name = text.slice(0, split).trim();
        const { address, value } = parseRequest(text.slice(split + definer.length).trim());
        if (value !== undefined) {
          throw new FwshError(`The definition of ${name} holds a value`, { hint: "Drop it." });
        }
        if (!first.has(name)) first.set(name, address);
        latest.set(name, address);
      } else if (text.startsWith(sign)) uses.push({ text, line, above: latest.get(nameIn(text, syntax)[0]) });
      else if (text !== "") plain.push({ ...parseRequest(text), line });
    })
  );
  // The tools run plain operations first and named ones after them, and keep a name's first definition.
  const named = uses.map((use) =>
    onLine(use.line, () => ({ ...resolve(use, first, syntax), line: use.line }))
  );
  for (const { address, value } of [...plain, ...named]) job.requests.push({ address, value });
  refuseEightByteWrites(job);
  const asWritten = named.map((request, index) => ({
    ...request,
    address: uses[index].above ?? request.address,
  }));
  job.orderDoubt = doubtAboutOrder(
    [...plain, ...named],
    [...plain, ...asWritten].sort((a, b) => a.line - b.line),
    syntax.tool,
  );
  return job;
}

function nameIn(text: string, { sign }: InputSyntax): [name: string, value?: string] {
  const [name, value] = text.slice(sign.length).split(/=(.*)/s);
  return [name, value];
}

function resolve({ text }: Use, definitions: ReadonlyMap<string, Address>, syntax: InputSyntax): Request {
  const [name, value] = nameIn(text, syntax);
  const address = definitions.get(name);
  if (!address) {
    const hint = `Define it in the same file, in the same case: ${name}${syntax.definer}VAR:OFFSET`;
    throw new FwshError(`Failed to resolve reference "${name}"`, { hint });
  }
  if (value === undefined && syntax.namesOnlyWrite) {
    const hint = `${syntax.tool} cannot read by a name. Give the address: ${formatAddress(address)}`;
    throw new FwshError(`Unexpected value: ${text}`, { hint });
  }
  return requestFor(address, value);
}

/** Each byte that is written, with its last value and the write that gave it. */
function finalBytes(requests: readonly Placed[]): Map<string, { byte: number; request: Placed }> {
  const bytes = new Map<string, { byte: number; request: Placed }>();
  for (const request of requests) {
    const { address, value } = request;
    if (value === undefined) continue;
    unsignedBytes(BigInt.asUintN(8 * address.size, value), address.size).forEach((byte, index) =>
      bytes.set(formatAddress({ ...address, offset: address.offset + index, size: 1 }), { byte, request })
    );
  }
  return bytes;
}

function doubtAboutOrder(
  byTool: readonly Placed[],
  asWritten: readonly Placed[],
  tool: string,
): InputJob["orderDoubt"] {
  const [there, here] = [finalBytes(byTool), finalBytes(asWritten)];
  const place = [...there.keys(), ...here.keys()].find((key) => there.get(key)?.byte !== here.get(key)?.byte);
  if (place === undefined) return undefined;
  const [theirs, ours] = [there, here].map((bytes) => bytes.get(place));
  const ending = (last: typeof ours) => last ? `at ${formatValue(BigInt(last.byte), 1)}` : "unchanged";
  const { address, line } = (ours ?? theirs)!.request;
  return {
    rule: "input-order",
    line,
    message:
      `${tool} runs plain operations first and named ones after them, and keeps a name's first definition. ` +
      `So ${place} ends ${ending(theirs)} when ${tool} reads this file, and ${
        ending(ours)
      } when fwsh runs it`,
    hint: `Write each byte of ${formatVariable(address)} once, and define each name once.`,
  };
}

function onLine<T>(line: number, work: (line: number) => T): T {
  try {
    return work(line);
  } catch (error) {
    if (error instanceof FwshError) error.message += ` (input line ${line})`;
    throw error;
  }
}
