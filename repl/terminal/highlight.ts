import { settingAt } from "../../backends/catalog/owners.ts";
import { standardSetting } from "../../backends/catalog/variable_names.ts";
import { FwshError } from "../../backends/common/errors.ts";
import { assignmentsOf } from "../../lang/places/assignments.ts";
import { contentOf } from "../../lang/places/meanings.ts";
import { type Place, readPlace, subjectsOf, textSettingOf } from "../../lang/places/places.ts";
import type { Command } from "../../lang/runtime/command.ts";
import type { HostShell } from "../../lang/runtime/session.ts";
import { COMPARISONS } from "../../lang/syntax/condition.ts";
import { isDynamic } from "../../lang/syntax/expand.ts";
import {
  type AddressText,
  type NameText,
  type Operation,
  parseValueOperand,
} from "../../lang/syntax/operation.ts";
import { parseLine, type Segment } from "../../lang/syntax/tree.ts";
import { type Piece, unquote } from "../../lang/syntax/words.ts";
import { type Line, type Style, styled } from "./styled_text.ts";

/** The words that a keyword's line may hold besides data. */
export const KEYWORDS: ReadonlyMap<string, readonly string[]> = new Map([
  ["if", ["then", "not", "and", "or", "exist", "available", "isint", "profile", ...COMPARISONS]],
  ["for", ["in", "run"]],
  ...["else", "endif", "endfor", "goto"].map((keyword): [string, string[]] => [keyword, []]),
]);

/** The result of `work`, or undefined if it would be an error to run. */
export function unlessRefused<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof FwshError)) throw error;
  }
}

/** What a name or an address means now, with the setting that is there. */
export function placeOf(shell: HostShell, text: AddressText | NameText): Place | undefined {
  const { catalog, operations: { definitions } } = shell;
  // The first of a pattern's matches stands for them all.
  const [first] = unlessRefused(() => subjectsOf(text, catalog, definitions)) ?? [];
  if (first !== text) return first && unlessRefused(() => readPlace(first, catalog, definitions, true));
  // A refusal looks for near names, which is too slow for each key.
  const isNoName = text.kind === "name" && !definitions.has(text.name) && !standardSetting(text.name) &&
    catalog.matching(text.name).length !== 1;
  if (isNoName) return;
  const place = unlessRefused(() => readPlace(text, catalog, definitions, true));
  if (!place || place.setting) return place;
  const stores = catalog.storesFor(place.address);
  return {
    ...place,
    setting: stores.length === 1 ? settingAt(catalog, stores[0], place.address) : undefined,
  };
}

/** Colours a line as the parser reads it. What would fail is red before Enter is pressed. */
export function highlight(shell: HostShell, commands: ReadonlyMap<string, Command>, source: string): Line {
  return new Highlighter(shell, commands, source).line();
}

class Highlighter {
  #shell: HostShell;
  #commands: ReadonlyMap<string, Command>;
  #source: string;
  #styles: (Style | undefined)[];

  constructor(shell: HostShell, commands: ReadonlyMap<string, Command>, source: string) {
    this.#shell = shell;
    this.#commands = commands;
    this.#source = source;
    this.#styles = new Array(source.length).fill(undefined);
  }

  line(): Line {
    const source = this.#source;
    const { code, label, segments } = parseLine(
      source,
      undefined,
      1,
      (name) => this.#shell.operations.definitions.has(name),
    );
    if (label !== undefined) this.#styles.fill("keyword");
    for (const segment of segments) this.#segment(segment);
    for (const { 0: raw, index } of code.matchAll(/(?<!\^)%(?:[A-Za-z_]\w*%|\w)/g)) {
      this.#mark({ raw, start: index }, "variable");
    }
    this.#styles.fill("faint", code.length);
    const starts = [...this.#styles.keys()].filter((at) =>
      at === 0 || this.#styles[at] !== this.#styles[at - 1]
    );
    return starts.map((start, index) => styled(this.#styles[start], source.slice(start, starts[index + 1])));
  }

  #mark({ raw, start }: Piece, style: Style | undefined): void {
    this.#styles.fill(style, start, start + raw.length);
  }

  #segment({ name, words, operations, error, redirections, unclosed }: Segment): void {
    for (const operation of operations ?? []) this.#operation(operation);
    if (!operations && words.length > 0) {
      this.#mark(
        words[0],
        KEYWORDS.has(name) ? "keyword" : this.#canRun(unquote(words[0].raw)) ? "command" : "error",
      );
      for (const word of words.slice(1)) this.#mark(word, this.#styleOfArgument(name, word));
    }
    for (const { operator, start } of redirections) this.#mark({ raw: operator, start }, "operator");
    // A sign that ends the line only waits for its name or value.
    const isWaiting = error && /^[$=]$/.test(this.#source.slice(error.piece.start));
    if (error && !isWaiting) this.#mark(error.piece, "error");
    if (unclosed !== undefined) this.#mark({ raw: '"', start: unclosed }, "error");
  }

  #canRun(name: string): boolean {
    const shell = this.#shell;
    return this.#commands.has(name.toLowerCase()) || shell.aliases.get(name) !== undefined ||
      isDynamic(name) ||
      shell.volumes.mappings.has(name.toUpperCase()) ||
      this.#commands.has(name.toLowerCase()) || this.#commands.has(`${name.toLowerCase()}.efi`) ||
      Boolean(unlessRefused(() => shell.scripts.find(name, false)));
  }

  #styleOfArgument(name: string, word: Piece): Style | undefined {
    if (KEYWORDS.get(name)?.includes(word.raw.toLowerCase())) return "keyword";
    const operand = name === "if" ? unlessRefused(() => parseValueOperand(word)) : undefined;
    if (operand) return this.#styleOfTarget(operand, placeOf(this.#shell, operand));
    if (word.raw.includes('"')) return "string";
    return /^[-+]\D/.test(word.raw) && this.#commands.get(name)?.flags ? "flag" : undefined;
  }

  #operation(operation: Operation): void {
    if (operation.kind === "directive") return this.#mark(operation, "keyword");
    if (operation.kind === "define") {
      this.#mark(operation, "variable");
      return this.#mark(operation.address, "name");
    }
    const { subject: text, value } = operation;
    const place = placeOf(this.#shell, text);
    this.#mark(text, this.#styleOfTarget(text, place));
    if (!value) return;
    const asText = textSettingOf(text, this.#shell.catalog, this.#shell.operations.definitions);
    if (asText && !isDynamic(value.raw)) {
      const content = unlessRefused(() => contentOf(value, asText, (id) => this.#shell.stage.read(id)));
      return this.#mark(value, content ? "value" : "error");
    }
    const isNamed = text.kind === "name" && !place?.definedAs;
    const destination = place &&
      { address: place.address, varStore: undefined, setting: place.setting, isNamed };
    const isRefused = destination && !isDynamic(value.raw) &&
      !unlessRefused(() => assignmentsOf(value, destination, this.#shell.catalog));
    this.#mark(value, isRefused ? "error" : "value");
  }

  #styleOfTarget(text: AddressText | NameText, place: Place | undefined): Style {
    const { catalog, operations: { definitions } } = this.#shell;
    if (isDynamic(text.raw) || textSettingOf(text, catalog, definitions)) return "name";
    const isThere = place && unlessRefused(() => this.#shell.stage.named(place.address.name).length > 0);
    return isThere || place?.setting ? "name" : "error";
  }
}
