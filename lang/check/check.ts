import { Catalog } from "../../backends/catalog/catalog.ts";
import type { Span } from "../../backends/common/errors.ts";
import { BUILT_IN_ALIASES } from "../runtime/aliases.ts";
import type { CommandDefinition, CommandTable } from "../runtime/command.ts";
import { tokensOf } from "../runtime/simulated_bios.ts";
import type { ScriptFiles } from "../runtime/script_search.ts";
import { Jumps } from "../syntax/jumps.ts";
import { type Script, spanOfLine } from "../syntax/script.ts";
import { parseScript, spanOf, type Tree } from "../syntax/tree.ts";
import { Callees } from "./callees.ts";
import { Calls } from "./calls.ts";
import { checkCommand } from "./commands.ts";
import { checkCondition } from "./conditions.ts";
import { assignmentsOf, type Context } from "./context.ts";
import { type Finding, type RuleSettings, silencer } from "./findings.ts";
import { checkFlow } from "./flow.ts";
import { checkLetters } from "./letters.ts";
import { reachableLines } from "./reach.ts";
import { RULES } from "./rules.ts";
import { checkStreams } from "./streams.ts";
import { checkEncoding, checkText } from "./text.ts";
import { ToolCalls } from "./tools.ts";
import { type PlannedWrite, Writes } from "./writes.ts";

/** A fault in a script. */
export interface ScriptFinding {
  /** An error must go wrong whenever its line is reached. */
  severity: "error" | "warning";
  /** The rule's name, by which a remark can silence it. */
  rule: string;
  /** What is wrong. */
  message: string;
  /** The fix. */
  hint: string;
  /** Where. */
  span: Span;
}

/** What `check` may be told. */
export interface CheckOptions {
  /** With a catalog, addresses and values are checked, and writes are put in its words. */
  catalog?: Catalog;
  /** More commands, as given to the session that will run the script. */
  commands?: readonly CommandDefinition[];
  /** A script that it calls, or a file that it feeds to a tool; undefined if that is not at hand. */
  readFile?(path: string): Uint8Array | undefined;
}

/** What `check` found. */
export interface CheckReport {
  /** In order of place. Matters of style are left out. */
  findings: ScriptFinding[];
  /** Every write whose address is known, in order of place. */
  writes: PlannedWrite[];
}

export interface ExamineOptions {
  catalog?: Catalog;
  /** The files around the script. */
  files?: ScriptFiles;
  rules?: RuleSettings;
  /** Those of the script that calls this one, whose aliases and folder it shares. */
  callees?: Callees;
  /** No remark silences a rule. */
  ignoresRemarks?: boolean;
}

export interface Examination {
  readonly tree: Tree;
  /** In order of place. */
  readonly findings: Finding[];
  readonly writes: PlannedWrite[];
  readonly callees: Callees;
}

/** Finds a script's faults, and says what each write would change. It runs nothing. */
export async function examine(
  script: Script,
  table: CommandTable,
  options: ExamineOptions,
): Promise<Examination> {
  const commands = new Map((await table.all()).map((command) => [command.name, command]));
  const callees = options.callees ?? await Callees.of(script, table, options.files);
  const tree = options.callees ? parseScript(script) : callees.tree;
  const { lines } = tree;
  const findings = new Map<string, Finding>();
  const isSilenced = silencer(options.ignoresRemarks ? [] : lines);
  const context: Context = {
    script,
    lines,
    jumps: new Jumps(script),
    catalog: options.catalog ? (await tokensOf(options.catalog))?.catalog ?? options.catalog : new Catalog(),
    assigned: assignmentsOf(lines),
    callees,
    table,
    commands,
    readFile: (path) => callees.files.readFile(path),
    commandOf({ name }) {
      const command = commands.get(BUILT_IN_ALIASES.get(name) ?? name);
      return command?.transpile === "keep" || !script.keepsBugs ? command : undefined;
    },
    report(rule, line, piece, { message, hint, fix, isCertain, isHarmless } = {}) {
      const setting = options.rules?.[rule];
      if (setting === "off" || isSilenced(rule, line)) return;
      const usual = isCertain ? "error" : isHarmless ? "style" : RULES[rule].severity;
      const span = piece ? spanOf(script, line, piece) : spanOfLine(script, line.number - 1);
      findings.set(`${rule} ${span.line} ${span.column}`, {
        // A line that no run reaches harms no run.
        severity: setting ?? (usual === "error" && !reachable[line.number - 1] ? "warning" : usual),
        rule,
        message: message ?? RULES[rule].effect,
        hint: hint ?? RULES[rule].fix,
        span,
        fix,
      });
    },
  };
  const reachable = reachableLines(context);
  const writes = await checkLines(context);
  const sorted = [...findings.values()].sort((a, b) =>
    a.span.line - b.span.line || a.span.column - b.span.column
  );
  return { tree, findings: sorted, writes, callees };
}

async function checkLines(context: Context): Promise<PlannedWrite[]> {
  const { lines } = context;
  const writes = new Writes(context);
  const tools = new ToolCalls(context, writes);
  const calls = new Calls(context, writes.definitions);
  const letters = new Set(
    lines.filter(({ segments }) => segments[0]?.name === "for").map(({ segments }) =>
      segments[0].words[1]?.raw
    ),
  );
  checkEncoding(context);
  const isOtherBios = context.catalog.settings.length > 0 && !context.catalog.isDemo;
  if (isOtherBios && lines[2]?.source.startsWith("# DEMO: ")) {
    context.report("demo-script", lines[2], { raw: "DEMO", start: 2 });
  }
  checkFlow(context);
  checkLetters(context);
  for (const line of lines) {
    checkText(context, line, letters);
    checkStreams(context, line);
    for (const segment of line.segments) {
      if (segment.operations) writes.checkOperations(line, segment);
      else if (segment.name === "if") {
        checkCondition(context, line);
        writes.checkOperands(line);
      } else await checkCommand(context, calls, line, segment);
      tools.check(line, segment);
    }
  }
  writes.finish();
  return writes.planned;
}
