// Calls of other scripts and programs.
import { FwshError, Status } from "../../../backends/common/errors.ts";
import { didYouMean } from "../../../backends/common/suggest.ts";
import { isDynamic } from "../../syntax/expand.ts";
import { PieceError } from "../../syntax/operation.ts";
import { pasteFault } from "../../syntax/paste.ts";
import { type Script, SCRIPT_FILE } from "../../syntax/script.ts";
import type { Line } from "../../syntax/tree.ts";
import { type Piece, unquote } from "../../syntax/words.ts";
import { get, remark, set, when } from "../nsh.ts";
import { asShellText } from "./commands.ts";
import { type Context, unsupported } from "./context.ts";

/** Each call is taken along apart, since its names may mean something else each time. */
const MAX_CALLS = 200;

/** A word that is no command: a script, a program, a drive, or a mistake. */
export async function lowerUnknown(context: Context, line: Line, note: string): Promise<void> {
  const [{ words, name }] = line.segments;
  const [first] = words;
  const { names, commands, aliases } = context.shared;
  const text = asShellText(context, line) + note;
  if (/^[^ :]*:$/.test(name)) return context.emit(text);
  if (/^"?%/.test(first.raw) && !/\.(efi|nsh)$/.test(name)) {
    const hint =
      "It could be an operation, which the real shell cannot run. Spell out the start: Setup:%1=%2";
    throw unsupported("What this line does is known only at run time", first, hint);
  }
  if (findScript(context, first) || /\.(fwsh|uvt)$/.test(name)) return await lowerCall(context, line, words);
  const fault = pasteFault(line.code);
  if (fault) throw fault;
  if (line.isQuiet && names.all().length > 0 || /^!|=/.test(name)) {
    const hint = didYouMean(name, names.all()) ?? "Write $Name=VALUE or Variable:OFFSET=VALUE.";
    throw new PieceError(`${first.raw} is neither a command nor an operation`, first, hint, Status.NotFound);
  }
  if (!context.aliasNames.has(name)) {
    const near = didYouMean(name, [
      ...aliases.keys(),
      ...(await commands.all()).map((command) => command.name),
    ]);
    context.warn(
      `${
        unquote(first.raw)
      } is called as it stands: it must be on the machine, and what it changes is not undone. ${near ?? ""}`
        .trimEnd(),
    );
  }
  context.emit(text);
}

export function findScript(context: Context, word: Piece): Script | undefined {
  const path = unquote(word.raw);
  if (isDynamic(word.raw)) return undefined;
  const paths = SCRIPT_FILE.test(path) ? [path] : [`${path}.nsh`, `${path}.fwsh`];
  return paths.values().map((candidate) => context.shared.options.load?.(candidate)).find(Boolean);
}

/** Takes a called script along as a part of the same file, so that its writes are guarded and undone too. */
export async function lowerCall(
  context: Context,
  line: Line,
  [path, ...args]: readonly Piece[],
): Promise<void> {
  const { program, options } = context.shared;
  if (!path) throw new FwshError("run needs a script", { hint: "Usage: run SCRIPT [ARG...]" });
  const script = isDynamic(path.raw)
    ? undefined
    : options.load?.(unquote(path.raw)) ?? findScript(context, path);
  if (!script) {
    const hint =
      "A called script is taken into the generated one, so it must be named outright and be there now.";
    throw new PieceError(`Cannot find the script ${unquote(path.raw)}`, path, hint, Status.NotFound);
  }
  for (let caller: Context | undefined = context; caller; caller = caller.caller) {
    if (caller.script.name === script.name || program.parts.length > MAX_CALLS) {
      const hint = `Write a loop instead. At most ${MAX_CALLS} calls are taken along.`;
      throw unsupported(`${unquote(path.raw)} calls itself, or scripts are called too often`, path, hint);
    }
  }
  if (args.length > 9) {
    throw unsupported("The real shell loses arguments after the ninth", args[9], "Split the call.");
  }
  const part = program.parts.length;
  await context.shared.walk.script(context.shared, script, context);
  const rest = asShellText(context, { ...line, code: line.code.slice(path.start + path.raw.length) });
  const leaves = program.traits.has("leaves-shell") ? ` or ${get("leaves")} == 1` : "";
  context.emit(
    remark(line.code.trim()),
    set("call", `${program.id}_${part}`),
    `"${get("self")}" ${rest}`.trimEnd(),
    ...when(`${get("ended")} == 0${leaves}`, "exit /b %lasterror%"),
    set("ended", 0),
  );
}
