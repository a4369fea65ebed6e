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

type Meaning = { readonly kind: "fixed"; readonly address: AddressText } | Varying | {
  readonly kind: "unknown";
};

/** What each defined name means at the line being lowered. */
export class Names {
  readonly #meanings = new Definitions<Meaning>();
  /** The number of each definition of a varying name. */
  readonly #numbers = new Map<Define, number>();
  #selectors = 0;

  /** Looks ahead through a script for the names that vary. Returns the lines that start them undefined. */
  prepare(statements: readonly Statement[]): string[] {
    const lines: string[] = [];
    for (const [name, found] of Map.groupBy(definitionsIn(statements), ({ define }) => define.name)) {
      if (found.every(({ isSure, afterLabel }) => isSure && (found.length === 1 || !afterLabel))) continue;
      const selector = `name${++this.#selectors}`;
      const earlier = this.#meanings.get(name);
      const addresses = earlier?.kind === "fixed" ? [earlier.address] : [];
      lines.push(`${set(selector, addresses.length)} # Which definition of ${name} holds`);
      for (const { define } of found) {
        const number = addresses.length + 1;
        this.#numbers.set(define, number);
        const held = partsKnownLate(define.address).map((part) => [part, get(`${selector}_${part}`)]);
        addresses.push({ ...define.address, ...Object.fromEntries(held) });
      }
      const isLost = earlier !== undefined && earlier.kind !== "fixed";
      this.#meanings.set(name, isLost ? { kind: "unknown" } : { kind: "varying", selector, addresses });
    }
    return lines;
  }

  /** Notes a definition. If its name varies, gives the shell variable that must be set, and its number. */
  define(define: Define, isInBlock: boolean): { selector: string; number: number } | undefined {
    const { name, address } = define;
    const number = this.#numbers.get(define);
    const meaning = this.#meanings.get(name);
    if (!isDynamic(address.raw)) readAddress(address);
    if (number !== undefined && meaning?.kind === "varying") return { selector: meaning.selector, number };
    const isFixed = number === undefined && meaning?.kind !== "varying" && !isDynamic(define.raw) &&
      !isInBlock;
    if (isDynamic(name)) {
      throw unsupported("A defined name must be known beforehand", define, "Spell the name out.");
    }
    this.#meanings.set(name, isFixed ? { kind: "fixed", address } : { kind: "unknown" });
  }

  /** After a script that may not have been called, the names that it defines have no one meaning. */
  forget(statements: readonly Statement[]): void {
    for (const { define } of definitionsIn(statements)) this.#meanings.set(define.name, { kind: "unknown" });
  }

  meaningOf(text: NameText): AddressText | Varying | undefined {
    const meaning = this.#meanings.get(text.name);
    if (meaning?.kind !== "unknown") return meaning?.kind === "fixed" ? meaning.address : meaning;
    const hint = "Define it in the script that uses it, or write its address.";
    throw unsupported(`What ${text.raw} means here depends on another script`, text, hint);
  }

  has(name: string): boolean {
    return this.#meanings.has(name);
  }

  /** The defined names, for "did you mean". */
  all(): string[] {
    return this.#meanings.names();
  }
}

export function partsKnownLate(address: AddressText): ("name" | "offset" | "size")[] {
  return (["name", "offset", "size"] as const).filter((part) => isDynamic(address[part] ?? ""));
}

interface Seen {
  readonly define: Define;
  /** It is reached whenever any later line is, and holds nothing to expand. */
  readonly isSure: boolean;
  readonly afterLabel: boolean;
}

function definitionsIn(statements: readonly Statement[]): Seen[] {
  const seen: Seen[] = [];
  let afterGoto = false, afterLabel = false;
  for (const statement of statements) {
    for (const line of linesOf(statement)) {
      afterGoto ||= line.segments[0]?.name === "goto";
      afterLabel ||= line.label !== undefined;
      for (const define of line.segments[0]?.operations ?? []) {
        if (define.kind !== "define") continue;
        seen.push({
          define,
          afterLabel,
          isSure: statement.kind === "line" && !afterGoto && !isDynamic(define.raw),
        });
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
