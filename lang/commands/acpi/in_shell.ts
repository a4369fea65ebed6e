import type { TableFiles } from "../../../backends/acpi/load.ts";
import { FwshError, Status } from "../../../backends/common/errors.ts";
import { oneLine } from "../../../backends/common/text.ts";
import type { Volumes } from "../../../backends/volume/volumes.ts";
import type { Arguments } from "../../runtime/command_facts.ts";
import type { Shell } from "../../runtime/shell.ts";
import { acpiview } from "./acpiview.ts";
import { spellingOf } from "./definition.ts";

function volumeFiles(volumes: Volumes): TableFiles {
  const find = (path: string) => {
    const entry = volumes.stat(path);
    if (entry) return entry;
    throw new FwshError(`File not found - '${path}'`, { status: Status.NotFound });
  };
  return {
    isFolder: (path) => find(path).isFolder,
    list: (folder) => volumes.list(find(folder).path),
    read: (path) => volumes.read(find(path).path),
  };
}

/** As the real shell's commands do, it prints its complaint and lets the script go on. */
export async function runInShell(shell: Shell, args: Arguments): Promise<number> {
  const { volumes } = shell;
  const expand = (word: string) => {
    const matches = /[*?]/.test(word)
      ? volumes.glob(word).filter(({ name }) => name !== "." && name !== "..")
      : [];
    return matches.length > 0 ? matches.map(({ path }) => path) : word;
  };
  try {
    return await acpiview({
      paths: args.words.flatMap(expand),
      has: (flag) => args.has(spellingOf(flag)),
      values: (flag) => [args.value(spellingOf(flag)) ?? []].flat(),
      backend: shell.stage.store.kind,
      files: volumeFiles(volumes),
      write: (name, bytes) => volumes.write(name, bytes),
      emit: (event) => shell.emit(event),
      note: (message) => shell.note(message),
    });
  } catch (error) {
    if (!(error instanceof FwshError)) throw error;
    shell.print(`acpiview: ${oneLine(error.message)}\n`);
    if (error.hint) shell.note(error.hint);
    return error.status;
  }
}
