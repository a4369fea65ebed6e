// The walk over a script's tree.
import { adviceText } from "../../../backends/catalog/advice.ts";
import type { Catalog } from "../../../backends/catalog/catalog.ts";
import { PlannedValues } from "../../../backends/catalog/planned_values.ts";
import { crc32 } from "../../../backends/common/crc32.ts";
import { FwshError, Status } from "../../../backends/common/errors.ts";
import { didYouMean } from "../../../backends/common/suggest.ts";
import { encodeUtf16 } from "../../../backends/common/text.ts";
import { ownersHint } from "../../places/places.ts";
import { CallSurvey, type Flow } from "../../runtime/call_survey.ts";
import type { Command } from "../../runtime/command.ts";
import { isShellCommand } from "../../runtime/command_facts.ts";
import { filesFrom } from "../../runtime/script_search.ts";
import { isDynamic } from "../../syntax/expand.ts";
import { parseLoopHeader } from "../../syntax/loop.ts";
import { isOperationLine, NoVariableError, PieceError } from "../../syntax/operation.ts";
import { pasteFault } from "../../syntax/paste.ts";
import type { Script } from "../../syntax/script.ts";
import { type Line, MAX_BLOCK_DEPTH, parseLine, type Statement, type Tree } from "../../syntax/tree.ts";
import { unquote } from "../../syntax/words.ts";
import { remark, set } from "../nsh.ts";
import type { TranspileJob } from "../options.ts";
import type { Program } from "../program.ts";
import { lowerAlias } from "./aliases.ts";
import { lowerCall, lowerUnknown, mustBeTakenAlong } from "./calls.ts";
import { argumentsOf, asShellText, commandOf, labelIn, lowerQuit, lowerShellCommand } from "./commands.ts";
import { lowerCondition } from "./conditions.ts";
import { Context, type Loop, MAX_VARIANTS, type Shared } from "./context.ts";
import { vetLeftOut } from "./left_out.ts";
import { linesOf, Names } from "./names.ts";
import { clearStatus, lowerOperations } from "./operations.ts";
import { lowerToolCall, warnOfInputOrder } from "./tool_calls.ts";
import { unsupported } from "./unsupported.ts";
import { UsedVariables } from "./used_variables.ts";

/** Resolves a script's names and checks its values. Throws a `FwshError` with the place of the first fault. */
export async function lower(
  script: Script,
  catalog: Catalog,
  options: TranspileJob,
  givenCatalog: Catalog,
): Promise<Program> {
  const id = crc32(encodeUtf16([options.name, ...script.lines].join("\n"))).toString(16).padStart(8, "0");
  const variables = new UsedVariables(catalog, options.store, options.force ?? false);
  const program: Program = {
    id,
    parts: [],
    variables: [],
    arguments: new Map(),
    freeLetters: new Set("wxyzqkjuvtsrponmhgedcbaWXYZ"),
    changes: new Set(),
    warnings: new Set(),
    traits: new Set(),
  };
  const shared = {
    program,
    options,
    catalog,
    variables,
    commands: options.commands,
    givenCatalog,
    survey: new CallSurvey(filesFrom(options), options.commands),
    aliasKinds: new Map(),
    names: new Names(),
    values: new PlannedValues<string>(catalog, variables.machineValues),
    walk: { script: lowerScript, text: lowerText },
  };
  await lowerScript(shared, await shared.survey.flowOf(script));
  program.parts[0].unshift(...shared.names.start);
  for (const { advice, place } of shared.values.advice()) {
    program.warnings.add(`${place}: ${adviceText(advice)}`);
  }
  program.variables.push(...variables.list());
  return program;
}

/** Adds a script to the program as a part of its own. */
async function lowerScript(shared: Shared, flow: Flow, caller?: Context): Promise<void> {
  const { program, names } = shared;
  const context = new Context(shared, flow, caller, program.parts.length);
  program.parts.push(context.steps);
  const { tree } = flow;
  try {
    await survey(context, tree);
    warnOfInputOrder(context, tree.lines);
    const leave = names.enter(tree.statements);
    await lowerStatements(context, tree.statements);
    leave(!context.hasJumps && !context.mayHaveEnded && (caller?.isOnce ?? true));
  } catch (error) {
    throw context.located(error);
  }
  context.emit(set("ended", 1), "exit /b %lasterror%");
}

const PARTNERS = { if: "endif", for: "endfor", else: "if", endif: "if", endfor: "for" };
const RESERVED = /(?<=%|^ *:|\bset +(?:-\w +)?|>v +)fwsh_(?!rehearsal%)\w*/i;

/** Finds what holds for the whole script, and the faults that would abort it. */
async function survey(context: Context, { lines, problems }: Tree): Promise<void> {
  const { program } = context.shared;
  let depth = 0;
  for (const line of lines) {
    depth += /^(if|for)$/.test(line.segments[0]?.name)
      ? 1
      : /^end(if|for)$/.test(line.segments[0]?.name)
      ? -1
      : 0;
    if (depth <= MAX_BLOCK_DEPTH) continue;
    context.line = line;
    throw new FwshError(`Blocks are nested more than ${MAX_BLOCK_DEPTH} deep`, {
      hint: "Close some, or use goto.",
    });
  }
  for (const { line, keyword } of problems.slice(0, 1)) {
    context.line = line;
    const hint = keyword.startsWith("e")
      ? "Remove it, or add the line that opens the block."
      : `Add ${PARTNERS[keyword]} after its last line.`;
    throw new FwshError(`This ${keyword} has no ${PARTNERS[keyword]}`, { hint });
  }
  const { jumps } = context.flow;
  context.testsStatus = context.caller?.testsStatus || lines.some(({ code }) => code.includes("%lasterror%"));
  for (const line of lines) {
    context.line = line;
    const reserved = RESERVED.exec(line.code);
    if (reserved) {
      const hint = "Choose another name. If fwsh generated this script, transpile its source instead.";
      throw unsupported("Names that start with fwsh_ belong to the generated script", {
        raw: reserved[0],
        start: reserved.index,
      }, hint);
    }
    for (const [, digit] of line.code.matchAll(/%([1-9])/g)) {
      if (!context.caller) program.arguments.set(+digit, undefined);
    }
    if (context.caller && line.code.includes("%0")) {
      const message = "%0 will be the generated script, not this one";
      if (line.segments[0]?.name === "echo" && line.segments[0].redirections.length === 0) {
        context.warn(`${message}.`);
      } else throw unsupported(message, { raw: "%0", start: line.code.indexOf("%0") }, "Write the path out.");
    }
    const [segment] = line.segments;
    if (!segment || segment.operations) continue;
    const label = segment.words[1];
    if (segment.name === "for") program.freeLetters.delete(label?.raw[1]);
    if (
      segment.name === "goto" && label && !isDynamic(label.raw) &&
      jumps.findLabel(unquote(label.raw), line.number - 1) < 0
    ) {
      const hint = didYouMean(label.raw, lines.flatMap(({ label }) => label ?? [])) ??
        `Add the line :${label.raw}. A goto cannot enter a loop, or go back inside one.`;
      throw new PieceError(`Cannot go to the label ${label.raw}`, label, hint);
    }
    const command = await commandOf(context, segment);
    const mayFail = !command || command.name === "run" || line.segments.length > 1 ||
      (command.group === "tools"
        ? context.testsStatus
        : command.transpile === "keep" && !command.keepsStatus && command.name !== "exit");
    if (mayFail) program.traits.add("sets-status");
  }
}

async function lowerStatements(context: Context, statements: readonly Statement[]): Promise<void> {
  for (const statement of statements) {
    const line = context.line = statement.line;
    if (statement.kind === "line") {
      const asItStands = () => asShellText(context, line) + trailer(line);
      if (!line.segments[0]?.name || !await lowerAlias(context, line, asItStands)) {
        await lowerLine(context, line);
      }
      continue;
    }
    const text = asShellText(context, line);
    const test = statement.kind === "if"
      ? lowerCondition(context, line.segments[0].words.slice(1))
      : undefined;
    context.emit(test ?? text.replace(/^\S+/, statement.kind) + trailer(line));
    if (statement.kind === "for") context.loops.push(loopOf(statement));
    const endRepeat = statement.kind === "for" && context.shared.names.mayRepeat();
    context.depth++;
    await lowerStatements(context, statement.body);
    if (statement.kind === "if" && statement.else) {
      const [, extra] = (context.line = statement.else).segments[0].words;
      if (extra) {
        throw new PieceError(
          "Nothing may follow else",
          extra,
          "There is no else if: put the if on a line of its own.",
        );
      }
      context.emit("else");
      await lowerStatements(context, statement.otherwise);
    }
    context.depth--;
    if (statement.kind === "for") context.loops.pop();
    if (endRepeat) endRepeat();
    context.emit(`end${statement.kind}`);
  }
}

function loopOf(statement: Statement): Loop {
  const { line } = statement;
  const words = line.segments[0].words.slice(1).map(({ raw }) => unquote(raw));
  const isUnbroken = ![...linesOf(statement)].some(({ segments }) =>
    /^(if|goto|exit)$/.test(segments[0]?.name)
  );
  const loop = { letter: words[0], isUnbroken };
  if (words.slice(1).some(isDynamic)) return loop;
  const header = words.length < 3 ? undefined : parseLoopHeader(words, line.number);
  if (!header || header.kind === "fault") {
    throw new FwshError("This for cannot be run", { hint: "Write for %i in A B C, or for %i run (1 10)." });
  }
  if (header.kind === "in") {
    const isListed = header.items.length <= MAX_VARIANTS &&
      !header.items.some((item) => /[*?[\]]/.test(item));
    return isListed ? { ...loop, items: header.items } : loop;
  }
  const { start, end, step } = header;
  const length = step === 0 ? 0 : Math.max(0, Math.floor((end - start) / step) + 1);
  const items = length <= MAX_VARIANTS
    ? Array.from({ length }, (_, index) => String(start + index * step))
    : undefined;
  return { ...loop, items, bounds: [Math.min(start, end), Math.max(start, end)] };
}

function remarkOf({ source, code }: Line): string {
  return source.slice(code.length).replace(/^[\s#]+/, "").trim();
}

function trailer(line: Line): string {
  return remarkOf(line) && ` ${remark(remarkOf(line))}`;
}

async function lowerText(context: Context, text: string): Promise<void> {
  const original = context.line;
  const line = parseLine(text, context.script, original.number, (name) => context.shared.names.has(name));
  await lowerLine(context, context.line = line);
  context.line = original;
}

async function lowerLine(context: Context, line: Line): Promise<void> {
  const { catalog, names } = context.shared;
  const [segment] = line.segments;
  if (line.label !== undefined) {
    context.hasJumps = true;
    names.mayRepeat();
    return context.emit(`:${labelIn(context, line.label)}`);
  }
  // Tweak files hold hundreds of operations that are turned off, and the shell would read them at every call.
  if (!segment) {
    const text = remarkOf(line);
    if (line.source.trim() === "") context.remarks.endParagraph();
    else if (/^[@!]/.test(text) || isOperationLine(text)) context.remarks.leaveOut();
    else if (text !== "") context.remarks.add(text);
    return;
  }
  const first = segment.words[0];
  // A name that another script defined turns a hidden command into a read.
  if (line.isQuiet && names.has(first.raw)) {
    const read = parseLine(line.source, context.script, line.number, () => true);
    if (read.segments[0].operations) return lowerLine(context, read);
  }
  const loop = context.listedIn(...decidingTexts(line));
  if (loop) {
    for (const fill of context.variants(loop)) await lowerText(context, fill(line.code));
    return;
  }
  if (segment.error instanceof NoVariableError) {
    throw new PieceError(
      segment.error.message,
      segment.error.piece,
      ownersHint(catalog, segment.error.piece.raw) ?? segment.error.hint,
    );
  }
  if (segment.error) throw pasteFault(line.code) ?? segment.error;
  for (const later of line.segments.slice(1)) {
    const command = await commandOf(context, later);
    if (later.operations || command && !isShellCommand(command)) {
      throw unsupported(
        "Only the real shell's commands can read a pipe",
        later.words[0],
        "Put this on a line of its own.",
      );
    }
  }
  if (segment.operations) return lowerOperations(context, line, remarkOf(line));
  if (!first) return context.emit(asShellText(context, line));
  const command = await commandOf(context, segment);
  const isHidden = command &&
    await context.shared.survey.calledWord(context.script, segment, context.surroundings) === first &&
    mustBeTakenAlong(context, first);
  if (!command || isHidden) return await lowerUnknown(context, line, trailer(line));
  if (command.name === "run") return await lowerCall(context, line, segment.words.slice(1));
  if (command.name === "quit") return lowerQuit(context);
  if (command.group === "tools") return await lowerToolCall(context, line);
  if (command.transpile === "keep") return lowerShellCommand(context, command, line, trailer(line));
  await lowerOwnCommand(context, command, line);
}

/** The parts of a line where a loop's letter would decide what is accessed, and not only where or with what. */
function decidingTexts(
  { segments: [{ name, operations, error, words }], code }: Line,
): (string | undefined)[] {
  if (error) return [code];
  if (name === "run") return [words[1]?.raw];
  if (!operations) return /^[%!]|\.(nsh|fwsh|uvt)$/.test(name) ? [words[0].raw] : [];
  return operations.flatMap((operation) => {
    if (operation.kind !== "access") return [];
    const { subject, value } = operation;
    if (subject.kind === "name") return [subject.name];
    // A label means something only once the offset is known.
    const isLabel = value !== undefined && !/^"?[\d%]/.test(value.raw);
    return [subject.name, subject.index, subject.size, isLabel ? subject.offset : undefined];
  });
}

/** One of fwsh's own commands. */
async function lowerOwnCommand(context: Context, command: Command, line: Line): Promise<void> {
  const [segment, next] = line.segments;
  const name = segment.words[0];
  const args = argumentsOf(command, segment);
  if (!args) throw new PieceError(`${command.name} has no such flag`, name, `Usage: ${command.usage}`);
  const isPlain = !next && segment.redirections.length === 0;
  const linesOf = typeof command.transpile === "function" ? command.transpile : command.linesFrom;
  if (linesOf && isPlain && !isDynamic(line.code)) {
    const lines = await linesOf(args, context.shared.catalog, (path) => {
      const bytes = context.readFile(path);
      if (bytes) return bytes;
      throw new PieceError(`Cannot find ${path}`, name, "Put it beside the script.", Status.NotFound);
    });
    if (command.group === "settings" && lines.some(isOperationLine)) {
      context.shared.program.traits.add("uses-catalog-names");
    }
    for (const text of lines) await lowerText(context, text);
    return;
  }
  if (command.transpile === "drop" && isPlain) {
    await vetLeftOut(context, command, args);
    if (context.script.name !== undefined) {
      const why = command.name === "commit"
        ? "if a later line fails, the script puts back the earlier writes too"
        : "the real shell does not have it";
      context.warn(`${command.name} is left out: ${why}.`);
    }
    return clearStatus(context);
  }
  throw new PieceError(
    `The real shell cannot do what ${command.name} does here`,
    name,
    "No target can. Run the script with --record FILE.nsh, which keeps the writes that it made.",
    Status.Unsupported,
  );
}
