import type { CatalogPart } from "../model.ts";
import { Losses } from "./losses.ts";

interface Format {
  read(text: string, losses: Losses): CatalogPart;
  /** Matches a line that is not the rest of a wrapped one. */
  recordStart: RegExp;
}

const EXTRACTOR_RECORD =
  /^(?:0x\w+: |\t| *(?:[A-Z]\w+ (?:Prompt|Option|Title|Guid|GUID|\w+Id|Value|Flags|version): |(?:End\w*|\w+If|True|False|Not|And|Or) *$))/;

/** What AMISCE's script and its export both hold, unless they have no question. */
export const AMISCE_QUESTION = /^[\t ]*Setup Question[\t ]*=/im;

/** Each format is told by the shape of its records, so a missing or unknown version line does not matter. */
const FORMATS: readonly [shape: RegExp, load: () => Promise<Format>][] = [
  [
    /^(?:0x\w+: ?)?[\t ]*(?:FormSet (?:Guid|GUID): |Form FormId: |\w+ Prompt: ".*", QuestionFlags: )/m,
    async () => ({ read: (await import("./extractor.ts")).readExtractorDump, recordStart: EXTRACTOR_RECORD }),
  ],
  [
    /^(?:0x\w+: ?)?[\t ]*(?:(?:FormSet|Form) Title: "|\w+ Prompt: ".*", QuestionId: \w+, Width: )/m,
    async () => ({
      read: (await import("./extractor_framework.ts")).readFrameworkDump,
      recordStart: EXTRACTOR_RECORD,
    }),
  ],
  [
    /^(?:0x\w+ )?[\t ]*(?:(?:Form Set|Form|Setting|Checkbox|Numeric): .*\{\w\w \w\w |One Of: .*, VarStoreInfo )/m,
    async () => ({
      read: (await import("./universal.ts")).readUniversalDump,
      recordStart: /^0x\w+(?:\t| \t| +[A-Z][a-z]| *\{)/,
    }),
  ],
  [
    AMISCE_QUESTION,
    async () => ({
      read: (await import("./amisce.ts")).readAmisceScript,
      recordStart: /^(?:[\w ]+\t? *=|\/\/| +\*?\[)/,
    }),
  ],
  [
    /^[\t ]*\w[^:\n]{0,127}:0x[0-9a-f]{4}(?:\(0x[-\w]+\))?(?:=\S*)?[\t ]+[^#\s][^\n]{0,256}: .{0,256}\[0x\w+ [-/] /im,
    async () => ({
      read: (await import("./slim.ts")).readSlimDump,
      recordStart: /^[^:]{1,128}:0x\w{4}\b|^#/,
    }),
  ],
];

export function looksLikeDump(text: string): boolean {
  return FORMATS.some(([shape]) => shape.test(text));
}

/** Reads a text dump of any known format; undefined if the text is none. */
export async function readDump(content: string): Promise<CatalogPart | undefined> {
  const text = asPrinted(content);
  // Most files show their format at once, and a search of all 3 MB for each other format is not free.
  for (const sample of [text.slice(0, 8192), text]) {
    for (const [shape, load] of FORMATS) if (shape.test(sample)) return await readAs(await load(), text);
  }
}

/** A damaged dump may only have been wrapped. It was, if joining its lines mends most of the damage. */
async function readAs({ read, recordStart }: Format, text: string): Promise<CatalogPart> {
  const losses = new Losses(text);
  let best = read(text, losses);
  let most = losses.count / 2;
  if (most === 0) return best;
  for (const joined of (await import("./wrapping.ts")).joinedAgain(text, recordStart)) {
    const left = new Losses(joined.text);
    const part = read(joined.text, left);
    if (left.count > most) continue;
    const note = `the dump was wrapped at ${joined.column} columns, and its lines are joined again`;
    best = { ...part, notes: [note, ...part.notes] };
    if ((most = left.count - 1) < 0) break;
  }
  return best;
}

/**
 * Undoes what happens to a dump on its way. Forums make no-break spaces. Old Mac files end their lines in CR alone;
 * elsewhere a lone CR is part of a string.
 */
function asPrinted(content: string): string {
  const text = content.replaceAll("\xA0", " ");
  return text.slice(0, 65536).includes("\n") ? text : text.replaceAll("\r", "\n");
}
