import { parseQuantity } from "../../../backends/catalog/quantities.ts";
import { isRisky, RISK } from "../../../backends/catalog/risk.ts";
import { signFor } from "../../../backends/catalog/signs.ts";
import { unitOf } from "../../../backends/catalog/units.ts";
import { choicesOf, inWords, nameOf } from "../../../backends/catalog/value_text.ts";
import { isSigned } from "../../../backends/catalog/values.ts";
import { missingFromDump } from "../../../backends/catalog/variable_choice.ts";
import { hex } from "../../../backends/common/bytes.ts";
import { FwshError, Status } from "../../../backends/common/errors.ts";
import { largestIn, widthOf } from "../../../backends/common/field.ts";
import { oneLine } from "../../../backends/common/text.ts";
import { type Assignment, assignmentsOf } from "../../places/assignments.ts";
import { meaningOf } from "../../places/meanings.ts";
import { doubtAbout } from "../../places/places.ts";
import { isDynamic } from "../../syntax/expand.ts";
import type { Operation } from "../../syntax/operation.ts";
import type { Line } from "../../syntax/tree.ts";
import { parseNumber, type Piece, unquote } from "../../syntax/words.ts";
import { CLEAR_STATUS, fail, get, set, when } from "../nsh.ts";
import { describeAccess, type Output } from "../program.ts";
import type { Context } from "./context.ts";
import { checkedNumber, MAX_OFFSET } from "./late_values.ts";
import { type Define, partsKnownLate } from "./names.ts";
import { noteUse, placesOf, type Resolved } from "./places.ts";
import { unsupported } from "./unsupported.ts";

type AccessOperation = Extract<Operation, { kind: "access" }>;

/** Lowers a line of operations. `note` is its remark. */
export function lowerOperations(context: Context, line: Line, note: string): void {
  const operations = line.segments[0].operations!;
  if (line.segments.length > 1) {
    const hint = "No target can. Send the output to a file, and read that.";
    throw unsupported("The real shell's pipes do not carry what a program prints", operations[0], hint);
  }
  const output = outputOf(line);
  if (line.code.includes("%lasterror%")) context.emit(set("last", "%lasterror%"));
  for (const operation of operations) {
    if (operation.kind === "access") {
      lowerAccess(context, operation, output, operations.length === 1 ? note : "");
    } else if (operation.kind === "define") {
      context.remarks.leaveOut();
      lowerDefinition(context, operation);
    } else lowerDirective(context, operation);
  }
  if (operations.every(({ kind }) => kind !== "access")) clearStatus(context);
}

/** Sets `%lasterror%` to 0 in place of a line that would have, if anything could have set it otherwise. */
export function clearStatus(context: Context): void {
  if (context.shared.program.traits.has("sets-status") && context.steps.at(-1) !== CLEAR_STATUS) {
    context.emit(CLEAR_STATUS);
  }
}

/** The calls that a line needs change `%lasterror%`, so it reads a copy. */
export function withSavedStatus(text: string): string {
  return text.replaceAll("%lasterror%", get("last"));
}

function outputOf({ segments: [first], code }: Line): Output | undefined {
  const last = first.words.at(-1)!;
  const text = withSavedStatus(code.slice(last.start + last.raw.length).trim());
  const [only, another] = first.redirections;
  if (!only) return undefined;
  if (another || only.stream !== "out" || only.form === "variable") return { text, kind: "captured" };
  return { text, kind: /^null?$/i.test(only.operand) ? "discarded" : "file" };
}

function lowerDefinition(context: Context, define: Define): void {
  const varying = context.shared.names.define(define, {
    inItsScript: context.isStraight,
    isOnce: context.isOnce,
  });
  if (!varying) return;
  const { address } = define;
  const held = partsKnownLate(address).map((part) => {
    // A definition with a bad number fails where it stands, used or not.
    const limits = { what: `the ${part}`, most: part === "size" ? 8n : MAX_OFFSET };
    const text = part === "name" ? address.name : checkedNumber(context, address[part]!, part, limits);
    return set(`${varying.selector}_${part}`, text);
  });
  context.emit(`${set(varying.selector, varying.number)} # ${define.raw}`, ...held);
}

function lowerDirective(context: Context, operation: Extract<Operation, { kind: "directive" }>): void {
  const { traits } = context.shared.program;
  if (operation.directive === "force") traits.add("forces");
  else if (operation.directive === "simulate") {
    if (!context.isCertain) {
      throw unsupported(
        "A script cannot decide at run time to simulate",
        operation,
        "Put !simulate before any block or goto.",
      );
    }
    traits.add("simulates");
  } else if (operation.directive !== "write-on-demand") {
    traits.add("reboots");
    // It holds wherever it stands, so it need not part the writes around it.
    const line = set("reboot", 1);
    context.isCertain && !context.caller ? context.steps.unshift(line) : context.emit(line);
  }
}

function lowerAccess(
  context: Context,
  operation: AccessOperation,
  output: Output | undefined,
  note: string,
): void {
  const { subject, value: written } = operation;
  // A script cannot work out a unit or a sign, so the line is repeated for each of a loop's.
  const loop = written && context.takesLabels ? context.listedIn(written.raw) : undefined;
  const wordFor = (item: string) => unquote(written!.raw.replaceAll(loop!.letter, () => item));
  if (loop?.items?.map(wordFor).some((word) => /^[-+]\d/.test(word) || parseQuantity(word))) {
    for (const fill of context.variants(loop)) {
      lowerAccess(context, { ...operation, value: { ...written!, raw: fill(written!.raw) } }, output, note);
    }
    return;
  }
  const text = subject.kind === "address" ? { ...subject, offset: withSavedStatus(subject.offset) } : subject;
  for (const whole of placesOf(context, text, written !== undefined, true)) {
    let parts: Part[];
    try {
      parts = written ? writesOf(context, written, whole) : [{ place: whole }];
    } catch (error) {
      if (!whole.refuseSize) throw error;
      whole.refuseSize(error);
      continue;
    }
    for (const part of parts) lowerPart(context, operation, part, output, note);
  }
}

/** One of the reads or writes that an operation stands for. */
interface Part extends Pick<Assignment, "form" | "sign"> {
  readonly place: Resolved;
  readonly value?: bigint | string;
}

function lowerPart(
  context: Context,
  operation: AccessOperation,
  { place, value, form, sign }: Part,
  output: Output | undefined,
  note: string,
): void {
  const { program, values } = context.shared;
  const { subject, value: written } = operation;
  const { variable, offset, address: { size, bits }, setting } = place;
  noteUse(place, written !== undefined);

  const isString = setting?.kind === "string";
  const words = isString
    ? `"${oneLine(unquote(written!.raw))}"`
    : setting && typeof value === "bigint" && inWords(setting, value, sign);
  const meaning = setting?.prompt && nameOf(setting) + (words ? `: ${words}` : "");
  const spelled = describeAccess({
    variable: variable.isDynamic && subject.kind === "address"
      ? { ...variable, name: subject.name }
      : variable,
    offset: typeof offset === "string" && subject.kind === "address" ? subject.offset : offset,
    size,
    bits,
    value: typeof value === "string" ? written!.raw : value,
  });
  const name = meaning || (place.definedAs ?? note);
  const description = name ? `${spelled}  # ${name}` : spelled;
  const span = context.span(operation);
  const access = {
    variable,
    offset,
    size,
    bits,
    value,
    span,
    meaning: name,
    remarks: name || written ? [description] : [],
  };
  if (written) {
    program.changes.add(description);
    if (variable.isDynamic) context.emit({ kind: "save", access });
    if (setting && isRisky(setting)) program.warnings.add(RISK);
    if (place.store?.isMissingFromDump) program.warnings.add(missingFromDump(place.store));
    if (setting && !isString && !place.refuseSize) {
      values.write(setting, typeof value === "bigint" ? value : undefined, form, context.place);
    }
    if (/^%[1-9]$/.test(written.raw)) {
      const use = setting
        ? `${nameOf(setting)}: ${choicesOf(setting)}`
        : `the value of ${name || spelled.split("=")[0]}`;
      program.arguments.set(Number(written.raw[1]), use);
    }
  }
  context.access(access, output);
}

function writesOf(context: Context, written: Piece, place: Resolved): Part[] {
  const { catalog, program } = context.shared;
  const { address, store, isNamed } = place;
  const setting = context.takesLabels ? place.setting : undefined;
  if (isDynamic(written.raw)) {
    if (setting?.kind === "string") {
      throw unsupported("A string must be known beforehand", written, "Spell the text out.");
    }
    if (setting && (unitOf(setting) || isSigned(setting) || signFor(catalog, setting))) {
      context.warn(
        `The script takes ${written.raw} only as the plain number that is stored, and stops at a unit or a sign.`,
      );
    }
    const most = largestIn(address);
    if (typeof place.offset === "string" && store && context.takesLabels) {
      context.warn(
        "Neither the offset nor the value is known beforehand, so the value is never taken for a label.",
      );
    }
    const what = setting ? nameOf(setting) : "the value";
    const value = checkedNumber(context, withSavedStatus(written.raw), "value", {
      what,
      most,
      setting,
      isStrict: isNamed,
    });
    return [{ place, value }];
  }
  const isFixed = typeof place.offset === "number";
  const parts = assignmentsOf(
    written,
    { address, varStore: isFixed ? store : undefined, setting, isNamed },
    catalog,
  );
  const [{ value }] = parts;
  if (parts.length > 1 || value !== parseNumber(unquote(written.raw))) {
    program.traits.add("uses-catalog-names");
  }
  if (!isFixed) {
    if (context.takesLabels) refuseLabelledOffsets(context, written, place);
    return [{ place, value }];
  }
  const doubt = !isNamed && !place.refuseSize && store && doubtAbout(catalog, store, address, value);
  if (doubt) context.warn(`${doubt.message}.`);
  return parts.map(({ address, setting = place.setting, ...part }) => ({
    ...part,
    place: { ...place, address, setting, offset: address.offset, offsets: place.offsets && [address.offset] },
  }));
}

/** At some offsets a decimal may be an option's label. The script stops there rather than store another value. */
function refuseLabelledOffsets(
  context: Context,
  written: Piece,
  { store, address, offset, offsets }: Resolved,
): void {
  const number = parseNumber(unquote(written.raw));
  const differing = (store ? context.shared.catalog.settingsIn(store) : []).filter((setting) => {
    if (widthOf(setting) !== 8 * address.size || offsets?.includes(setting.offset!) === false) return false;
    try {
      return meaningOf(written, setting) !== number;
    } catch (error) {
      if (!(error instanceof FwshError)) throw error;
      return true;
    }
  });
  if (differing.length === 0) return;
  if (offsets) {
    const hint = `Write ${hex(number!)} for the number, or name each setting.`;
    throw unsupported(`${written.raw} is also a label of ${nameOf(differing[0])}`, written, hint);
  }
  const message =
    `${context.where}: at this offset ${number} is the label of an option. Write the value in hex.`;
  const tests = differing.map((setting) => `${offset} == ${hex(setting.offset!)}`);
  for (let start = 0; start < tests.length; start += 16) {
    context.emit(
      ...when(tests.slice(start, start + 16).join(" or "), ...fail(message, Status.InvalidParameter)),
    );
  }
}
