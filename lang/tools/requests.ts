// What a call of setup_var.efi, uvt or a GRUB command asks for: one read or write after another.
import type { Address } from "../../backends/common/address.ts";
import { hex } from "../../backends/common/bytes.ts";
import { FwshError } from "../../backends/common/errors.ts";
import { count, decodeText } from "../../backends/common/text.ts";
import { numberFor } from "../places/places.ts";
import { type Directive, numberHint, readAddress } from "../syntax/operation.ts";
import { parseNumber } from "../syntax/words.ts";

export interface Request {
  readonly address: Address;
  readonly value?: bigint;
}

/** What a tool's arguments or input ask for. */
export interface Job {
  readonly requests: Request[];
  readonly directives: Set<Directive>;
  showsHelp?: boolean;
}

/** A word that the tool cannot parse, and the part of it that is to blame. */
export class WordError extends FwshError {
  constructor(readonly word: string, readonly part: string, hint: string) {
    super(`Unexpected value: ${word}`, { hint });
  }
}

/** A value that the tool would not store as given. `tooWide` is set if the tool itself notices. */
export class ValueError extends FwshError {
  constructor(message: string, hint: string | undefined, readonly tooWide?: Required<Request>) {
    super(message, { hint });
  }
}

const SHAPE_HINT = "Write VAR[(ID)]:OFFSET[(SIZE)][=VALUE], without quotes or spaces.";

/** `VAR[(ID)]:OFFSET[(SIZE)][=VALUE]`. These tools know no quotes, GUIDs, square brackets, bits or labels. */
function parseRequest(word: string): Request {
  const [, name, index, rest] = /^([^:(]+)(?:\(([^:]*)\))?:([^:]+)$/.exec(word) ?? [];
  const [, offset, size, value] = /^([^(=]+)(?:\(([^=]*)\))?(?:=(.+))?$/.exec(rest ?? "") ?? [];
  if (offset === undefined) throw new WordError(word, rest ?? word, SHAPE_HINT);
  const odd = [index, value, size, offset].find((part) =>
    part !== undefined && parseNumber(part) === undefined
  );
  if (odd !== undefined) throw new WordError(word, odd, /^\w+$/.test(odd) ? numberHint(odd) : SHAPE_HINT);
  return requestFor(readAddress({ kind: "address", raw: word, start: 0, name, index, offset, size }), value);
}

/** Refuses a value that does not fit, including the one that the real tools would store as 0. */
export function requestFor(address: Address, text: string | undefined): Request {
  if (text === undefined) return { address };
  const value = parseNumber(text);
  if (value === undefined) throw new WordError(text, text, numberHint(text));
  if (value === 1n << BigInt(8 * address.size)) {
    throw new ValueError(
      `${text} does not fit ${count(address.size, "byte")}: the real tool would cut it short and store 0`,
      "Give the size, or a smaller value.",
    );
  }
  try {
    return { address, value: numberFor({ raw: text, start: 0 }, address, undefined) };
  } catch (error) {
    throw error instanceof FwshError ? new ValueError(error.message, error.hint, { address, value }) : error;
  }
}

/** setup_var.efi and uvt mask an eight-byte value to nothing. */
export function refuseEightByteWrites({ requests }: Job): void {
  const wide = requests.find(({ address, value }) => value !== undefined && address.size === 8)?.address;
  if (!wide) return;
  throw new ValueError(
    `The real tool stores a wrong value in the 8 bytes at ${wide.name}:${hex(wide.offset)}`,
    "Write two halves of 4 bytes.",
  );
}

/** The job of a command line of flags and operations. */
export function parseJob(words: readonly string[], flags: Readonly<Record<string, Directive | "help">>): Job {
  const job: Job = { requests: [], directives: new Set() };
  for (const word of words) {
    const flag = Object.hasOwn(flags, word) ? flags[word] : undefined;
    if (flag === "help") job.showsHelp = true;
    else if (flag) job.directives.add(flag);
    else job.requests.push(parseRequest(word));
  }
  return job;
}

/** How one tool's input file spells what is no plain operation. */
export interface InputSyntax {
  readonly directives: Readonly<Record<string, Directive>>;
  /** What stands between a name and the address that it defines. */
  readonly definer: string;
  /** What stands before a name that is read or written. */
  readonly sign: string;
}

/** Reads an input file: one operation, definition or directive a line. */
export function parseInput(bytes: Uint8Array, { directives, definer, sign }: InputSyntax): Job {
  const job: Job = { requests: [], directives: new Set() };
  const definitions = new Map<string, Address>();
  const uses: { line: string; index: number }[] = [];
  decodeText(bytes).split("\n").forEach((source, index) =>
    onLine(index, () => {
      const line = source.replace(/#.*|\uFEFF/gs, "").trim();
      const split = line.indexOf(definer);
      if (Object.hasOwn(directives, line)) job.directives.add(directives[line]);
      else if (split > 0) {
        const name = line.slice(0, split).trim();
        const { address, value } = parseRequest(line.slice(split + definer.length).trim());
        if (value !== undefined) {
          throw new FwshError(`The definition of ${name} holds a value`, { hint: "Drop it." });
        }
        if (!definitions.has(name)) definitions.set(name, address);
      } else if (line.startsWith(sign)) uses.push({ line, index });
      else if (line !== "") job.requests.push(parseRequest(line));
    })
  );
  // The tools run plain operations first and named ones after them, whatever their order.
  for (const { line, index } of uses) {
    onLine(index, () => {
      const [name, value] = line.slice(sign.length).split(/=(.*)/s);
      const address = definitions.get(name);
      if (address) return job.requests.push(requestFor(address, value));
      const hint = `Define it in the same file, in the same case: ${name}${definer}VAR:OFFSET`;
      throw new FwshError(`Failed to resolve reference "${name}"`, { hint });
    });
  }
  return job;
}

function onLine(index: number, work: () => void): void {
  try {
    work();
  } catch (error) {
    if (error instanceof FwshError) error.message += ` (input line ${index + 1})`;
    throw error;
  }
}
