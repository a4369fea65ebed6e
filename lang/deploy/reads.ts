// Which files a script reads. A word that merely looks like a file's name brings no file along.
import { BUILT_IN_ALIASES } from "../runtime/aliases.ts";
import type { Segment } from "../syntax/tree.ts";
import { unquote } from "../syntax/words.ts";
import { identifyTool } from "../tools/identify.ts";

/** Bounds the paths that one word with variables in it may stand for. */
const MAX_SPELLINGS = 256;
const MAX_DEPTH = 4;

type Reader = (operands: string[], words: string[]) => string[];

const every: Reader = (operands) => operands;
const first: Reader = (operands) => operands.slice(0, 1);
const sources: Reader = (operands) => operands.length > 1 ? operands.slice(0, -1) : operands;
const after = (mark: RegExp): Reader => (_, words) =>
  words.filter((_, index) => mark.test(words[index - 1] ?? ""));

/** The commands that read a file, and which of their words name one. */
const READERS = new Map<string, Reader>([
  ...["type", "comp", "load", "loadpcirom", "edit", "hexedit", "initrd"].map((name) =>
    [name, every] as const
  ),
  ...["parse", "eficompress", "efidecompress", "run"].map((name) => [name, first] as const),
  ["cp", sources],
  ["mv", sources],
  ["dmpstore", after(/^-l$/i)],
  ["drvcfg", after(/^-i$/i)],
  ["bcfg", (operands) => operands.slice(3, 4)],
  // Whether one named file is there decides what the script does. A search with a wildcard brings nothing.
  ["if", (_, words) => testedFiles(words).filter((word) => !/[*?[]/.test(word))],
]);

function testedFiles(words: string[]): string[] {
  return words.flatMap((word, index) =>
    /^exists?$/i.test(words[index - 1] ?? "") ? word : /^(?:exists|available)\((.*)\)$/i.exec(word)?.[1] ?? []
  );
}

/** The paths and patterns that the segments read, with what `set`, `for` and the arguments can give filled in. */
export function pathsReadBy(
  segments: readonly Segment[],
  args: readonly string[],
  isCommand: (name: string) => boolean,
): string[] {
  const values = valuesIn(segments, args);
  const spelled = (word: string) => spellingsOf(word, values);
  return segments.flatMap(({ words: pieces, operations, redirections }) => {
    const input = redirections.filter(({ stream, form }) => stream === "in" && form !== "variable");
    const [command, ...words] = operations ? [] : pieces.map(({ raw }) => unquote(raw));
    const read = spelled(command ?? "").filter(Boolean).flatMap((written) => {
      const name = BUILT_IN_ALIASES.get(written.toLowerCase()) ?? written.toLowerCase();
      const operands = words.filter((word) => !/^[-+]/.test(word));
      if (isCommand(name)) {
        const named = READERS.get(name)?.(operands, words) ?? [];
        // What a script or a program does with its words is unknown, so each may be a file.
        return name === "run" ? [...named.flatMap(withEndings), ...operands.slice(1)] : named;
      }
      return [...withEndings(written), ...identifyTool(written) ? [] : words];
    });
    const program = command && identifyTool(command) ? withEndings(command) : [];
    return [...input.map(({ operand }) => unquote(operand)), ...program, ...read].flatMap(spelled);
  });
}

function withEndings(command: string): string[] {
  return ["", ".nsh", ".efi", ".fwsh"].map((ending) => command + ending);
}

/** What each `%name%`, `%x` and `%1` may hold. */
function valuesIn(segments: readonly Segment[], args: readonly string[]): Map<string, string[]> {
  const values = new Map(args.map((word, index) => [`%${index + 1}`, [unquote(word)]]));
  for (const { name, words: pieces } of segments) {
    const [, subject, ...rest] = pieces.map(({ raw }) => unquote(raw)).filter((word) => !/^-v$/i.test(word));
    // A generated script's own variables name only what it makes itself.
    if (name === "set" && subject && !subject.startsWith("fwsh_")) {
      values.getOrInsert(`%${subject}%`, []).push(...rest);
    }
    if (name === "for" && /^in$/i.test(rest[0] ?? "")) values.getOrInsert(subject, []).push(...rest.slice(1));
  }
  return values;
}

function spellingsOf(word: string, values: ReadonlyMap<string, string[]>): string[] {
  let spellings = [word];
  for (let depth = 0; depth < MAX_DEPTH; depth++) {
    spellings = spellings.flatMap((spelling) => {
      const [name] = spelling.match(/%\w\w+%|%\w%(?!\w)|%\w/g)?.filter((one) =>
        values.has(one) || values.has(one.slice(0, -1))
      ) ?? [];
      const known = name && (values.has(name) ? name : name.slice(0, -1));
      return known
        ? values.get(known)!.map((value) => spelling.replace(known, () => value))
        : spelling;
    }).slice(0, MAX_SPELLINGS);
  }
  // An unknown folder before a wildcard could be any folder, and the script's own least of all.
  return spellings.filter((path) => !path.includes("%fwsh_") && !/%\w+%.*[*?[]/.test(path));
}
