// Operations, and what each write would change.
import { valueText } from "../../backends/catalog/listing.ts";
import type { Setting } from "../../backends/catalog/model.ts";
import { settingAt } from "../../backends/catalog/owners.ts";
import { PlannedValues } from "../../backends/catalog/planned_values.ts";
import { parseQuantity } from "../../backends/catalog/quantities.ts";
import { inWords, nameOf } from "../../backends/catalog/value_text.ts";
import { missingFromDump } from "../../backends/catalog/variable_choice.ts";
import { standardSetting } from "../../backends/catalog/variable_names.ts";
import { type Address, formatAddress, formatValue } from "../../backends/common/address.ts";
import { FwshError, type Span } from "../../backends/common/errors.ts";
import { didYouMean } from "../../backends/common/suggest.ts";
import { type Assignment, assignmentsOf } from "../places/assignments.ts";
import { contentOf } from "../places/meanings.ts";
import { signedComparand } from "../places/comparands.ts";
import {
  Definitions,
  doubtAbout,
  ownersHint,
  type Place,
  readPlace,
  refusePastEnd,
  type Subject,
  subjectsOf,
  textSettingOf,
} from "../places/places.ts";
import { parseCondition } from "../syntax/condition.ts";
import { gapFault, gapsIn, isDynamic } from "../syntax/expand.ts";
import {
  NoVariableError,
  type Operation,
  parseValueOperand,
  PieceError,
  readAddress,
} from "../syntax/operation.ts";
import { pasteFault } from "../syntax/paste.ts";
import { SCRIPT_FILE } from "../syntax/script.ts";
import { type Line, type Segment, spanOf } from "../syntax/tree.ts";
import { parseNumber, type Piece, unquote } from "../syntax/words.ts";
import type { Context } from "./context.ts";
import type { RuleName } from "./rules.ts";

/** What one write in a script would change. */
export interface PlannedWrite {
  /** The write as an operation, with the setting's own words behind `#`. */
  text: string;
  /** The variable's name. */
  variable: string;
  /** In bytes. */
  offset: number;
  /** In bytes. */
  size: number;
  /** Undefined if it is known only when the script runs. */
  value: bigint | undefined;
  /** The setting's prompt, if the catalog has one at that address. */
  prompt: string | undefined;
  /** The value as the menu shows it. */
  label: string | undefined;
  /** Where the write is. */
  span: Span;
}

/** What is known of a write besides its value. */
interface How extends Pick<Assignment, "form" | "sign"> {
  /** The word, if its value is known only at run time. */
  readonly written?: string;
  /** The text that it is a part of. */
  readonly string?: string;
}

/** Looking for a near name reads every definition, so only the first faults get it. That keeps checking linear. */
const MOST_SUGGESTIONS = 20;

/** Follows a script's definitions and writes from top to bottom. */
export class Writes {
  readonly planned: PlannedWrite[] = [];
  readonly #context: Context;
  readonly definitions = new Definitions();
  /** Names whose address depends on the run: defined from `%` text, more than once, or further down. */
  readonly #unsure = new Definitions<boolean>();
  /** A called script may define names. */
  readonly #callsScripts: boolean;
  readonly #values: PlannedValues<{ line: Line; piece: Piece }>;
  #faults = 0;

  constructor(context: Context) {
    this.#context = context;
    this.#values = new PlannedValues(context.catalog);
    const segments = context.lines.flatMap(({ segments }) => segments);
    for (const operation of segments.flatMap(({ operations }) => operations ?? [])) {
      if (operation.kind === "define") {
        this.#unsure.set(operation.name, this.#unsure.has(operation.name) || isDynamic(operation.raw));
      }
    }
    this.#callsScripts = segments.some(({ name }) => name === "run" || SCRIPT_FILE.test(name));
  }

  checkOperations(line: Line, segment: Segment): void {
    const { error } = segment;
    // What an argument brings cannot mend a fault in another part of the line.
    if (error && !isDynamic(segment.unclosed === undefined ? error.piece.raw : line.code)) {
      const hint = error instanceof NoVariableError
        ? ownersHint(this.#context.catalog, error.piece.raw)
        : undefined;
      const paste = pasteFault(line.code);
      this.#context.report(
        "bad-operation",
        line,
        (paste ?? error).piece,
        paste ?? { message: error.message, hint: hint ?? error.hint },
      );
    }
    const gap = error ? undefined : gapsIn(line.code, () => true).find(({ raw }) => raw === '""');
    if (gap) return this.#context.report("bad-operation", line, gap, gapFault(gap));
    for (const operation of segment.operations ?? []) this.#checkOperation(line, operation);
  }

  /** The values in an `if`. In a `*.nsh` file a word that is no value is text. */
  checkOperands(line: Line): void {
    if (this.#context.script.keepsBugs) return;
    const words = line.segments[0].words.slice(1);
    const { tests, forcesText } = parseCondition(words.map(({ raw }) => raw), line.number);
    for (const test of forcesText ? [] : tests) {
      if (test.kind !== "compare") continue;
      for (
        const [word, other] of [[words[test.left], words[test.right]], [words[test.right], words[test.left]]]
      ) {
        const operand = parseValueOperand(word);
        const place = operand && this.#targetOf(line, operand);
        if (
          !place || !this.isInside(line, word, place.address) || isDynamic(other.raw) ||
          parseValueOperand(other)
        ) continue;
        if (this.#context.catalog.stores.length > 0) {
          this.attempt(
            "bad-value",
            line,
            other,
            () => signedComparand(other, this.#context.catalog, this.#settingOf(place), test.operator),
          );
        }
      }
    }
  }

  /** Reports what the forms have against the writes, judged on the defaults with all of the script's writes. */
  finish(): void {
    const { lines, report } = this.#context;
    const mayEnable = this.#callsScripts ||
      lines.some(({ segments }) => /^(reveal|apply)$/.test(segments[0]?.name ?? ""));
    for (const { advice, place: { line, piece } } of this.#values.advice()) {
      if (advice.kind !== "disabled-setting" || !mayEnable) report(advice.kind, line, piece, advice);
    }
  }

  /** Reports what `work` throws under a rule, and then returns undefined. */
  attempt<T>(rule: RuleName, line: Line, piece: Piece, work: () => T): T | undefined {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof FwshError)) throw error;
      const isPlaced = error instanceof PieceError &&
        line.source.startsWith(error.piece.raw, error.piece.start);
      this.#context.report(rule, line, isPlaced ? error.piece : piece, error);
    }
  }

  /** False, with an error, if the address is past the end of every variable that it could mean. */
  isInside(line: Line, piece: Piece, address: Address): boolean {
    const sizes = this.#context.catalog.storesFor(address).map(({ size }) => size ?? Infinity);
    return sizes.length === 0 ||
      !!this.attempt("past-the-end", line, piece, () => (refusePastEnd(address, Math.max(...sizes)), true));
  }

  /** Says what a write changes, and warns where the catalog doubts it. */
  plan(line: Line, piece: Piece, place: Place, value: bigint | undefined, how: How = {}): void {
    const { catalog, script, report } = this.#context;
    const { address } = place;
    const [varStore] = catalog.storesFor(address);
    const setting = this.#settingOf(place),
      isStandard = setting && setting === standardSetting(setting.prompt);
    const spelled = formatAddress({
      ...address,
      guid: catalog.storesNamed(address.name).length > 1 ? address.guid : undefined,
    });
    const isString = place.setting?.kind === "string";
    if (setting && !isString) this.#values.write(setting, value, how.form, { line, piece });
    const doubt = varStore && !isString && doubtAbout(catalog, varStore, address, value);
    if (doubt) {
      report(doubt.kind === "straddles" ? "straddles-setting" : "outside-options", line, piece, doubt);
    } else if (varStore && !setting) {
      report("no-setting", line, piece, { message: `${spelled} is no setting of the catalog` });
    } else if (!varStore && !isStandard && catalog.stores.length > 0) {
      const hint = didYouMean(address.name, catalog.stores.map(({ name }) => name ?? ""));
      report("unknown-variable", line, piece, {
        message: `The catalog has no variable ${address.name}`,
        hint,
      });
    }
    if (varStore?.isMissingFromDump) {
      report("unknown-variable", line, piece, {
        message: missingFromDump(varStore),
        hint: "Look for it on the machine with vars.",
      });
    }
    const label = how.string ?? (setting && value !== undefined ? valueText(setting, value) : undefined);
    const words = how.string ??
      (setting && value !== undefined ? inWords(setting, value, how.sign) : undefined);
    const usual = setting?.default === undefined ? "" : ` (default ${inWords(setting, setting.default)})`;
    const remark = setting ? `  # ${nameOf(setting)}: ${words ?? "known only at run time"}${usual}` : "";
    this.planned.push({
      text: `${spelled}=${
        value === undefined ? how.written ?? "" : formatValue(value, address.size)
      }${remark}`,
      variable: address.name,
      offset: address.offset,
      size: address.size,
      value,
      prompt: setting?.prompt,
      label,
      span: spanOf(script, line, piece),
    });
  }

  #settingOf({ setting, address }: Place): Setting | undefined {
    const { catalog } = this.#context;
    return setting ?? settingAt(catalog, catalog.storesFor(address)[0], address);
  }

  #checkOperation(line: Line, operation: Operation): void {
    if (operation.kind === "directive") return;
    if (operation.kind === "define") {
      const address = isDynamic(operation.raw)
        ? undefined
        : this.attempt("bad-operation", line, operation, () => readAddress(operation.address));
      return address && this.definitions.set(operation.name, address);
    }
    this.#checkWithAnyOffset(line, operation);
    const { subject } = operation;
    const find = () => subjectsOf(subject, this.#context.catalog, this.definitions);
    const subjects = isDynamic(subject.raw) ? [] : this.attempt("unknown-name", line, subject, find) ?? [];
    for (const each of subjects) this.#checkAccess(line, operation, each);
  }

  #checkAccess(line: Line, operation: Extract<Operation, { kind: "access" }>, subject: Subject): void {
    const place = this.#targetOf(line, subject, true);
    const { value: text } = operation;
    if (!place && text && !isDynamic(subject.raw + text.raw)) this.#checkToken(line, subject, text);
    if (!place || !this.isInside(line, operation.subject, place.address) || !text) return;
    if (isDynamic(text.raw)) return this.plan(line, operation, place, undefined, { written: text.raw });
    const { catalog } = this.#context;
    // Without a catalog, a word may yet be a label or an amount.
    if (catalog.stores.length === 0 && (/^[^\d-]/.test(text.raw) || parseQuantity(text.raw))) {
      return this.#context.report("needs-catalog", line, text, {
        message: `${text.raw} is no number, and there is no catalog`,
      });
    }
    const { address } = place, [varStore] = catalog.storesFor(address), setting = this.#settingOf(place);
    const destination = { address, varStore, setting, isNamed: place.setting !== undefined };
    const string = setting?.kind === "string" ? unquote(text.raw) : undefined;
    for (
      const part of this.attempt("bad-value", line, text, () => assignmentsOf(text, destination, catalog)) ??
        []
    ) {
      const own = { address: part.address, setting: part.setting ?? place.setting };
      this.plan(line, operation, own, part.value, { ...part, string });
    }
  }

  #checkToken(line: Line, subject: Subject, word: Piece): void {
    const setting = textSettingOf(subject, this.#context.catalog, this.definitions);
    if (!setting?.amisce) return;
    this.attempt("bad-value", line, word, () => contentOf(word, setting));
  }

  /** An address whose offset alone is unknown still has a size, which a value in hex must fit. */
  #checkWithAnyOffset(line: Line, { subject, value }: Extract<Operation, { kind: "access" }>): void {
    if (subject.kind !== "address" || !isDynamic(subject.offset)) return;
    if (isDynamic(subject.raw.replace(subject.offset, "0"))) return;
    const address = this.attempt(
      "bad-operation",
      line,
      subject,
      () => readAddress({ ...subject, offset: "0" }),
    );
    const number = value && /^0x/i.test(value.raw) ? parseNumber(value.raw) : undefined;
    if (
      !address || number === undefined || number >> BigInt(address.bits?.width ?? 8 * address.size) === 0n
    ) return;
    this.#context.report("bad-value", line, value, { message: `${value!.raw} does not fit ${subject.raw}` });
  }

  #targetOf(line: Line, text: Subject, takesStrings = false): Place | undefined {
    const { catalog, report } = this.#context;
    if (isDynamic(text.raw) || text.kind === "name" && !text.match && this.#isKnownOnlyToRun(text.name)) {
      return undefined;
    }
    const isUndefined = text.kind === "name" && !this.definitions.has(text.name);
    if (textSettingOf(text, catalog, this.definitions)) return undefined;
    if (isUndefined && catalog.settings.length === 0 && !standardSetting(text.name)) {
      const message = `${text.raw} is not defined in the script, and there is no catalog`;
      return void report("needs-catalog", line, text, { message });
    }
    const definitions = isUndefined && this.#faults >= MOST_SUGGESTIONS
      ? new Definitions()
      : this.definitions;
    const rule = text.kind === "name" ? "unknown-name" : "bad-operation";
    const place = this.attempt(rule, line, text, () => readPlace(text, catalog, definitions, takesStrings));
    if (!place) this.#faults++;
    return place;
  }

  #isKnownOnlyToRun(name: string): boolean {
    if (this.definitions.has(name)) return this.#unsure.get(name) ?? false;
    return this.#unsure.has(name) || this.#callsScripts && this.#context.catalog.matching(name).length !== 1;
  }
}
