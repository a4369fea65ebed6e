import { Catalog } from "../../backends/catalog/catalog.ts";
import type { Span } from "../../backends/common/errors.ts";
import { BUILT_IN_ALIASES } from "../runtime/aliases.ts";
import type { CommandDefinition, CommandTable } from "../runtime/command.ts";
import { Jumps } from "../syntax/jumps.ts";
import { type Script, spanOfLine } from "../syntax/script.ts";
import { type Line, parseScript, type Segment, spanOf } from "../syntax/tree.ts";
import { Callees, loaderOver, type ScriptLoader } from "./callees.ts";
import { Calls } from "./calls.ts";
import { checkCommand } from "./commands.ts";
import { checkCondition } from "./conditions.ts";
import type { Context } from "./context.ts";
import { checkFlow } from "./flow.ts";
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
  /** In order of place. */
  findings: ScriptFinding[];
  /** Every write whose address is known, in order of place. */
  writes: PlannedWrite[];
}

/** Finds a script's faults, and says what each write would change. It runs nothing. */
export async function checkScript(
  script: Script,
  table: CommandTable,
  { catalog, readFile }: Omit<CheckOptions, "commands">,
): Promise<CheckReport> {
  const load = readFile && loaderOver(readFile);
  const { findings, writes } = await examine(script, table, { catalog, readFile, load, heedsRemarks: true });
  return { findings, writes };
}

interface Examination extends Omit<CheckOptions, "commands"> {
  load?: ScriptLoader;
  /** Those of the script that calls this one, whose aliases and folder it shares. */
  callees?: Callees;
  /** Lets a remark silence a rule. */
  heedsRemarks?: boolean;
}

export async function examine(
  script: Script,
  table: CommandTable,
  options: Examination,
): Promise<CheckReport & { callees: Callees }> {
  const commands = new Map((await table.all()).map((command) => [command.name, command]));
  const { lines } = parseScript(script);
  const findings = new Map<string, ScriptFinding>();
  const isSilenced = silencer(options.heedsRemarks ? lines : []);
  const commandOf = ({ name }: Segment) => {
    const command = commands.get(BUILT_IN_ALIASES.get(name) ?? name);
    return command?.transpile === "keep" || !script.keepsBugs ? command : undefined;
  };
  const callees = options.callees ?? new Callees(script, lines, options.load, (one) => !!commandOf(one));
  const context: Context = {
    script,
    lines,
    jumps: new Jumps(script),
    catalog: options.catalog ?? new Catalog(),
    assigned: new Set(lines.flatMap(({ segments }) => segments).flatMap(assignedBy)),
    callees,
    table,
    commandNames: [...commands.keys()],
    readFile: (path) => options.readFile?.(path),
    commandOf,
    report(rule, line, piece, details) {
      if (isSilenced(rule, line)) return;
      const { severity, effect, fix } = RULES[rule];
      const span = piece ? spanOf(script, line, piece) : spanOfLine(script, line.number - 1);
      findings.set(`${rule} ${span.line} ${span.column}`, {
        // A line that no run reaches harms no run.
        severity: !reachable[line.number - 1] ? "warning" : details?.isCertain ? "error" : severity,
        rule,
        message: details?.message ?? effect,
        hint: details?.hint ?? fix,
        span,
      });
    },
  };
  const reachable = reachableLines(context);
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
  const sorted = [...findings.values()].sort((a, b) =>
    a.span.line - b.span.line || a.span.column - b.span.column
  );
  return { findings: sorted, writes: writes.planned, callees };
}

function assignedBy({ name, words, redirections }: Segment): string[] {
  const captures = redirections.filter(({ form, stream }) => form === "variable" && stream !== "in");
  const captured = captures.map(({ operand }) => operand);
  const [set, value] = name === "set" ? words.slice(1).filter(({ raw }) => raw[0] !== "-") : [];
  return value && value.raw !== '""' ? [set.raw, ...captured] : captured;
}

const SILENCE = /#\s*fwsh:?\s+disable(-file)?[= ]\s*([\w-]+(?:[, ]+[\w-]+)*)/;

/** `# fwsh: disable=RULE,RULE` covers its own line, or alone on a line the next one. `disable-file` covers all. */
function silencer(lines: readonly Line[]): (rule: string, line: Line) => boolean {
  const silenced = new Set<string>();
  let waiting: string[] = [];
  for (const line of lines) {
    const [, isForFile, names] = line.source.includes("disable") && SILENCE.exec(line.source) || [];
    for (const rule of names?.split(/[, ]+/) ?? []) isForFile ? silenced.add(rule) : waiting.push(rule);
    if (line.code.trim() === "") continue;
    for (const rule of waiting) silenced.add(`${rule} ${line.number}`);
    waiting = [];
  }
  return (rule, line) => silenced.has(rule) || silenced.has(`${rule} ${line.number}`);
}
