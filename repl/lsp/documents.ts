// Between an editor's documents and places, and fwsh's scripts and pieces.
import { fileURLToPath } from "node:url";
import type { TextDocument } from "vscode-languageserver-textdocument";
import type { Position, Range } from "vscode-languageserver/node";
import { encodeUtf16 } from "../../backends/common/text.ts";
import { IS_WINDOWS } from "../../backends/host/files.ts";
import { loadScript, type Script, SCRIPT_FILE } from "../../lang/syntax/script.ts";
import type { Line, Segment } from "../../lang/syntax/tree.ts";
import type { Piece } from "../../lang/syntax/words.ts";

/** The script's name is its host path. A document that has no file counts as one in the current folder. */
export function scriptIn(document: TextDocument): Script {
  const { uri, languageId } = document;
  const path = /^file:\/\/\//.test(uri) || IS_WINDOWS && uri.startsWith("file:")
    ? fileURLToPath(uri)
    : /[\w.-]*$/.exec(uri)![0];
  const name = SCRIPT_FILE.test(path) || languageId !== "nsh" ? path : `${path}.nsh`;
  // The editor has decoded the file, and UTF-16 carries its text and columns through unchanged.
  return loadScript(name, encodeUtf16(`\uFEFF${document.getText().replace(/\r(?!\n)/g, "\n")}`));
}

/** `number` counts from 1. */
export function rangeOf(number: number, start: number, length: number): Range {
  const line = number - 1;
  return { start: { line, character: start }, end: { line, character: start + length } };
}

export function rangeOfPiece(line: Line, { raw, start }: Piece): Range {
  return rangeOf(line.number, start, raw.length);
}

/** A cursor just behind a piece still means it. */
export function touches({ raw, start }: Piece, { character }: Position): boolean {
  return start <= character && character <= start + raw.length;
}

export function wordAt(line: Line, position: Position): { segment: Segment; word: Piece } | undefined {
  for (const segment of line.segments) {
    const word = segment.words.find((piece) => touches(piece, position));
    if (word) return { segment, word };
  }
}
