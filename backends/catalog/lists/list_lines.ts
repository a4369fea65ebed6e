// A list of settings as people publish it. Only the catalog can tell which reading of a line is meant.

/** One way to split a line. */
export interface Reading {
  /** Outermost first. */
  readonly menus: readonly string[];
  readonly name: string;
  readonly value: string;
}

export interface ListLine {
  /** From 1. */
  readonly number: number;
  /** Without its bullet and emphasis. */
  readonly text: string;
  /** With them. */
  readonly raw: string;
  /** The likeliest first. None if nothing in the line separates a name from a value. */
  readonly readings: readonly Reading[];
  readonly isBullet: boolean;
  /** It is marked as a heading or a remark, so it is never a setting. */
  readonly isMarked: boolean;
  /** As a heading, it ends those of its depth and deeper. */
  readonly depth: number;
}

/** No setting's line is longer. The rest of one is prose. */
const MAX_LINE_LENGTH = 400;
const BULLET = /^(?:[-*+•·▪◦‣●○■–—]|\d{1,3}[.)])\s+(?:\[[ xX]\]\s+)?|^[•·▪◦‣●○■]/;
const ARROW = "-{1,2}>|=>|→|➔|➜|⇒|>>|»|>";
/** In the order of trust: a dash or a colon is also common inside a name. */
const SEPARATORS = [
  /\s*\[/g,
  /\s*=(?!>)\s*/g,
  /\s*[:：]\s*/g,
  new RegExp(`\\s*(?:${ARROW})\\s*`, "g"),
  /\s+[-–—]+\s+|\s*\.{3,}\s*/g,
  /\s*\t\s*| {2,}/g,
];
const ENDS_IN_SEPARATOR = new RegExp(`(?:[=:：|–—-]|${ARROW})\\s*$`);
const BETWEEN_MENUS = new RegExp(`\\s*(?:${ARROW}|\\\\|\\s/\\s)\\s*`);
const EMPHASIS = /\*|`|__|<\/?(?:b|strong|code)>/g;
const REMARK = /\s+(?:#|\/\/|;|<-+|[-–—]\s).*$/;
const TABLE_RULE = /^[\s|:-]*-{3}[\s|:-]*$/;

export function listLines(text: string): ListLine[] {
  const raws = text.replaceAll("\u00A0", " ").split(/\r\n?|\n/);
  return raws.flatMap((raw, index) => {
    const whole = raw.trim().slice(0, MAX_LINE_LENGTH);
    if (!/[\p{L}\p{N}]/u.test(whole) || /^(```|~~~)/.test(whole)) return [];
    const isRow = whole.startsWith("|");
    if (isRow && TABLE_RULE.test(raws[index + 1] ?? "")) return [];
    const [mark = ""] = /^(?:#+|\/\/|;|<!--)/.exec(whole) ?? [], quoted = whole.replace(/^(>\s*)+/, "");
    const isBullet = isRow || BULLET.test(quoted);
    const line = quoted.slice(mark.length).replace(BULLET, "").replace(EMPHASIS, "")
      .trim();
    const indent = raw.search(/\S/);
    const depth = mark[0] === "#" ? mark.length : (isBullet ? 11 : 10) + 2 * indent;
    const readings = mark ? [] : isRow ? readingsOfRow(line) : readingsOf(line);
    return [{ number: index + 1, text: line, raw: whole, readings, isBullet, isMarked: mark !== "", depth }];
  });
}

function readingsOf(line: string): Reading[] {
  return SEPARATORS.flatMap((separator) =>
    [...line.matchAll(separator)].toReversed().flatMap(({ 0: found, index }) =>
      split(line.slice(0, index), line.slice(index + (found.endsWith("[") ? found.length - 1 : found.length)))
    )
  );
}

/** Any cell may be the name, with the menus before it and the value after it. */
function readingsOfRow(row: string): Reading[] {
  const cells = row.split("|").map((cell) => cell.trim()).filter(Boolean);
  return cells.slice(1).flatMap((value, index) => split(cells.slice(0, index + 1).join(" > "), value));
}

/** The readings of a line that has only spaces between its name and its value, or starts `Disable`. */
export function plainReadings(line: string): Reading[] {
  const [, verb, rest] = /^(enable|disable)\s+(.+)/i.exec(line) ?? [];
  return [
    ...[...line.matchAll(/\s+(?:to\s+)?/g)].toReversed().flatMap(({ 0: found, index }) =>
      split(line.slice(0, index).replace(/^set\s+/i, ""), line.slice(index + found.length))
    ),
    ...verb ? split(rest, verb) : [],
  ];
}

export function split(place: string, value: string): Reading[] {
  const menus = place.replace(/[\s:=>→-]+$/, "").split(BETWEEN_MENUS).filter(Boolean), name = menus.pop();
  return name && value.trim() ? [{ menus, name, value: value.trim() }] : [];
}

/** A value as written, and then without its brackets, its quotes and the remark after it. */
export function valueWords(value: string): string[] {
  const inner = /^\[([^\]]*)\]|^["“'‘]([^"”'’]*)["”'’]/.exec(value)?.slice(1).find(Boolean);
  const bare = (inner ?? value).replace(REMARK, "").replace(/[,;.]$/, "").trim();
  return [...new Set([inner ?? value, bare, bare.replace(/(?<=\S)\s*\(.*$/, "")].map((word) => word.trim()))]
    .filter(Boolean);
}

/**
 * The value of a setting that takes any text. No option shows which spelling is meant, so it loses only what
 * encloses it whole. Some vendors' values have brackets of their own, which `keepsBrackets` keeps after a separator.
 */
export function valueText(line: ListLine, { value }: Reading, keepsBrackets: boolean): string {
  const isSeparated = ENDS_IN_SEPARATOR.test(line.text.slice(0, line.text.lastIndexOf(value)));
  const written = withOwnMarks(line, value), bare = written.replace(REMARK, "");
  const inner = (text: string) =>
    (/^["“'‘](.*)["”'’]$/.exec(text) ?? (keepsBrackets && isSeparated ? null : /^\[(.*)\]$/.exec(text)))?.[1];
  return inner(written) ?? inner(bare) ?? written;
}

/** A `*` or `__` belongs to the value, unless it encloses the value or closes what opened before it. */
function withOwnMarks({ raw }: ListLine, value: string): string {
  const text = raw.replace(BULLET, "");
  for (const { index } of text.matchAll(/(?<=[\s=:：>])\S/g)) {
    const rest = text.slice(index);
    if (rest.replace(EMPHASIS, "").trim() !== value) continue;
    const isOpen = (text.slice(0, index).replaceAll("**", "*").match(EMPHASIS)?.length ?? 0) % 2 === 1;
    if (isOpen) return value;
    return /^(\*+|`|__)(.+)\1$/.exec(rest)?.[2] ?? (/^<\w+>/.test(rest) ? value : rest);
  }
  return value;
}
