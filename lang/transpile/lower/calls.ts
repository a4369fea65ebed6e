// Calls of other scripts and programs.
import { FwshError, Status } from "../../../backends/common/errors.ts";
import { didYouMean } from "../../../backends/common/suggest.ts";
import { remark } from "../../generated/remark.ts";
import type { Found } from "../../runtime/call_survey.ts";
import { Surroundings } from "../../runtime/surroundings.ts";
import { isDynamic } from "../../syntax/expand.ts";
import { PieceError } from "../../syntax/operation.ts";
import { pasteFault } from "../../syntax/paste.ts";
import { isStatusTested, PROGRAM_FILE } from "../../syntax/script.ts";
import type { Line } from "../../syntax/tree.ts";
import { type Piece, unquote } from "../../syntax/words.ts";
import { fail, get, set, tame, when } from "../nsh.ts";
import { cannot } from "../targets/tool.ts";
import { asShellText } from "./commands.ts";
import type { Context } from "./context.ts";
import { unsupported } from "./unsupported.ts";

/** Each call is taken along apart, since its names may mean something else each time. */
const MAX_CALLS = 200;

/** A word that is no command: a script, a program, a drive, or a mistake. */
export async function lowerUnknown(context: Context, line: Line, note: string): Promise<void> {
  const [{ words, name }] = line.segments;
  const [first] = words;
  const { names, commands, options } = context.shared;
  const text = asShellText(context, line) + note;
  const isDrive = /^[^ :]*:$/.test(name);
  if (!isDrive && /^"?%/.test(first.raw) && !/\.(efi|nsh)$/.test(name)) {
    const hint =
      "It could be an operation, which the real shell cannot run. Spell out the start: Setup:%1=%2";
    throw unsupported("What this line does is known only at run time", first, hint);
  }
  if (!isDrive && mustBeTakenAlong(context, first)) return await lowerCall(context, line, words);
  const fault = isDrive ? undefined : pasteFault(line.code);
  if (fault) throw fault;
  if (!isDrive && (line.isQuiet && names.all().length > 0 || /^!|=/.test(name))) {
    const hint = didYouMean(name, names.all()) ?? "Write $Name=VALUE or Variable:OFFSET=VALUE.";
    throw new PieceError(`${first.raw} is neither a command nor an operation`, first, hint, Status.NotFound);
  }
  if (options.target === "shell" && name !== "fs0:") {
    throw cannot(
      "The shell target works out every byte beforehand, so it cannot use a program or another drive",
      context.span(first),
    );
  }
  if (isDrive) return context.emit(text);
  const near = didYouMean(name, (await commands.all()).map((command) => command.name));
  const warning = `${
    unquote(first.raw)
  } is called as it stands: it must be on the machine, and what it changes is not undone.`;
  context.warn(near ? `${warning} ${near}` : warning);
  context.emit(...stopIfAbsent(context, first), text);
}

/** Whether a word may well mean a script that is at hand, whose operations the real shell could not run. */
export function mustBeTakenAlong(context: Context, word: Piece): boolean {
  const { script, surroundings, shared: { survey } } = context;
  const found = survey.find(script, word, false, surroundings), name = unquote(word.raw);
  if (typeof found === "object" || /\.(fwsh|uvt)$/i.test(name)) return true;
  if (found !== "unknown" || /\.efi$|=/i.test(name)) return false;
  if (!script.keepsBugs) return true;
  return !isDynamic(word.raw) && (!surroundings.get("cwd").includes(undefined) ||
    typeof survey.find(script, word, false, Surroundings.START) === "object");
}

/** In fwsh source an unknown command stops the script, unless the next line tests for that. */
function stopIfAbsent(context: Context, { raw }: Piece): string[] {
  if (context.script.keepsBugs || isStatusTested(context.script, context.line.number - 1)) return [];
  const endings = PROGRAM_FILE.test(unquote(raw)) ? [""] : [".efi", ".nsh"];
  const test = endings.map((ending) => `not available(${raw}${ending})`).join(" and ");
  return when(test, ...fail(`${context.where}: cannot find ${tame(unquote(raw))}.`, Status.NotFound));
}

/** Takes a called script along as a part of the same file, so that its writes are guarded and undone too. */
export async function lowerCall(
  context: Context,
  line: Line,
  [path, ...args]: readonly Piece[],
): Promise<void> {
  const { program, survey, walk } = context.shared;
  const [{ words, redirections }, next] = line.segments;
  if (!path) throw new FwshError("run needs a script", { hint: "Usage: run SCRIPT [ARG...]" });
  const script = survey.find(context.script, path, path !== words[0], context.surroundings);
  if (typeof script !== "object") throw notTakenAlong(path, script);
  for (let caller: Context | undefined = context; caller; caller = caller.caller) {
    if (caller.script === script || program.parts.length > MAX_CALLS) {
      const hint = `Write a loop instead. At most ${MAX_CALLS} calls are taken along.`;
      throw unsupported(`${unquote(path.raw)} calls itself, or scripts are called too often`, path, hint);
    }
  }
  if (args.length > 9) {
    throw unsupported("The real shell loses arguments after the ninth", args[9], "Split the call.");
  }
  const flow = await survey.flowOf(script, context.surroundings);
  const isCaptured = next || redirections.some(({ stream, form }) => stream === "out" && form === "variable");
  if (
    isCaptured &&
    flow.tree.lines.some(({ segments }) =>
      !/^(echo|set|if|else|endif|for|endfor|goto|exit|shift)$/.test(segments[0]?.name ?? "echo")
    )
  ) {
    throw unsupported(
      "What a called script prints is not the same on the machine",
      path,
      "Let it set a variable instead.",
    );
  }
  const [left, foreseen] = [flow.before[flow.tree.lines.length], context.flow.before[line.number]];
  if (left && foreseen && foreseen.joined(left) !== foreseen) {
    const message = `${
      unquote(path.raw)
    } changes the folder, %path% or an alias, and is named by a loop's letter`;
    throw unsupported(message, path, "Call each script on a line of its own.");
  }
  const part = program.parts.length;
  await walk.script(context.shared, flow, context);
  const rest = asShellText(context, { ...line, code: line.code.slice(path.start + path.raw.length) });
  const leaves = program.traits.has("leaves-shell") ? ` or ${get("leaves")} ne 0` : "";
  context.emit(
    remark(line.code.trim()),
    set("call", `${program.id}_${part}`),
    `"${get("self")}" ${rest}`.trimEnd(),
    ...when(`${get("ended")} == 0${leaves}`, "exit /b %lasterror%"),
    set("ended", 0),
  );
}

function notTakenAlong(path: Piece, found: Found): PieceError {
  const rule = "A called script is taken into the generated one";
  if (found === "unknown" && !isDynamic(path.raw)) {
    const hint =
      `${rule}. Name it from the root, as in FS0:\\boards\\a.fwsh, and let no line write or remove it.`;
    return unsupported(`Which script ${unquote(path.raw)} means here is known only at run time`, path, hint);
  }
  const hint = `${rule}, so it must be named outright and be there now.`;
  return new PieceError(`Cannot find the script ${unquote(path.raw)}`, path, hint, Status.NotFound);
}
