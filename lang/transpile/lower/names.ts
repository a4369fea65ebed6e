import { Definitions } from "../../places/places.ts";
import { isDynamic } from "../../syntax/expand.ts";
import { type AddressText, type NameText, type Operation, readAddress } from "../../syntax/operation.ts";
import type { Line, Statement } from "../../syntax/tree.ts";
import { get, set } from "../nsh.ts";
import { unsupported } from "./unsupported.ts";

export type Define = Extract<Operation, { kind: "define" }>;

/** A name whose address depends on how the script runs. A shell variable says which definition came last. */
export interface Varying {
  readonly kind: "varying";
  /** The shell variable. It is 0 until a definition is reached, and then counts them from 1. */
  readonly selector: string;
  readonly addresses: AddressText[];
}

interface Meaning {
  /** The definition that is sure to hold at the line being lowered, with the moment when it was met. */
  sure?: { readonly address: AddressText; readonly moment: number };
  varying?: Varying;
}

/** How a definition is reached. */
export interface Reach {
  /** Whenever any later line of its own script is. */
  readonly inItsScript: boolean;
  /** Exactly once, whenever any later line of any script is. */
  readonly isOnce: boolean;
}

/** What each defined name means at the line being lowered. */
export class Names {
  /** The lines that start the selectors, before anything else runs. */
  readonly start: string[] = [];
  readonly #meanings = new Definitions<Meaning>();
  readonly #exact = new Map<string, Meaning>();
  /** The number of each definition that was foreseen. */
  readonly #numbers = new Map<Define, number>();
  /** By name in lower case: for the moment of each definition that was relied on, that of its last use. */
  readonly #uses = new Map<string, Map<number, number>>();
  /** The moments of the open loops and passed labels, to which a run can come back. */
  readonly #returns: number[] = [];
  #moment = 0;

  /** From here on lines may run again. The function that is returned says that they no longer can. */
  mayRepeat(): () => void {
    const length = this.#returns.push(++this.#moment) - 1;
    return () => this.#returns.length = Math.min(length, this.#returns.length);
  }

  /**
   * Looks ahead through a script for the names that vary, since a use may stand above its definition. The function
   * that is returned is for the script's end; `isWhole` says that all of it runs whenever a later line does.
   */
  enter(statements: readonly Statement[]): (isWhole: boolean) => void {
    const [returns, moment] = [this.#returns.length, ++this.#moment];
    for (const found of Map.groupBy(definitionsIn(statements), ({ define }) => define.name).values()) {
      for (const { define } of found) this.#numbers.delete(define);
      if (found.every(({ isSure }) => isSure)) continue;
      for (const { define } of found) this.#numbers.set(define, this.#vary(define));
    }
    return (isWhole) => {
      this.#returns.length = returns;
      for (const meaning of this.#exact.values()) {
        if (!isWhole && meaning.varying && (meaning.sure?.moment ?? 0) > moment) meaning.sure = undefined;
      }
    };
  }

  /** Notes a definition. If its name varies, gives the shell variable that must be set, and its number. */
  define(define: Define, reach: Reach): { selector: string; number: number } | undefined {
    const { name, address } = define;
    if (isDynamic(name)) {
      throw unsupported("A defined name must be known beforehand", define, "Spell the name out.");
    }
    if (!isDynamic(address.raw)) readAddress(address);
    const foreseen = this.#numbers.get(define);
    const isSure = foreseen === undefined && reach.inItsScript && !isDynamic(address.raw);
    const isPlain = isSure && reach.isOnce && !this.#exact.get(name)?.varying;
    const number = isPlain ? undefined : foreseen ?? this.#vary(define);
    const meaning = this.#meaningOf(name);
    meaning.sure = isSure ? { address, moment: ++this.#moment } : undefined;
    return number === undefined ? undefined : { selector: meaning.varying!.selector, number };
  }

  /** Undefined for a name that no line so far defines. */
  meaningOf(text: NameText): AddressText | Varying | undefined {
    const { sure, varying } = this.#meanings.get(text.name) ?? {};
    const folded = text.name.toLowerCase();
    this.#uses.getOrInsert(folded, new Map()).set(sure?.moment ?? 0, ++this.#moment);
    if (sure && this.#exact.has(text.name)) return sure.address;
    const alike = [...this.#exact].filter(([name]) => name.toLowerCase() === folded);
    if (alike.length > 1 && alike.some(([, meaning]) => !meaning.sure)) {
      const hint = "Give the names that differ only in case other names.";
      throw unsupported(`What ${text.raw} means here is known only at run time`, text, hint);
    }
    return sure?.address ?? varying;
  }

  has(name: string): boolean {
    return this.#meanings.has(name);
  }

  /** The defined names, for "did you mean". */
  all(): string[] {
    return this.#meanings.names();
  }

  #meaningOf(name: string): Meaning {
    return this.#exact.getOrInsertComputed(name, () => {
      const meaning = {};
      this.#meanings.set(name, meaning);
      return meaning;
    });
  }

  /** Adds a definition to those that the selector chooses among, and returns its number. */
  #vary(define: Define): number {
    const { name, address } = define;
    for (const [defined, used] of this.#uses.get(name.toLowerCase()) ?? []) {
      if (!this.#returns.some((moment) => defined < moment && moment < used)) continue;
      const hint = "Define it in the script that uses it, or write its address.";
      throw unsupported(
        `A line that may run again has used ${name}, which another script defines anew`,
        define,
        hint,
      );
    }
    const meaning = this.#meaningOf(name);
    if (!meaning.varying) {
      const addresses = meaning.sure ? [meaning.sure.address] : [];
      meaning.varying = { kind: "varying", selector: `name${this.start.length + 1}`, addresses };
      this.start.push(
        `${set(meaning.varying.selector, addresses.length)} # Which definition of ${name} holds`,
      );
    }
    meaning.sure = undefined;
    const { selector, addresses } = meaning.varying;
    const held = partsKnownLate(address).map((part) => [part, get(`${selector}_${part}`)]);
    return addresses.push({ ...address, ...Object.fromEntries(held) });
  }
}

export function partsKnownLate(address: AddressText): ("name" | "offset" | "size")[] {
  return (["name", "offset", "size"] as const).filter((part) => isDynamic(address[part] ?? ""));
}

/** `isSure` says that it is reached once, whenever any later line is, and holds nothing to expand. */
function definitionsIn(statements: readonly Statement[]): { define: Define; isSure: boolean }[] {
  const seen = [];
  let hasJumps = false;
  for (const statement of statements) {
    for (const line of linesOf(statement)) {
      hasJumps ||= line.segments[0]?.name === "goto" || line.label !== undefined;
      for (const define of line.segments[0]?.operations ?? []) {
        if (define.kind !== "define" || isDynamic(define.name)) continue;
        seen.push({ define, isSure: statement.kind === "line" && !hasJumps && !isDynamic(define.raw) });
      }
    }
  }
  return seen;
}

/** A statement's first line, and those of the statements inside it. */
export function* linesOf(statement: Statement): Generator<Line> {
  yield statement.line;
  if (statement.kind !== "line") { for (const inner of statement.body) yield* linesOf(inner); }
  if (statement.kind === "if") { for (const inner of statement.otherwise) yield* linesOf(inner); }
}
