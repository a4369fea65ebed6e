// What the names target may do with a script's `Name:=ADDRESS`, so that each name still means what it did.
import { Definitions } from "../../places/places.ts";
import type { FoundCall } from "../../runtime/call_survey.ts";
import { isDynamic } from "../../syntax/expand.ts";
import { type AddressText, type NameText, parseValueOperand } from "../../syntax/operation.ts";
import { type Line, parseScript, type Tree } from "../../syntax/tree.ts";
import type { Define } from "../lower/names.ts";

/** These neither leave a status nor bring in other lines. */
const PLAIN_COMMAND = /^(if|else|endif|for|endfor|goto|echo|set|shift|exit)$/;

export class LiftedNames {
  /** Nothing but the script's own operations depends on its definitions, or on the status that they leave. */
  readonly #mayDrop: boolean;
  /** By name in lower case, in this script and those that it calls. */
  readonly #all: Map<string, Define[]>;
  /** The names with one fixed address, each with the line and the definition from which it surely holds. */
  readonly #fixed = new Definitions<{ line: number; define: Define }>();
  /** A definition's name may be known only at run time, or stand in a script or an alias that is. */
  readonly #hasUnknown: boolean;

  constructor({ lines, statements }: Tree, calls: readonly FoundCall[]) {
    const called = [...new Set(calls.flatMap(({ found }) => typeof found === "object" ? found : []))];
    const every = [lines, ...called.map((script) => parseScript(script).lines)].flat();
    this.#all = Map.groupBy(every.flatMap(definesIn), ({ name }) => name.toLowerCase());
    this.#hasUnknown = every.some(({ code, segments: [segment] }) =>
      segment?.name === "alias" && /:=|,/.test(code) || /%\w+%?:=/.test(code)
    );
    this.#mayDrop = lines.every(({ code, segments: [segment] }) =>
      !segment || !/[$@]"?\w*%/.test(code) && !/^\s*(for|set)\b.*[$@]/i.test(code) &&
        (segment.operations !== undefined || PLAIN_COMMAND.test(segment.name))
    );
    const firstJump = lines.find(({ segments: [segment] }) => segment?.name === "goto")?.number ?? Infinity;
    for (const { kind, line } of statements) {
      for (const define of kind === "line" && line.number < firstJump ? definesIn(line) : []) {
        const isOnly = this.#all.get(define.name.toLowerCase())!
          .every(({ name, address }) => name === define.name && address.raw === define.address.raw);
        if (!isOnly || isDynamic(define.raw) || this.#hasUnknown || this.#fixed.has(define.name)) continue;
        this.#fixed.set(define.name, { line: line.number, define });
      }
    }
    // A use above the definition means the catalog's setting the first time, and after a goto back no longer.
    this.#usedEarly = new Set(
      lines.flatMap((line) =>
        usesIn(line).filter((use) => this.#fixed.has(use.name) && !this.addressOf(use, line)).map((
          { name },
        ) => name.toLowerCase())
      ),
    );
  }

  readonly #usedEarly: Set<string>;

  /** The address that a name is sure to mean where it stands. */
  addressOf({ name, start }: NameText, { number }: Line): AddressText | undefined {
    const fixed = this.#fixed.get(name);
    const holds = fixed && (fixed.line < number || fixed.line === number && fixed.define.start < start);
    return holds ? fixed.define.address : undefined;
  }

  /** Whether a name's definitions go. They would pin the old offsets. */
  isDropped(name: string): boolean {
    return this.#mayDrop && this.#fixed.has(name) && !this.#usedEarly.has(name.toLowerCase());
  }

  /** Whether a definition that stays could take a reference such as `$CfgLock` from the catalog. */
  captures(reference: string): boolean {
    const operand = parseValueOperand({ raw: reference, start: 0 });
    if (operand?.kind !== "name") return false;
    return this.#hasUnknown || this.#all.has(operand.name.toLowerCase()) && !this.isDropped(operand.name);
  }
}

function definesIn({ segments: [segment] }: Line): Define[] {
  return segment?.operations?.filter((operation) => operation.kind === "define") ?? [];
}

function usesIn({ segments: [segment] }: Line): NameText[] {
  const subjects =
    segment?.operations?.map((operation) => operation.kind === "access" ? operation.subject : undefined) ??
      segment?.words.map(parseValueOperand) ?? [];
  return subjects.filter((subject) => subject?.kind === "name");
}
