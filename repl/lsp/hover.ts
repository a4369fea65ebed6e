// What an address, a name, a command or a flag means. It is plain text, so a BIOS's words cannot become markup.
import { type Hover, MarkupKind, type Position } from "vscode-languageserver/node";
import { pathText } from "../../backends/catalog/listing.ts";
import type { Setting } from "../../backends/catalog/model.ts";
import { choicesOf, inWords, nameOf } from "../../backends/catalog/value_text.ts";
import { formatAddress } from "../../backends/common/address.ts";
import { oneLine } from "../../backends/common/text.ts";
import { describeCommand } from "../../lang/commands/help_text.ts";
import type { Place } from "../../lang/places/places.ts";
import type { HostShell } from "../../lang/runtime/session.ts";
import { parseValueOperand } from "../../lang/syntax/operation.ts";
import type { Line, Segment } from "../../lang/syntax/tree.ts";
import { findUnquoted, type Piece, unquote } from "../../lang/syntax/words.ts";
import type { Checked } from "../check/checker.ts";
import { placeOf, unlessRefused } from "../terminal/highlight.ts";
import { rangeOfPiece, touches, wordAt } from "./documents.ts";
import { shellFor } from "./names.ts";

const NO_CATALOG =
  "To see the setting's words, name the BIOS in .fwsh.json, or give fwsh lsp --catalog FILE.";

export async function hoverAt(checked: Checked, position: Position): Promise<Hover | undefined> {
  const line = checked.tree.lines[position.line];
  const found = wordAt(line, position);
  if (!found) return undefined;
  const { segment } = found;
  const word = segment.operations?.find((operation) => touches(operation, position)) ?? found.word;
  const shell = shellFor(checked, line.number);
  const value = aboutSettings(checked, shell, line, segment, word) ??
    await aboutCommand(shell, segment, word);
  return value
    ? { contents: { kind: MarkupKind.PlainText, value }, range: rangeOfPiece(line, word) }
    : undefined;
}

function aboutSettings(
  checked: Checked,
  shell: HostShell,
  line: Line,
  segment: Segment,
  word: Piece,
): string | undefined {
  const { catalog } = checked;
  const onLine = checked.writes.filter(({ span }) => span.line === line.number);
  const place = placeIn(shell, segment, word);
  // A tool's call may spread one write over several words, or read its writes from a file.
  const spreadAt = place || segment.operations ? undefined : segment.words[0].start;
  const writes = onLine.filter(({ span }) => span.column - 1 === word.start || span.column - 1 === spreadAt);
  if (!place && writes.length === 0) return undefined;
  const lines = writes.length > 0 ? writes.map(({ text }) => text) : [
    formatAddress({ ...place!.address, guid: undefined }) +
    (place!.setting ? `  # ${nameOf(place!.setting)}` : ""),
  ];
  if (place?.setting) lines.push("", ...describe(place.setting));
  else if (catalog.settings.length === 0) lines.push("", NO_CATALOG);
  return lines.join("\n");
}

function placeIn(shell: HostShell, { name, operations }: Segment, word: Piece): Place | undefined {
  if (name === "echo") return undefined;
  const operation = operations?.find((one) => one === word);
  const text = operation
    ? operation.kind === "access"
      ? operation.subject
      : operation.kind === "define"
      ? operation.address
      : undefined
    : unlessRefused(() =>
      parseValueOperand({ ...word, raw: word.raw.slice(0, findUnquoted(word.raw, "=")) })
    );
  return text && placeOf(shell, text);
}

function describe(setting: Setting): string[] {
  return [
    setting.path.length > 0 ? `${pathText(setting)} > ${nameOf(setting)}` : "",
    oneLine(setting.help),
    `It takes ${choicesOf(setting)}.`,
    setting.default === undefined ? "" : `The default is ${inWords(setting, setting.default)}.`,
  ].filter(Boolean);
}

async function aboutCommand(
  shell: HostShell,
  { name, words }: Segment,
  word: Piece,
): Promise<string | undefined> {
  const command = await shell.commands.find(name) ??
    await shell.commands.find(shell.aliases.get(name)?.value.split(" ")[0] ?? "");
  if (word === words[0]) return command && describeCommand(command).trimEnd();
  const flag = unquote(word.raw).toLowerCase();
  return command?.flags && Object.hasOwn(command.flags, flag)
    ? `${flag}: ${command.flags[flag].summary}`
    : undefined;
}
