import { Status } from "../../../backends/common/errors.ts";
import { type Entry, FileAttribute } from "../../../backends/volume/drive.ts";
import { cleanPath, compareNames, drivePart, joinPath, parentPath } from "../../../backends/volume/paths.ts";
import { defineCommand } from "../../runtime/command.ts";
import type { Shell } from "../../runtime/shell.ts";
import {
  complain,
  complainOfCount,
  invalidArgument,
  say,
  SFO_FLAG,
  sfoRow,
} from "../../runtime/shell_messages.ts";
import { dateFields, formatDate, formatTime } from "../system/clock.ts";
import { ATTRIBUTE_LETTERS } from "./attrib.ts";
import { isDotEntry, isFolder } from "./open.ts";
import { CLUSTER_BYTES, spaceOf } from "./vol.ts";

const DIRECTORY_ENTRY_BYTES = 32;
const LONG_NAME_CHARACTERS_PER_ENTRY = 13;
const SHORT_NAME = /^[A-Z0-9_~!#$%&'(){}@^`-]{1,8}(\.[A-Z0-9_~!#$%&'(){}@^`-]{1,3})?$/i;

interface Listing {
  readonly shell: Shell;
  readonly pattern: string;
  readonly recursive: boolean;
  readonly sfo: boolean;
  shows(entry: Entry): boolean;
}

export const ls = defineCommand({
  name: "ls",
  group: "files",
  usage: "ls [-r] [-a[ATTRIBUTES]] [-sfo] [PATH]",
  summary: "Lists a folder, or the files that match a pattern.",
  flags: {
    "-r": { summary: "Lists the folders below too." },
    "-a": {
      summary:
        "Lists hidden and system files too; with letters of adhrs, only what has all those attributes.",
      value: "ATTRIBUTES",
      attached: true,
    },
    "-sfo": SFO_FLAG,
  },
  complete: "files",
  transpile: "keep",
  async run(shell, args) {
    if (complainOfCount(shell, "ls", args, { most: 1 })) return Status.InvalidParameter;
    const letters = args.has("-a") ? args.value("-a") ?? "" : undefined;
    if (/[^adhrs]/i.test(letters ?? "")) return invalidArgument(shell, "ls", `-a${letters}`);
    const [word = ""] = args.words;
    const path = drivePart(word) ? word : `${shell.volumes.cwd}\\${word}`;
    const isWhole = isFolder(shell, word);
    const folder = isWhole ? path : parentPath(path);
    const listing: Listing = {
      shell,
      pattern: isWhole ? "*" : path.slice(folder.length),
      recursive: args.has("-r"),
      sfo: args.has("-sfo"),
      shows: attributeFilter(letters),
    };
    if (listing.sfo && matchesIn(listing, folder).length > 0) await printVolumeRow(shell, folder);
    if (listTree(listing, folder)) return Status.Success;
    if (!isWhole) return complain(shell, `ls: File Not Found - '${folder}'`, Status.NotFound);
    if (!listing.sfo) printTable(shell, cleanPath(folder), []);
  },
});

function attributeFilter(letters: string | undefined): (entry: Entry) => boolean {
  if (letters === undefined) {
    return ({ attributes }) => !(attributes & (FileAttribute.Hidden | FileAttribute.System));
  }
  return ({ attributes }) =>
    [...letters.toLowerCase()].every((letter) => attributes & ATTRIBUTE_LETTERS[letter]);
}

function searchPath({ pattern }: Listing, folder: string): string {
  return cleanPath(`${folder}\\${pattern}`);
}

function matchesIn(listing: Listing, folder: string): Entry[] {
  return listing.shell.volumes.glob(searchPath(listing, folder));
}

/** Returns whether anything was listed. */
function listTree(listing: Listing, folder: string): boolean {
  const { shell } = listing;
  const entries = matchesIn(listing, folder).filter(listing.shows);
  let found = entries.length > 0;
  if (listing.sfo) entries.forEach((entry) => say(shell, fileRow(shell, entry)));
  else if (found) printTable(shell, parentPath(searchPath(listing, folder)), entries);
  for (const entry of listing.recursive ? shell.volumes.glob(joinPath(folder, "*")) : []) {
    if (entry.isFolder && !isDotEntry(entry) && listTree(listing, entry.path)) found = true;
  }
  return found;
}

function printTable(shell: Shell, folder: string, entries: Entry[]): void {
  const column = (number: number) => String(number).replace(/\B(?=(\d{3})+$)/g, ",").padStart(11);
  say(shell, `Directory of: ${folder}`);
  for (const entry of entries.toSorted((a, b) => compareNames(a.name, b.name))) {
    const stamp = `${formatDate(entry.modified)}  ${formatTime(entry.modified).slice(0, 5)}`;
    const marks = `${entry.isFolder ? "<DIR>" : "     "} ${
      entry.attributes & FileAttribute.ReadOnly ? "r" : " "
    }`;
    say(shell, `${stamp} ${marks} ${column(sizeOf(shell, entry))}  ${entry.name}`);
  }
  const files = entries.filter((entry) => !entry.isFolder);
  const bytes = files.reduce((sum, file) => sum + file.size, 0);
  say(shell, `${column(files.length)} File(s) ${column(bytes)} bytes`);
  say(shell, `${column(entries.length - files.length)} Dir(s)`);
}

async function printVolumeRow(shell: Shell, folder: string): Promise<void> {
  const { drive } = shell.volumes.locate(folder);
  const { total, free } = await spaceOf(drive);
  say(shell, sfoRow("ShellCommand", "ls"));
  say(shell, sfoRow("VolumeInfo", drive.label, total, "FALSE", free, CLUSTER_BYTES));
}

function fileRow(shell: Shell, entry: Entry): string {
  const size = sizeOf(shell, entry);
  const letters = [..."adhrs"].filter((letter) => entry.attributes & ATTRIBUTE_LETTERS[letter]).join("");
  const day = (date: Date) => dateFields(date).join(".");
  const created = [formatTime(entry.created), day(entry.created)];
  // FAT keeps the day of the last access, and not its time.
  const accessed = ["00:00:00", day(entry.modified)];
  const modified = [formatTime(entry.modified), day(entry.modified)];
  return sfoRow(
    "FileInfo",
    entry.path,
    size,
    inClusters(size),
    letters,
    ...created,
    ...accessed,
    ...modified,
  );
}

/** A folder's size is that of the entries which FAT would need for its names. */
function sizeOf(shell: Shell, entry: Entry): number {
  if (!entry.isFolder || entry.path.endsWith(":\\")) return entry.size;
  const slots = shell.volumes.list(entry.path)
    .map(({ name }) =>
      1 + (SHORT_NAME.test(name) ? 0 : Math.ceil(name.length / LONG_NAME_CHARACTERS_PER_ENTRY))
    );
  return inClusters(DIRECTORY_ENTRY_BYTES * slots.reduce((sum, count) => sum + count, 2));
}

function inClusters(bytes: number): number {
  return Math.ceil(bytes / CLUSTER_BYTES) * CLUSTER_BYTES;
}
