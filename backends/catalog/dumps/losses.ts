import { count, oneLine } from "../../common/text.ts";

/** What a reader could not use of a text dump. */
export class Losses {
  #text: string;
  #count = 0;
  #firstPosition = 0;

  constructor(text: string) {
    this.#text = text;
  }

  get count(): number {
    return this.#count;
  }

  /** Counts one damaged line or record. */
  add(position: number): void {
    if (this.#count++ === 0) this.#firstPosition = position;
  }

  /** `cutAfter` is the last prompt read, if the dump stops before its end. */
  notes(cutAfter?: string): string[] {
    const notes: string[] = [];
    if (this.#count > 0) {
      const where = `${this.#count > 1 ? "the first at " : ""}line ${this.#lineAt(this.#firstPosition)}`;
      notes.push(
        `the dump is damaged in ${count(this.#count, "place")} (${where}); what stood there is lost`,
      );
    }
    if (cutAfter !== undefined) {
      const line = this.#lineAt(this.#text.trimEnd().length);
      const after = cutAfter === "" ? "" : `, after "${oneLine(cutAfter)}"`;
      notes.push(`the dump is cut off at line ${line}${after}; any later options and settings are lost`);
    }
    return notes;
  }

  #lineAt(position: number): number {
    let line = 1;
    for (let end = -1; (end = this.#text.indexOf("\n", end + 1)) >= 0 && end < position;) line++;
    return line;
  }
}
