// fwsh's commands that only explore are left out of a script, but only where nothing later can depend on them.
import { FwshError, Status } from "../../../backends/common/errors.ts";
import { baseNameOf } from "../../../backends/host/files.ts";
import { MemoryStore } from "../../../backends/variables/memory_store.ts";
import type { Command } from "../../runtime/command.ts";
import type { Arguments } from "../../runtime/command_facts.ts";
import { Session } from "../../runtime/session.ts";
import { isDynamic } from "../../syntax/expand.ts";
import { type Script, scriptOf } from "../../syntax/script.ts";
import { anyLabel, nextLines } from "../../syntax/successors.ts";
import { type Line, parseScript } from "../../syntax/tree.ts";
import { parseShellNumber, unquote } from "../../syntax/words.ts";
import type { Context } from "./context.ts";
import { unsupported } from "./unsupported.ts";

/** They touch no file, so they can be tried beforehand. */
const ONLY_SHOWS = /^(find|info|vars|dump)$/;
/** They give a status when nothing matches, and the script goes on. */
const SEARCHES = /^(find|vars)$/;
const WRITES_FILE = /^(snapshot|backup|amisce|save)$/;

/** Throws unless the script does the same without the current line, apart from what it prints. */
export async function vetLeftOut(context: Context, command: Command, args: Arguments): Promise<void> {
  const { name } = command, { code, segments: [{ words: [first] }] } = context.line;
  const refuse = (why: string, remedy = "Remove the line."): never => {
    throw unsupported(`The real shell has no ${name}, and ${why}`, first, remedy);
  };
  if (name === "catalog") return vetCatalog(context, args);
  if (name === "commit") {
    const failing = firstLater(context, mayFail);
    if (!failing) return;
    refuse(
      `if line ${failing.number} failed, the script would put back what was committed`,
      "Remove it, or make two scripts.",
    );
  }
  if (WRITES_FILE.test(name) && args.all.length > 0) {
    const file = baseNameOf(args.all[0].replaceAll("\\", "/")).toLowerCase();
    const user = firstLater(context, (line) => line.code.toLowerCase().includes(file) && !isLeftOut(line));
    if (user) refuse(`line ${user.number} may need its file`);
  }
  if (!ONLY_SHOWS.test(name)) return;
  if (isDynamic(code)) refuse("whether it stops the script is known only at run time");
  const reader = SEARCHES.test(name) ? statusReader(context) : undefined;
  if (typeof reader === "object") {
    refuse(
      `line ${reader.number} reads its status`,
      "Test a value instead, as in if $CfgLock == Enabled then",
    );
  }
  const status = await tryOut(context, code);
  // What differs from its default or is hidden depends on the writes before it.
  if (reader === "end" && status !== 0n && !args.has("-changed") && !args.has("-hidden")) {
    refuse("it finds nothing, which is the status that the script ends with");
  }
}

function isLeftOut({ segments: [segment] }: Line): boolean {
  return WRITES_FILE.test(segment?.name) || segment?.name === "diff";
}

function vetCatalog(context: Context, { words }: Arguments): void {
  const open = context.shared.givenCatalog.sources.map(baseNameOf);
  const missing = words.find((word) => !open.includes(baseNameOf(word.replaceAll("\\", "/"))));
  const [first] = context.line.segments[0].words;
  if (missing !== undefined) {
    throw unsupported("A catalog must be open beforehand", first, `Give --catalog ${missing} as well.`);
  }
}

/** Whether a line can end the script as a failure although the machine passed its checks. */
function mayFail({ code, segments: [segment] }: Line): boolean {
  if (segment?.name !== "exit") {
    return segment?.operations?.some((one) => one.kind === "directive" && one.directive === "simulate") ||
      isDynamic(code) && (segment?.operations !== undefined || /^(if|goto)$|\.efi$/.test(segment?.name));
  }
  return segment.words.slice(1).some(({ raw }) =>
    !/^\/b$/i.test(raw) && parseShellNumber(unquote(raw)) !== 0n
  );
}

/** Runs a line on the machine that the script is for, as far as that is known. Throws where it stops a script. */
async function tryOut({ shared }: Context, code: string): Promise<bigint> {
  const { givenCatalog, options, commands } = shared;
  const { startingVariables } = await import("../../../backends/catalog/defaults.ts");
  // Without a catalog or a backend, `fwsh run` runs on the demo machine.
  const isDemo = givenCatalog.sources.length === 0 && (options.store?.isDemo ?? true);
  const catalog = isDemo ? (await import("../../../backends/catalog/demo.ts")).demoCatalog() : givenCatalog;
  let failure: FwshError | undefined;
  const session = new Session({
    store: options.store ?? new MemoryStore(startingVariables(catalog), { isDemo: catalog.isDemo }),
    catalog,
    commands,
    onEvent(event) {
      if (event.kind !== "error") return;
      const hint =
        "A run stops here. Remove the line, or give the --catalog and --backend that it is meant for.";
      failure = new FwshError(event.message, { status: event.status || Status.Aborted, hint });
    },
  });
  await session.runScript(scriptOf(code));
  if (failure) throw failure;
  return session.shell.environment.lastError;
}

/** The line that can read the current line's status, or "end" if the whole script can end with it. */
function statusReader(context: Context): Line | "end" | undefined {
  let reachesEnd = false;
  for (const line of linesAfter(context, ({ segments }) => setsStatus(segments[0]))) {
    if (line === "end") reachesEnd = true;
    else if (line.code.includes("%lasterror%")) return line;
  }
  return reachesEnd ? "end" : undefined;
}

function setsStatus(segment: Line["segments"][number] | undefined): boolean {
  return segment?.operations !== undefined || ONLY_SHOWS.test(segment?.name ?? "") ||
    segment?.name === "exit";
}

function firstLater(context: Context, test: (line: Line) => boolean): Line | undefined {
  for (const line of linesAfter(context, () => false)) if (line !== "end" && test(line)) return line;
}

/** The lines that can run after the current one, in any script, up to and with those where `stops` holds. */
function* linesAfter(context: Context, stops: (line: Line) => boolean): Generator<Line | "end"> {
  const calls = context.shared.survey.calls();
  const entered = new Set<Script>();
  function* calledBy(script: Script, number?: number): Generator<Line> {
    for (const { caller, line, found } of calls) {
      if (caller !== script || line.number !== (number ?? line.number)) continue;
      if (typeof found !== "object" || entered.has(found)) continue;
      entered.add(found);
      yield* parseScript(found).lines;
      yield* calledBy(found);
    }
  }
  for (let inner: Context | undefined = context; inner; inner = inner.caller) {
    const { tree: { lines }, jumps } = inner.flow;
    const reached = new Set(nextLines(lines, jumps, inner.line.number - 1));
    for (const index of reached) {
      if (index === lines.length) continue;
      if (index !== anyLabel(lines)) {
        yield lines[index];
        yield* calledBy(inner.script, index + 1);
        if (stops(lines[index])) continue;
      }
      for (const next of nextLines(lines, jumps, index)) reached.add(next);
    }
    if (!reached.has(lines.length)) return;
  }
  yield "end";
}
