import { quoted } from "../../backends/common/address.ts";
import { printable } from "../../backends/common/text.ts";
import { IS_WINDOWS, pathIn, statIfPresent } from "../../backends/host/files.ts";
import { typedPath } from "../../backends/host/typed_paths.ts";
import type { Shell } from "../../lang/runtime/shell.ts";
import { unquote } from "../../lang/syntax/words.ts";
import { type Offer, offer } from "./complete_settings.ts";
import { unlessRefused } from "./highlight.ts";
import type { Candidate } from "./line_editor.ts";

export interface PathOptions {
  /** The word is a path on the host, unless it starts with a drive such as `fs0:`. */
  onHost?: boolean;
  /** Which files to offer besides the folders; all if left out. */
  files?: (name: string) => boolean;
}

export function completePath(shell: Shell, word: string, options: PathOptions = {}): Offer {
  const { query, candidates } = pathCandidates(shell, word, options);
  return offer("file", query, candidates);
}

/** What is in the folder that a word has reached, and the part of the word that follows the folder. */
export function pathCandidates(
  shell: Shell,
  word: string,
  { onHost = false, files = () => true }: PathOptions,
): { query: string; candidates: Candidate[] } {
  const isHost = onHost && !/^"?fs\d+:/i.test(word);
  const path = isHost ? typedPath(unquote(word)) : unquote(word);
  const query = (isHost && !IS_WINDOWS ? /[^/]*$/ : /[^\\/:]*$/).exec(path)![0];
  const folder = path.slice(0, path.length - query.length);
  const separator = folder.includes("/") || isHost && !IS_WINDOWS ? "/" : "\\";
  const entries = isHost
    ? hostEntries(folder || ".")
    : unlessRefused(() => shell.volumes.list(shell.volumes.resolve(folder || ".") ?? folder)) ?? [];
  const candidates = entries
    // A name with a control character cannot be typed.
    .filter(({ name, isFolder }) =>
      (isFolder || files(name)) && name === printable(name) && !/[\t\n]/.test(name)
    )
    .filter(({ name }) => name[0] !== "." || query[0] === ".")
    .map(({ name, isFolder }) => {
      const label = isFolder ? name + separator : name;
      return { text: asWord(folder + label, separator), label, isOpen: isFolder };
    });
  return { query, candidates };
}

function hostEntries(folder: string): { name: string; isFolder: boolean }[] {
  try {
    return Array.from(Deno.readDirSync(folder), ({ name, isDirectory, isSymlink }) => ({
      name,
      isFolder: isDirectory ||
        isSymlink && unlessRefused(() => statIfPresent(pathIn(folder, name))?.isDirectory) === true,
    })).sort((a, b) => a.name < b.name ? -1 : 1);
  } catch {
    // What cannot be listed has nothing to offer; running the command will say why.
    return [];
  }
}

/** A path that is one word of data: no flag, operation, redirection or expansion. */
function asWord(path: string, separator: string): string {
  const anchored = /^[-+$@!]/.test(path) ? `.${separator}${path}` : path;
  return /[\s"^%#|<>,=]/.test(anchored) ? quoted(anchored) : anchored;
}
