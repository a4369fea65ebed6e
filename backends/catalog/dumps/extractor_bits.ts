// Only a Guid record before a question says that its offset counts bits, and IFRExtractor-RS shows how far that
// reaches only by indentation. This follows those scopes through a dump that has lost lines or its indentation.
import { BIT_FIELD_GUID } from "../ifr/builder.ts";
import { OFFSET } from "./extractor_records.ts";

/** The flags that only a bit field's width and display set. */
const ONLY_IN_BITS = 0xCC;
/** Of those, the display. A few old forms set the others on plain questions. */
const BIT_DISPLAY = 0xC0;
/** Deeper than any real record, so that it stays inside whatever is open. */
const INNERMOST = 1000;
/** So many lines of one string are looked past. */
const MAX_LINES_BACK = 512;

const QUESTIONS = new Set(["OneOf", "Numeric", "CheckBox"]);
const RECORD = new RegExp(String.raw`${OFFSET}([\t ]*)(End\b|[A-Z]\w+(?= \w+: | +\{| *\r*\n))`, "y");
const PARENT = new RegExp(String.raw`Form|Subtitle|\w+If |Guid \w+: [-\w]{36}`, "y");

/** Whether a question's flags are those of a plain one beyond doubt: a width of 1 to 3 bits looks like a size. */
export function hasPlainFlags(flags: number): boolean {
  return !(flags & ONLY_IN_BITS) && (flags === 0 || flags >= 0x10);
}

export class BitScopes {
  /** Whether any scope of bit fields is left in the dump. */
  readonly exist: boolean;
  /** Whether a record that needs indentation has none. */
  isFlat = false;
  #text: string;
  /** How much deeper a record is than its parent, at most. */
  #step: number;
  #scopeDepth = 0;
  /** How many Ends the last scope still needs. */
  #open = 0;
  #isFirst = false;
  #depth = 0;
  #position = 0;

  constructor(text: string) {
    this.#text = text;
    this.exist = new RegExp(BIT_FIELD_GUID.slice(0, 8), "i").test(text);
    const [, offset, indentation = ""] = /^(0x\w+: )?([\t ]+)(?:Default|VarStore|Form|Guid)/m.exec(text) ??
      [];
    this.#step = offset && indentation[0] === " " ? 8 : indentation.length;
  }

  get isIndented(): boolean {
    return this.#step > 0;
  }

  /** Takes each record's depth as printed, and where its opcode ends. Gives the depth to go by. */
  at(depth: number, opcode: string, position: number): number {
    [this.#depth, this.#position] = [depth, position];
    if (opcode === "OneOfOption" || opcode === "Default") {
      this.isFlat ||= depth === 0;
      return depth || INNERMOST;
    }
    if (!QUESTIONS.has(opcode)) this.#open = 0;
    this.#isFirst &&= this.#open === 1;
    if (this.#open === 0) return depth;
    this.#open++;
    return depth || this.#scopeDepth + 1;
  }

  /** Takes a run of End records. Gives the depth to go by. */
  end(depth: number, records: string): number {
    this.#isFirst = false;
    if (this.#open > 0) this.#open = Math.max(0, this.#open - (records.split("End").length - 1));
    return this.#open > 0 && depth === 0 ? this.#scopeDepth + 1 : depth;
  }

  begin(): void {
    [this.#scopeDepth, this.#open, this.#isFirst] = [this.#depth, 1, true];
  }

  /**
   * Whether the last question may count its offset in other units than it was taken to. A checkbox has no `flags`
   * that tell. `fitsOther` says that its limits, or its offset, are as they could be only in the other units.
   */
  isInDoubt(inBits: boolean, flags: number | undefined, fitsOther: boolean): boolean {
    const isSureBits = ((flags ?? 0) & ONLY_IN_BITS) !== 0;
    const isFirst = this.#isFirst;
    this.#isFirst = false;
    if (!inBits && (flags ?? 0) & BIT_DISPLAY) return true;
    if (!inBits) {
      return (this.exist || this.#depth === 0) && (isSureBits || fitsOther) || this.#hasLostParent();
    }
    if (isSureBits) return false;
    const isInPlace = this.#depth > this.#scopeDepth && this.#depth <= this.#scopeDepth + this.#step;
    return fitsOther ||
      (this.#depth === 0 ? !isFirst : !isInPlace || this.#open === 0 || this.#hasLostParent());
  }

  #hasLostParent(): boolean {
    const text = this.#text;
    let start = text.lastIndexOf("\n", this.#position - 1) + 1;
    for (let left = MAX_LINES_BACK; left > 0 && start > 1; left--) {
      RECORD.lastIndex = start = text.lastIndexOf("\n", start - 2) + 1;
      const [, indentation, opcode] = RECORD.exec(text) ?? [];
      // At the margin, a line of a string can look like a record.
      if (!indentation) continue;
      if (this.#depth <= indentation.length) return false;
      PARENT.lastIndex = RECORD.lastIndex - opcode.length;
      return this.#depth > indentation.length + this.#step || !PARENT.test(text);
    }
    return false;
  }
}
