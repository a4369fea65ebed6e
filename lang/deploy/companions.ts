// The files that must travel with a script.
import type { Files } from "../../backends/boot/files.ts";
import { FwshError, Status } from "../../backends/common/errors.ts";
import { type Entry, Volumes } from "../../backends/volume/volumes.ts";
import { commandTable } from "../commands/table.ts";
import { isInBackups } from "../generated/file_names.ts";
import { CallSurvey } from "../runtime/call_survey.ts";
import { filesOn } from "../runtime/script_search.ts";
import { loadScript, type Script } from "../syntax/script.ts";
import { parseScript, type Segment } from "../syntax/tree.ts";
import { unquote } from "../syntax/words.ts";
import { pathsReadBy } from "./reads.ts";

/** The whole volume is built in memory. */
const MAX_VOLUME_BYTES = 256 * 1024 * 1024;
const MAX_VOLUME_FILES = 20_000;

const SCRIPT_FILE = /\.(nsh|fwsh)$/i;

export function shellScriptsIn(files: Files): Script[] {
  return [...files].filter(([name]) => /\.nsh$/i.test(name)).map(([name, bytes]) => loadScript(name, bytes));
}

export function stagesOf(script: Script): Segment[] {
  return parseScript(script).lines.flatMap(({ segments }) => segments);
}

/**
 * The files in `folders` that the scripts read or call, and likewise for the scripts among those.
 * What a script writes is left out: an old backup or marker must not reach another machine.
 */
export async function namedFiles(
  scripts: readonly Script[],
  folders: readonly string[],
  args: readonly string[],
): Promise<Files> {
  const commands = new Set((await commandTable().all()).map(({ name }) => name));
  const places = folders.map((folder) => new Volumes([{ folder, overlay: true }]));
  const collection = new Collection();
  const queue = [...scripts], outputs = new Set<string>();
  // After a `cd`, or along %path%, a call's words do not say where its file is.
  const files = filesOn(() => places), survey = new CallSurvey(files, commandTable());
  await survey.flowOf(scripts[0]);
  const written = scripts.flatMap(stagesOf).flatMap(outputsOf).map((path) =>
    pathInVolume(path).toUpperCase()
  );
  for (
    const path of survey.paths().map(pathInVolume).filter((path) =>
      path !== "\\" && !written.includes(path.toUpperCase())
    )
  ) {
    const volumes = places.find((one) => one.stat(path)), entry = volumes?.stat(path);
    const content = entry && collection.add(volumes!, entry);
    if (content && SCRIPT_FILE.test(entry.name)) queue.push(loadScript(entry.name, content));
  }
  for (const script of queue) {
    const segments = stagesOf(script);
    for (const path of segments.flatMap(outputsOf)) outputs.add(pathInVolume(path).toUpperCase());
    for (
      const pattern of new Set(pathsReadBy(segments, args, (name) => commands.has(name)).map(pathInVolume))
    ) {
      for (const volumes of places) {
        for (const entry of filesMatching(volumes, pattern)) {
          if (outputs.has(entry.path.slice("FS0:".length).toUpperCase())) continue;
          const content = collection.add(volumes, entry);
          if (content && SCRIPT_FILE.test(entry.name)) queue.push(loadScript(entry.name, content));
        }
      }
    }
  }
  return collection.files;
}

/** Everything in a folder. */
export function allFiles(folder: string): Files {
  const volumes = new Volumes([{ folder, overlay: true }]), collection = new Collection();
  const queue = ["FS0:\\"];
  for (const path of queue) {
    for (const entry of volumes.list(path).filter(({ name }) => name !== "." && name !== "..")) {
      collection.add(volumes, entry);
      if (entry.isFolder) queue.push(entry.path);
    }
  }
  return collection.files;
}

function outputsOf({ name, words, redirections }: Segment): string[] {
  const saved = name === "dmpstore"
    ? words.filter((_, index) => words[index - 1]?.raw.toLowerCase() === "-s")
    : [];
  return [
    ...redirections.filter(({ stream, form }) => stream !== "in" && form !== "variable").map(({ operand }) =>
      operand
    ),
    ...saved.map(({ raw }) => unquote(raw)),
  ];
}

/** A word as a path from the root, taking a drive or a leading `%folder%` for that root. */
function pathInVolume(word: string): string {
  return "\\" + word.replaceAll("/", "\\").replace(/^(?:[^\\:]*:|%\w+%|%0\\\.\.)?(?:\.?\\)*/, "");
}

function filesMatching(volumes: Volumes, pattern: string): Entry[] {
  // A bare wildcard would sweep up the whole folder, which may be the user's home.
  if (!/[^\\*?.]/.test(pattern)) return [];
  return volumes.glob(pattern).filter(({ isFolder }) => !isFolder);
}

class Collection {
  readonly files = new Map<string, Uint8Array>();
  readonly #seen = new Set<string>();
  #bytes = 0;

  /** Returns the content, or undefined if that path was taken already or is a backup. */
  add(volumes: Volumes, { path, size, isFolder }: Entry): Uint8Array | undefined {
    if (this.#seen.has(path.toUpperCase()) || isInBackups(path)) return undefined;
    this.#seen.add(path.toUpperCase());
    this.#bytes += size;
    if (this.#bytes > MAX_VOLUME_BYTES || this.#seen.size > MAX_VOLUME_FILES) {
      throw new FwshError(
        `Cannot take ${path} along: the limit is ${MAX_VOLUME_FILES} files and ${MAX_VOLUME_BYTES >> 20} MiB`,
        {
          status: Status.VolumeFull,
          hint: "Put the script and only the files that it needs in a folder of their own.",
        },
      );
    }
    const content = isFolder ? new Uint8Array() : volumes.read(path);
    this.files.set(path.slice("FS0:\\".length).replaceAll("\\", "/") + (isFolder ? "/" : ""), content);
    return content;
  }
}
