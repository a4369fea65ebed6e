// What a call of setup_var.efi, uvt or a GRUB command asks for: one read or write after another.
import { type Address, formatAddress, formatValue } from "../../backends/common/address.ts";
import { hex } from "../../backends/common/bytes.ts";
import { FwshError } from "../../backends/common/errors.ts";
import { count } from "../../backends/common/text.ts";
import { numberFor } from "../places/meanings.ts";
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
  /** A flag that makes the call more than reads and writes. */
  specialFlag?: string;
  /** It may write values that are not among its requests. */
  writesMore?: boolean;
  /** A failure is reported again by the call that ends the script's run, so its status need not be tested. */
  isRemembered?: boolean;
}

export function emptyJob(): Job {
  return { requests: [], directives: new Set() };
}

/** A request as fwsh spells it. Its value is hex, so that it is never taken for a label. */
export function asOperation({ address, value }: Request): string {
  return formatAddress(address) + (value === undefined ? "" : `=${formatValue(value, address.size)}`);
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
export function parseRequest(word: string): Request {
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
  return { address, value: valueFor(text, address) };
}

/** The number that a write stores. Throws a {@link ValueError} if it does not fit. */
export function valueFor(text: string, address: Address): bigint {
  try {
    return numberFor({ raw: text, start: 0 }, address, undefined);
  } catch (error) {
    if (!(error instanceof FwshError)) throw error;
    const value = parseNumber(text);
    throw new ValueError(error.message, error.hint, value === undefined ? undefined : { address, value });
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
