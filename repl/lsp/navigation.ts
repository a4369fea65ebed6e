// Where a name comes from, and a script's outline.
import { pathToFileURL } from "node:url";
import { type DocumentSymbol, type Location, type Position, SymbolKind } from "vscode-languageserver/node";
import { oneLine } from "../../backends/common/text.ts";
import { Jumps, SEARCH } from "../../lang/syntax/jumps.ts";
import type { Script } from "../../lang/syntax/script.ts";
import { type Line, parseScript, type Segment } from "../../lang/syntax/tree.ts";
import { findUnquoted, type Piece, unquote } from "../../lang/syntax/words.ts";
import type { Checked } from "../check/checker.ts";
import { rangeOf, rangeOfPiece, touches, wordAt } from "./documents.ts";
import { type Naming, namingsIn } from "./names.ts";

const SYMBOL_KINDS = {
  label: SymbolKind.Function,
  address: SymbolKind.Constant,
  variable: SymbolKind.Variable,
  alias: SymbolKind.Method,
};

/** The label of a `goto`, the line that gives a name, variable, letter or alias its meaning, or a called script. */
export function definitionAt(checked: Checked, position: Position, uri: string): Location | undefined {
  const { tree: { script, lines }, callees } = checked;
  const line = lines[position.line];
  const found = wordAt(line, position);
  if (!found) return undefined;
  const { segment, word } = found;
  const reference = line.code.matchAll(/%[A-Za-z_]\w*%|%[A-Za-z]/g)
    .find(({ 0: raw, index }) => touches({ raw, start: index }, position))?.[0];
  const loop = reference && loopOf(checked, line, reference.slice(0, 2));
  const wanted = nameIn(segment, word, reference);
  const named = wanted && findNaming(checked, line, wanted, uri);
  if (named) return named;
  if (loop) return { uri, range: rangeOfPiece(loop, loop.segments[0].words[1]) };
  if (segment.name === "goto" && word !== segment.words[0]) {
    const jumps = new Jumps(script), name = unquote(word.raw);
    const reached = jumps.findLabel(name, position.line);
    const index = reached < 0 ? jumps.placesOf(name)[0]?.index : reached;
    const [label] = index === undefined ? [] : namingsIn([lines[index]]);
    return label && { uri, range: rangeOfPiece(label.line, label.piece) };
  }
  if (word !== segment.words[0] && segment.name !== "run") return undefined;
  const called = [callees.calledBy(script, line, word), callees.beside(script, word)]
    .find((found) => typeof found === "object");
  const calledUri = called && uriOf(checked, called);
  return calledUri ? { uri: calledUri, range: rangeOf(1, 0, 0) } : undefined;
}

function nameIn(
  segment: Segment,
  word: Piece,
  reference?: string,
): Pick<Naming, "kind" | "name"> | undefined {
  if (reference) return reference.length > 2 ? { kind: "variable", name: reference.slice(1, -1) } : undefined;
  if (/^[$@]/.test(word.raw)) {
    return { kind: "address", name: unquote(word.raw.slice(1, findUnquoted(word.raw, "="))) };
  }
  return word === segment.words[0] ? { kind: "alias", name: segment.name } : undefined;
}

/** The nearest naming above the line, or else any in this script or in one that it calls. */
function findNaming(
  checked: Checked,
  { number }: Line,
  { kind, name }: Pick<Naming, "kind" | "name">,
  uri: string,
): Location | undefined {
  const fold = (text: string) => kind === "variable" ? text : text.toLowerCase();
  const matchesIn = (lines: readonly Line[]) =>
    namingsIn(lines).filter((naming) => naming.kind === kind && fold(naming.name) === fold(name));
  const own = matchesIn(checked.tree.lines);
  const nearest = own.findLast(({ line }) => line.number <= number) ?? own[0];
  if (nearest) return { uri, range: rangeOfPiece(nearest.line, nearest.piece) };
  for (const script of checked.callees.scripts) {
    const naming = matchesIn(parseScript(script).lines).at(-1);
    const calledUri = naming && uriOf(checked, script);
    if (calledUri) return { uri: calledUri, range: rangeOfPiece(naming.line, naming.piece) };
  }
}

/** The loop around a line that has the letter, or else the last one above it. */
function loopOf({ tree: { script, lines } }: Checked, line: Line, letter: string): Line | undefined {
  const jumps = new Jumps(script);
  const loops = lines.slice(0, line.number).filter(({ segments: [segment] }) =>
    segment?.name === "for" && segment.words[1]?.raw === letter
  );
  return loops.findLast(({ number }) => jumps.find(SEARCH.endfor, number - 1) >= line.number) ?? loops.at(-1);
}

function uriOf({ places }: Checked, { name }: Script): string | undefined {
  const path = places.values().filter((volumes) => volumes.stat(name!)).map((volumes) =>
    volumes.hostPath(name!)
  ).find(Boolean);
  return path && pathToFileURL(path).href;
}

/** Each label reaches to the next, and holds the names that are given there. */
export function outlineOf({ tree: { lines } }: Checked): DocumentSymbol[] {
  const outline: DocumentSymbol[] = [];
  let section: DocumentSymbol | undefined;
  const endOf = ({ number, source }: Line) => ({ line: number - 1, character: source.length });
  for (const { kind, name, line, piece, value } of namingsIn(lines)) {
    const symbol: DocumentSymbol = {
      name: oneLine(name),
      detail: value && oneLine(value),
      kind: SYMBOL_KINDS[kind],
      range: rangeOf(line.number, 0, line.source.length),
      selectionRange: rangeOfPiece(line, piece),
    };
    if (kind === "label") {
      if (section) section.range.end = endOf(lines[line.number - 2]);
      symbol.range.end = endOf(lines.at(-1)!);
      outline.push(section = { ...symbol, children: [] });
    } else (section?.children ?? outline).push(symbol);
  }
  return outline;
}
