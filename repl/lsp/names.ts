// The names that a script gives to things, and a shell that knows them.
import { MemoryStore } from "../../backends/variables/memory_store.ts";
import { assignmentsOf } from "../../lang/check/context.ts";
import { type HostShell, Session } from "../../lang/runtime/session.ts";
import { type AddressText, readAddress } from "../../lang/syntax/operation.ts";
import { type Line, parseScript } from "../../lang/syntax/tree.ts";
import { type Piece, unquote } from "../../lang/syntax/words.ts";
import type { Checked } from "../check/checker.ts";
import { unlessRefused } from "../terminal/highlight.ts";

const NO_GUID = "00000000-0000-0000-0000-000000000000";

/** Where a script names a label, an address, a variable or an alias. */
export interface Naming {
  readonly kind: "label" | "address" | "variable" | "alias";
  readonly name: string;
  readonly line: Line;
  readonly piece: Piece;
  /** What it stands for, as written. */
  readonly value?: string;
  readonly address?: AddressText;
}

/** In order of place. A variable counts where it is first set. */
export function namingsIn(lines: readonly Line[]): Naming[] {
  const variables = Array.from(
    assignmentsOf(lines),
    ([name, { line, name: piece, value }]): Naming => ({ kind: "variable", name, line, piece, value }),
  );
  return [...lines.flatMap(namingsOn), ...variables].filter(({ name }) => name.trim() !== "")
    .sort((a, b) => a.line.number - b.line.number);
}

function namingsOn(line: Line): Naming[] {
  const { label, code, segments: [segment] } = line;
  if (label && !label.startsWith(":")) {
    return [{ kind: "label", name: label, line, piece: { raw: `:${label}`, start: code.indexOf(":") } }];
  }
  const [piece, value] = segment?.name === "alias"
    ? segment.words.slice(1).filter(({ raw }) => raw[0] !== "-")
    : [];
  if (value) return [{ kind: "alias", name: unquote(piece.raw), line, piece, value: unquote(value.raw) }];
  return (segment?.operations ?? []).flatMap((piece): Naming[] =>
    piece.kind === "define"
      ? [{ kind: "address", name: piece.name, line, piece, value: piece.address.raw, address: piece.address }]
      : []
  );
}

/**
 * A shell in which the prompt's completion can work on a document. Nothing runs in it. It has the catalog's
 * variables without any bytes, since an editor has no machine whose values it could show.
 */
export function shellFor(
  { tree, callees, catalog, commands, places }: Checked,
  lineNumber: number,
): HostShell {
  const variables = catalog.stores.flatMap(({ name, guid }) =>
    name ? { name, guid: guid ?? NO_GUID, attributes: 0, data: new Uint8Array() } : []
  );
  const store = new MemoryStore(variables);
  const { shell } = new Session({ store, catalog, commands, volumes: places[0], onEvent() {} });
  const own = namingsIn(tree.lines);
  const isAbove = ({ line }: Naming) => line.number <= lineNumber;
  const called = callees.scripts.flatMap((script) => namingsIn(parseScript(script).lines));
  // Of a name's definitions, the nearest one above the line counts, so it comes last.
  for (
    const { kind, name, value, address } of [
      ...called,
      ...own.filter((one) => !isAbove(one)),
      ...own.filter(isAbove),
    ]
  ) {
    if (kind === "variable") shell.environment.set(name, value ?? "the output of a command", true);
    else if (kind === "alias") shell.aliases.set(name, value!, true);
    else if (address) unlessRefused(() => shell.operations.definitions.set(name, readAddress(address)));
  }
  return shell;
}
