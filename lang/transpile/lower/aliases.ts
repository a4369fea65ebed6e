// The real shell defines each alias too, so that its status and its listing hold. An alias of anything but a plain
// command of that shell is expanded beforehand.
import { unaliased } from "../../runtime/call_survey.ts";
import { type Arguments, isShellCommand } from "../../runtime/command_facts.ts";
import { isDynamic } from "../../syntax/expand.ts";
import { type Line, parseLine } from "../../syntax/tree.ts";
import type { Context } from "./context.ts";
import { unsupported } from "./unsupported.ts";

/** The real shell's commands that the transpiler rewrites or must know of. */
const WATCHED = /^(exit|goto|shift|set|alias|setvar|dmpstore|bcfg)$/;
const BLOCK_KEYWORD = /^(if|else|endif|for|endfor)$/;

/** Lowers a line whose first word may be an alias. False if it is none; `asItStands` is the line for the shell. */
export async function lowerAlias(context: Context, line: Line, asItStands: () => string): Promise<boolean> {
  const [{ name, words: [first] }] = line.segments;
  const texts = await context.shared.survey.aliasesOf(name, context.surroundings);
  if (texts.every((text) => text === "")) return false;
  const arePlain = await Promise.all(texts.map((text) => isPlain(context, text)));
  if (arePlain.every(Boolean)) return context.emit(asItStands()), true;
  const [text] = texts;
  if (texts.length > 1 || !text || isDynamic(text)) {
    const hint = "Define it once, before any block or goto, or write out what it stands for.";
    throw unsupported(`What the alias ${name} means is known only at run time`, first, hint);
  }
  if (BLOCK_KEYWORD.test(parseLine(text).segments[0]?.name)) {
    throw unsupported(`The alias ${name} opens or closes a block`, first, "Write out what it stands for.");
  }
  await context.lowerText(unaliased(line, text));
  return true;
}

async function isPlain({ shared }: Context, text: string | undefined): Promise<boolean> {
  const [segment, next] = parseLine(text ?? "").segments;
  if (!segment || next || WATCHED.test(segment.name) || BLOCK_KEYWORD.test(segment.name)) return false;
  const command = await shared.commands.find(segment.name);
  return command !== undefined && isShellCommand(command);
}

/** Throws for a definition that would not do the same in the generated script. */
export function vetAlias(context: Context, line: Line, args: Arguments): void {
  const name = (args.value("-d") ?? args.words[0]).toLowerCase();
  const [first] = line.segments[0].words;
  if (isDynamic(name)) throw unsupported("An alias's name must be known beforehand", first, "Spell it out.");
  if (name.endsWith(".efi")) {
    throw unsupported(
      `The alias ${name} could take the place of the script's tool`,
      first,
      "Choose another name.",
    );
  }
  if (args.has("-d")) return;
  if (context.shared.aliasKinds.getOrInsert(name, args.has("-v")) !== args.has("-v")) {
    const message =
      `The shell refuses to define ${name} both with and without -v, but here every alias gets -v`;
    throw unsupported(message, first, "Give -v each time.");
  }
}
