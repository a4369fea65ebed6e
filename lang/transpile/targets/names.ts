// Not a script for the real shell, but the source again with settings' names in place of their addresses, so that
// it can be run against another version of the BIOS.
import { Catalog } from "../../../backends/catalog/catalog.ts";
import { fingerprintOf } from "../../../backends/catalog/fingerprint.ts";
import type { Setting, VarStore } from "../../../backends/catalog/model.ts";
import { settingAt } from "../../../backends/catalog/owners.ts";
import { parseQuantity } from "../../../backends/catalog/quantities.ts";
import { fieldOf, holdsNumber, isAllowed, labelOf, signedValue } from "../../../backends/catalog/values.ts";
import { type Address, formatAddress, formatValue, quoted } from "../../../backends/common/address.ts";
import { hex, unsignedBytes } from "../../../backends/common/bytes.ts";
import { FwshError } from "../../../backends/common/errors.ts";
import { readField } from "../../../backends/common/field.ts";
import { encodeUtf16, printable } from "../../../backends/common/text.ts";
import { baseNameOf } from "../../../backends/host/files.ts";
import { Stage } from "../../../backends/variables/stage.ts";
import { namesHeader } from "../../generated/header.ts";
import { remark } from "../../generated/remark.ts";
import { assignmentsOf, signedWord } from "../../places/assignments.ts";
import { meaningOf } from "../../places/meanings.ts";
import { CallSurvey, type Flow } from "../../runtime/call_survey.ts";
import { filesFrom, fromRoot } from "../../runtime/script_search.ts";
import { parseCondition } from "../../syntax/condition.ts";
import { isDynamic } from "../../syntax/expand.ts";
import {
  type AddressText,
  type NameText,
  type Operation,
  parseValueOperand,
  PieceError,
  readAddress,
} from "../../syntax/operation.ts";
import type { Script } from "../../syntax/script.ts";
import { type Line, parseLine, spanOf } from "../../syntax/tree.ts";
import { type Piece, unquote } from "../../syntax/words.ts";
import { doubtText } from "../../tools/call.ts";
import { doubtAboutTweakFile } from "../../tools/tweak_file.ts";
import { type WrittenCall, WrittenCalls } from "../../tools/written_call.ts";
import { CLEAR_STATUS } from "../nsh.ts";
import type { Transpiled, TranspileJob } from "../options.ts";
import { isLastCode, operationsOfCall } from "../tool_operations.ts";
import { LiftedNames } from "./lifted_names.ts";

const RAW = "raw offset";

type Edit = readonly [piece: Piece, text: string];

export async function liftToNames(script: Script, options: TranspileJob): Promise<Transpiled> {
  const { catalog = new Catalog() } = options;
  // Boot entries and standard variables have their names on every machine.
  const hasOwnNames = script.lines.some((line) => /^\s*(boot\s|\$)/i.test(line));
  if (catalog.settings.length === 0 && !hasOwnNames) {
    throw new FwshError("The names target needs the BIOS that the offsets are for", {
      hint: "Give --catalog FILE.",
    });
  }
  const survey = new CallSurvey(filesFrom(options), options.commands);
  const flow = await survey.flowOf(script), { lines } = flow.tree;
  const lifter = new Lifter(flow, survey, { ...options, catalog });
  const lifted = lines.map((line) => lifter.lift(line));
  while (lifted.at(-1) === "") lifted.pop();
  const guard = lifter.keepsOffsets && catalog.settings.length > 0
    ? [`onlyfor ${fingerprintOf(catalog)}  # The lines marked "${RAW}" fit this BIOS only.`]
    : [];
  const header = namesHeader({ catalogNames: catalog.sources, isDemo: catalog.isDemo });
  const text = [header, ...guard, ...lifted, ""].join("\n");
  // A *.nsh file without the mark is read a byte at a time.
  const isWide = /\.nsh$/i.test(options.name) && /[^\s -~]/.test(text);
  const content = isWide ? encodeUtf16(`\uFEFF${text}`) : new TextEncoder().encode(text);
  const files = [{ name: baseNameOf(options.name), content }];
  return { files, changes: lifter.changes, warnings: lifter.warnings };
}

class Lifter {
  readonly changes: string[] = [];
  readonly warnings: string[] = [];
  /** The lines that keep an offset, by number. */
  readonly #raw = new Set<number>();
  readonly #script: Script;
  readonly #options: TranspileJob & { catalog: Catalog };
  readonly #names: LiftedNames;
  readonly #lines: readonly Line[];
  readonly #calls: WrittenCalls;
  readonly #testsStatus: boolean;
  #line!: Line;

  constructor({ tree, before }: Flow, survey: CallSurvey, options: TranspileJob & { catalog: Catalog }) {
    const { script, lines } = tree, calls = survey.calls();
    this.#names = new LiftedNames(tree, calls);
    this.#script = script;
    this.#options = options;
    this.#lines = lines;
    const called = calls.flatMap(({ found }) => typeof found === "object" ? found : []);
    this.#testsStatus = [script, ...called].some(({ lines }) =>
      lines.some((line) => line.includes("%lasterror%"))
    );
    const segments = lines.flatMap((line) => line.segments);
    const readFile = (path: string) => {
      const [cwd, other] = before[(this.#line?.number ?? 1) - 1]?.get("cwd") ?? ["FS0:"];
      return cwd === undefined || other !== undefined
        ? undefined
        : survey.files.readFile(fromRoot(cwd, path));
    };
    this.#calls = new WrittenCalls(readFile, options.catalog, segments);
    const doubt = doubtAboutTweakFile(script);
    if (doubt) this.warnings.push(`${script.name}:${doubt.line}: ${doubtText(doubt)}`);
    for (const { caller, line, found } of calls) {
      if (caller !== script || typeof found !== "object") continue;
      this.#raw.add(line.number);
      this.warnings.push(
        `${script.name}:${line.number}: ${found.name} is still called, and keeps its offsets.`,
      );
    }
  }

  get keepsOffsets(): boolean {
    return this.#raw.size > 0;
  }

  lift(line: Line): string {
    this.#line = line;
    try {
      const text = this.#lifted(line);
      return this.#raw.has(line.number) ? text.replace(/$/m, `  # ${RAW}`) : text;
    } catch (error) {
      const piece = error instanceof PieceError ? error.piece : { raw: line.code, start: 0 };
      if (error instanceof FwshError) error.span ??= spanOf(this.#script, this.#line, piece);
      throw error;
    }
  }

  #lifted(line: Line): string {
    const [segment] = line.segments;
    if (!segment) return line.source;
    if (segment.error) throw segment.error;
    const call = this.#calls.read(segment);
    if (call) return this.#liftedCall(line, call);
    const edits = segment.operations?.map((operation): Edit => [operation, this.#operation(operation)]) ??
      (segment.name === "if" ? this.#condition(segment.words.slice(1)) : []);
    // What follows the code is a remark, or SlimIFR's description, which only an address may have behind it.
    const tail = line.source.slice(line.code.length);
    let code = line.code;
    for (const [{ raw, start }, text] of edits.toReversed()) {
      code = code.slice(0, start) + text + code.slice(start + raw.length);
    }
    if (code.trim() === "") return remark(line.source);
    return code + (tail.trim() === "" || tail.startsWith("#") ? tail : `  ${remark(tail.trim())}`);
  }

  /** A call stays as it is wherever operations would accept other words than the tool does, or answer otherwise. */
  #liftedCall(line: Line, call: WrittenCall): string {
    if (call.refusal) throw call.refusal;
    for (const doubt of call.doubts) this.#warn(doubtText(doubt));
    const kept = (
      reason: string,
    ) => (this.#keep(`This call keeps its offsets, since ${reason}.`), line.source);
    const [{ redirections }, next] = line.segments;
    if (next || redirections.some(({ stream }) => stream !== "in")) return kept("its output is redirected");
    if (call.isLate) return kept("the tool reads a % word otherwise than fwsh does");
    if (!call.mayWrite && this.#testsStatus) return kept("the script may test whether it failed");
    const { catalog, store } = this.#options, lines = this.#lines;
    const place = { line, lines, isLast: isLastCode(line, lines), catalog, store };
    const { operations, rivalIds, endsScript } = operationsOfCall(call, place);
    if (rivalIds.length > 0) return kept(`only the machine can show which variable ${rivalIds[0]} is`);
    const indent = /^\s*/.exec(line.source)![0];
    const lifted = (text: string) =>
      this.#lifted(this.#line = parseLine(indent + text, undefined, line.number));
    const text = operations.join(" ") + line.source.slice(line.code.trimEnd().length);
    if (!endsScript) return lifted(text);
    if (!endsScript.condition) return `${lifted(text)}\n${indent}quit`;
    const reads = operations.filter((operation) => !/=|^[@!]/.test(operation));
    return [
      lifted(`if ${endsScript.condition} then`),
      lifted(`  ${text}`),
      `${indent}  quit`,
      `${indent}endif`,
      ...reads.length > 0 ? [lifted(reads.join(" "))] : this.#testsStatus ? [indent + CLEAR_STATUS] : [],
    ].join("\n");
  }

  #operation(operation: Operation): string {
    if (operation.kind === "directive") return operation.raw;
    if (operation.kind === "define") {
      if (this.#names.isDropped(operation.name)) return "";
      this.#keep(
        `${operation.name} keeps its offset, since it has more than one or other lines may need it.`,
      );
      return operation.raw;
    }
    const { subject, value } = operation;
    const place = this.#placeOf(subject);
    if (!place) return operation.raw;
    const { address, store, text } = place;
    const setting = settingAt(this.#options.catalog, store, address);
    const destination = { address, varStore: store, setting, isNamed: false };
    const [written] = value && !isDynamic(value.raw)
      ? assignmentsOf(value, destination, this.#options.catalog)
      : [];
    const number = written?.value;
    // An amount means the same where another version counts in another unit.
    const isAmount = written?.sign !== undefined || written?.form === "unsigned amount";
    const parts = setting ? [setting] : number !== undefined && store ? this.#tiling(store, address) : [];
    const named = parts.map((part) => {
      const reference = this.#referenceTo(part);
      if (!reference || number === undefined) return reference && reference + (value ? `=${value.raw}` : "");
      const own = part === setting ? number : readField(unsignedBytes(number, address.size), {
        ...fieldOf(part),
        offset: part.offset! - address.offset,
      });
      return isAllowed(part, own) ? `${reference}=${isAmount ? value!.raw : spelled(part, own)}` : undefined;
    });
    const isLifted = named.length > 0 && named.every(Boolean);
    const result = isLifted ? named.join(" ") : text + (value ? `=${value.raw}` : "");
    if (!isLifted) {
      const reason = parts.length === 0
        ? "no setting is exactly there"
        : parts.every((part) => this.#referenceTo(part))
        ? `${formatValue(number!, address.size)} is not among the setting's values`
        : "its setting has no name of its own, or a definition takes that name";
      this.#keep(
        `${formatAddress(address)} keeps its offset, which another BIOS version may move: ${reason}.`,
      );
    }
    if (value) this.changes.push(result);
    return result;
  }

  #condition(words: readonly Piece[]): Edit[] {
    const { tests, forcesText } = parseCondition(words.map(({ raw }) => raw), this.#line.number);
    return tests.flatMap((test) => {
      if (test.kind !== "compare" || forcesText) return [];
      const pair = [words[test.left], words[test.right]];
      const places = pair.map((word) => {
        const operand = parseValueOperand(word);
        return operand && this.#placeOf(operand);
      });
      const settings = places.map((place) =>
        place && settingAt(this.#options.catalog, place.store, place.address)
      );
      return pair.flatMap((word, side): Edit[] => {
        const [place, own, other] = [places[side], settings[side], settings[1 - side]];
        if (place) {
          const reference = own && this.#referenceTo(own);
          if (!reference) this.#keep(`${place.text} keeps its offset, which another BIOS version may move.`);
          return [[word, reference ?? place.text]];
        }
        const isConstant = other && !isDynamic(word.raw) && !parseValueOperand(word) &&
          !parseQuantity(unquote(word.raw)) && !signedWord(word, this.#options.catalog, other);
        return isConstant ? [[word, spelled(other, meaningOf(word, other))]] : [];
      });
    });
  }

  /** Undefined where the setting has no name, or a definition would take it. */
  #referenceTo(setting: Setting): string | undefined {
    const { catalog } = this.#options, reference = catalog.referenceTo(setting);
    if (!reference || !this.#names.captures(reference)) return reference;
    // A definition's name cannot hold a space, and a prompt's may hold any.
    const padded = `$"${unquote(reference.slice(1))} "`;
    return this.#names.captures(padded) ? undefined : padded;
  }

  /** Undefined for a catalog's name, and for what is known only at run time. */
  #placeOf(target: AddressText | NameText): { address: Address; store?: VarStore; text: string } | undefined {
    const text = target.kind === "address" ? target : this.#names.addressOf(target, this.#line);
    if (!text) return undefined;
    if (isDynamic(text.raw)) {
      return void this.#keep(`${text.raw} keeps its offset, which is known only at run time.`);
    }
    const address = readAddress(text);
    const { catalog, store } = this.#options;
    const guid = address.index === undefined || !store
      ? address.guid
      : new Stage(store).named(address.name)[address.index]?.guid;
    const stores = address.index !== undefined && !guid
      ? []
      : catalog.storesFor({ name: address.name, guid });
    return { address, store: stores.length === 1 ? stores[0] : undefined, text: text.raw };
  }

  /** The settings that between them cover exactly these bytes; none if there are no such. */
  #tiling(varStore: VarStore, { offset, size, bits }: Address): Setting[] {
    const parts = this.#options.catalog.overlapping(varStore, offset, size).toSorted((a, b) =>
      a.offset! - b.offset!
    );
    let next = offset;
    for (const part of parts) {
      next = part.offset === next && !part.bits && holdsNumber(part) ? next + part.size : NaN;
    }
    return next === offset + size && !bits ? parts : [];
  }

  #keep(message: string): void {
    this.#raw.add(this.#line.number);
    this.#warn(message);
  }

  #warn(message: string): void {
    this.warnings.push(`${this.#script.name ?? "line"}:${this.#line.number}: ${message}`);
  }
}

/** A value by its label where that reads back as the same value, since another version may number it otherwise. */
function spelled(setting: Setting, value: bigint): string {
  const label = labelOf(setting, value)?.trim();
  const word = label === undefined || printable(label) !== label || /[\t\n]/.test(label)
    ? String(signedValue(setting, value))
    : /^[A-Za-z]\w*$/.test(label) && !/^(and|or|then|not)/i.test(label)
    ? label
    : quoted(label);
  try {
    if (meaningOf({ raw: word, start: 0 }, setting) === value) return word;
  } catch (error) {
    if (!(error instanceof FwshError)) throw error;
  }
  return hex(value);
}
