// The prompt's completion, and labels, which only a script has.
import { CompletionItemKind, type CompletionList, type Position } from "vscode-languageserver/node";
import { oneLine } from "../../backends/common/text.ts";
import { identifyTool } from "../../lang/tools/identify.ts";
import type { Checked } from "../check/checker.ts";
import { offer } from "../terminal/complete_settings.ts";
import { languageOf } from "../terminal/language.ts";
import type { Candidate, Completions } from "../terminal/line_editor.ts";
import { rangeOf } from "./documents.ts";
import { namingsIn, shellFor } from "./names.ts";

/** A setting's shortest name takes a search. The editor asks again as the word grows. */
const MOST_ITEMS = 200;

export async function completionsAt(
  checked: Checked,
  { line, character }: Position,
): Promise<CompletionList> {
  const { source, number } = checked.tree.lines[line];
  // An @ before a command only hides its echo.
  const isQuiet = checked.tree.script.keepsBugs || checked.tree.lines[line].isQuiet && /@\S+ /.test(source);
  const before = source.slice(0, character).replace(/^(\s*)@/, isQuiet ? "$1 " : "$&");
  const offered = labelsFor(checked, before) ??
    (await languageOf(shellFor(checked, number))).complete(asTyped(before));
  if (!offered) return { isIncomplete: false, items: [] };
  const { start, query, exact, find } = offered;
  const lacking = await commandsLacking(checked);
  const candidates = (exact.length > 0 ? exact : find(query))
    .filter(({ text }) => !(start === before.search(/\S|$/) && lacking.has(text)));
  const range = rangeOf(number, start, before.length - start);
  const items = candidates.slice(0, MOST_ITEMS).map((candidate, index) => ({
    label: oneLine(candidate.label),
    kind: kindOf(candidate),
    detail: candidate.detail?.() || undefined,
    // The list is filtered and ranked already, by rules that the editor does not know.
    filterText: before.slice(start) || undefined,
    sortText: String(index).padStart(3, "0"),
    textEdit: { range, newText: candidate.text },
  }));
  return { isIncomplete: true, items };
}

/** An address after a tool's name is completed as if it stood alone. Its value is not: tools take no labels. */
function asTyped(before: string): string {
  const [, tool, address] = /^\s*(\S+) (?:.* )?([^\s\\:=]+:\w*)$/.exec(before) ?? [];
  return tool && identifyTool(tool) ? address.padStart(before.length) : before;
}

function labelsFor({ tree }: Checked, before: string): Completions | undefined {
  const word = /^\s*@?goto\s+([^\s%#]*)$/i.exec(before)?.[1];
  if (word === undefined) return undefined;
  const labels = namingsIn(tree.lines).filter(({ kind }) => kind === "label")
    .map(({ name, line }) => ({ text: name, label: name, detail: () => `line ${line.number}` }));
  return { ...offer("label", word, labels), start: before.length - word.length };
}

/** The commands of fwsh's own, if the script is for the real shell. */
async function commandsLacking({ tree, commands }: Checked): Promise<Set<string>> {
  const all = tree.script.keepsBugs ? await commands.all() : [];
  return new Set(
    all.filter(({ transpile, legacy }) => transpile !== "keep" || legacy).map(({ name }) => name),
  );
}

function kindOf({ text, isOpen }: Candidate): CompletionItemKind {
  if (/^%|:$/.test(text)) return CompletionItemKind.Variable;
  if (/[\\/]$/.test(text)) return CompletionItemKind.Folder;
  return isOpen ? CompletionItemKind.Field : CompletionItemKind.Keyword;
}
