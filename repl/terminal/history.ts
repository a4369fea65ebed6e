import { stateDirectory } from "../../backends/host/directories.ts";
import { folderOf, pathIn, readHostFile, statIfPresent, writeHostFile } from "../../backends/host/files.ts";

/** The file is this line, then one JSON string an entry, oldest first. */
const HEADER = "# fwsh history 1";

export const MAX_HISTORY_ENTRIES = 10_000;

/** A longer entry, such as a pasted file, lasts only for the session. */
const MAX_STORED_ENTRY_LENGTH = 16_384;

export function historyPath(): string | undefined {
  const folder = stateDirectory();
  return folder && pathIn(folder, "repl_history");
}

/** What was typed, each entry once. Sessions append to one file, so several can run at a time. */
export class History {
  /** Newest first. */
  entries: string[] = [];
  #path: string | undefined;

  /** Without a file that it can use, it lasts for the session. */
  constructor(path?: string) {
    this.#path = path;
    this.#withFile((path) => this.#load(path));
  }

  add(entry: string): void {
    if (!entry.trim() || entry === this.entries[0]) return;
    this.entries = [entry, ...this.entries.filter((other) => other !== entry)];
    // As in other shells, a leading space keeps a line off the disk.
    if (entry.startsWith(" ") || entry.length > MAX_STORED_ENTRY_LENGTH) return;
    this.#withFile((path) => {
      Deno.mkdirSync(folderOf(path), { recursive: true, mode: 0o700 });
      // The line break comes first, so that an entry cut short by a full disk spoils no other.
      const text = `${statIfPresent(path)?.size ? "" : HEADER}\n${JSON.stringify(entry)}`;
      Deno.writeTextFileSync(path, text, { append: true, mode: 0o600 });
    });
  }

  #load(path: string): void {
    if (!statIfPresent(path)?.size) return;
    const [header, ...lines] = new TextDecoder().decode(readHostFile(path)).split(/\r?\n/);
    // A later version's file is left alone.
    if (/^# fwsh history \d+$/.test(header) && header !== HEADER) return void (this.#path = undefined);
    this.entries = [...new Set(lines.reverse().flatMap(parseEntry))].slice(0, MAX_HISTORY_ENTRIES);
    if (lines.length <= 2 * MAX_HISTORY_ENTRIES) return;
    writeHostFile(path, [HEADER, ...this.entries.map((entry) => JSON.stringify(entry)).reverse()].join("\n"));
  }

  #withFile(work: (path: string) => void): void {
    try {
      if (this.#path) work(this.#path);
    } catch {
      // A read-only home or a full disk must not stop the session.
      this.#path = undefined;
    }
  }
}

function parseEntry(line: string): string[] {
  try {
    return line.startsWith('"') ? [JSON.parse(line)] : [];
  } catch {
    return [];
  }
}
