// Which files on a stick are fwsh's to replace. Everything else on it stays.
import type { Files } from "../../backends/boot/files.ts";
import { inTheWay, type Medium } from "../../backends/boot/medium.ts";
import { isShell } from "../../backends/boot/uefi_shell.ts";
import { equalBytes } from "../../backends/common/bytes.ts";
import { crc32 } from "../../backends/common/crc32.ts";
import { decodeText } from "../../backends/common/text.ts";
import { JsonReader } from "../../backends/variables/stored_json.ts";
import { stemOf } from "../generated/file_names.ts";
import { isStickStartup, isWrittenByFwsh } from "../generated/header.ts";
import { MENU_FOLDER } from "./menu.ts";
import { targetOfTool } from "./tools.ts";

/** Lists what fwsh put on the stick, with a checksum that shows whether somebody has edited it since. */
const INVENTORY = `${MENU_FOLDER}/files.json`;
const FORMAT = "fwsh-stick";
const VERSION = 1;

/** The files by which a stick starts. They go when it is to start in another way. */
const STARTERS = ["startup.nsh", "EFI/BOOT/startup.nsh", "EFI/BOOT/BOOTX64.EFI", "EFI/BOOT/BOOTAA64.EFI"];
/** Keeps an unattended stick from running again after a restart. An updated one is to run. */
const RUNNING = "fwsh-running.txt";

export interface Update {
  /** What to write, in order. */
  readonly files: Files;
  readonly obsolete: string[];
  /** Each wanted file, and what becomes of it. */
  readonly listing: { path: string; size: number; state: "new" | "updated" | "unchanged" }[];
  /** The edited files that were in the way, and their new names. */
  readonly kept: { path: string; copy: string }[];
}

/** A stick as it is now: empty, somebody else's, or made by any release of fwsh. */
export class OldStick {
  readonly isOurs: boolean;
  readonly #medium: Medium;
  /** By path in upper case. Undefined on a stick of the first release, which had no inventory. */
  readonly #checksums: Map<string, number> | undefined;
  readonly #startup: string;

  constructor(medium: Medium) {
    this.#medium = medium;
    const inventory = this.read(INVENTORY);
    this.#checksums = inventory && decodeInventory(medium.titleOf(INVENTORY), inventory);
    const startups = STARTERS.slice(0, 2).map((path) => decodeText(this.read(path) ?? new Uint8Array()));
    this.#startup = startups.find(isStickStartup) ?? "";
    this.isOurs = inventory !== undefined || this.#startup !== "";
  }

  read(path: string): Uint8Array | undefined {
    return this.#medium.kindOf(path) === "file" ? this.#medium.read(path) : undefined;
  }

  /** What the menu is made from: its own folder, and the scripts in the root. */
  menuFiles(): Files {
    const paths = [
      ...this.#medium.list(MENU_FOLDER).map((name) => `${MENU_FOLDER}/${name.toLowerCase()}`),
      ...this.#medium.list("").filter((name) => /\.nsh$/i.test(name) && !name.startsWith("._")),
    ];
    return new Map(paths.flatMap((path) => {
      const content = this.read(path);
      return content ? [[path, content] as const] : [];
    }));
  }

  /** Whether fwsh put a file there and nobody has changed it, or else whether it is to be kept or left alone. */
  ownerOf(path: string, content: Uint8Array): "fwsh" | "edited" | "other" {
    const checksum = this.#checksums?.get(path.toUpperCase());
    if (checksum === crc32(content) || path.startsWith(`${MENU_FOLDER}/`)) return "fwsh";
    if (/\.nsh$/i.test(path)) {
      const text = decodeText(content);
      if (/(^|\/)startup\.nsh$/i.test(path) && !isStickStartup(text)) return "other";
      if (checksum !== undefined) return "edited";
      if (isStickStartup(text) || this.isOurs && isWrittenByFwsh(text)) return "fwsh";
      const wasLaunched = this.#startup.toLowerCase().includes(launcherOf(path));
      return !this.#checksums && wasLaunched ? "edited" : "other";
    }
    // Somebody may have put another system's loader there since.
    if (STARTERS.includes(path)) {
      return this.isOurs && (isShell(content) || targetOfTool("", content) === "fwsh.efi") ? "fwsh" : "other";
    }
    if (path === "fwsh.efi" && this.isOurs) return "fwsh";
    return checksum !== undefined || this.isOurs && !this.#checksums ? "edited" : "other";
  }

  /** Works out how to get the wanted files there. Throws if that would cost somebody else's. */
  plan(destination: string, given: Files): Update {
    const wanted = new Map([...given, [INVENTORY, this.#inventoryWith(given)]]);
    const files = new Map<string, Uint8Array>(), listing: Update["listing"] = [], kept: Update["kept"] = [];
    const obstacles: string[] = [];
    for (const [path, content] of wanted) {
      const kind = this.#medium.kindOf(path), isFolder = path.endsWith("/"), old = this.read(path);
      const isThere = isFolder ? kind === "folder" : old !== undefined && equalBytes(old, content);
      listing.push({ path, size: content.length, state: isThere ? "unchanged" : kind ? "updated" : "new" });
      if (isThere) continue;
      const owner = kind && (old && !isFolder ? this.ownerOf(path, old) : "other");
      if (owner === "other") obstacles.push(this.#medium.titleOf(path));
      if (owner === "edited") {
        let copy = `${path}.bak`;
        for (let number = 2; this.#medium.kindOf(copy); number++) copy = `${path}.bak${number}`;
        files.set(copy, old!);
        kept.push({ path, copy });
      }
      files.set(path, content);
    }
    if (obstacles.length > 0) throw inTheWay(destination, obstacles);
    const unwanted = STARTERS.filter((path) => {
      const old = this.read(path);
      return old && !wanted.has(path) && this.ownerOf(path, old) === "fwsh";
    });
    return {
      files,
      listing,
      kept,
      obsolete: [...unwanted, ...this.isOurs && this.read(RUNNING) ? [RUNNING] : []],
    };
  }

  #inventoryWith(files: Files): Uint8Array {
    const checksums = new Map(this.#checksums);
    for (const [path, content] of files) {
      if (!path.endsWith("/")) checksums.set(path.toUpperCase(), crc32(content));
    }
    const entries = [...checksums].sort(([a], [b]) => a < b ? -1 : 1).map(([path, crc32]) => ({
      path,
      crc32,
    }));
    return new TextEncoder().encode(
      JSON.stringify({ format: FORMAT, version: VERSION, files: entries }, null, 2) + "\n",
    );
  }
}

function decodeInventory(title: string, bytes: Uint8Array): Map<string, number> {
  const json = new JsonReader(title, bytes, [FORMAT], VERSION);
  return new Map(json.list(json.root.files, "files", (value, field) => {
    const { path, crc32 } = json.object(value, field);
    return [json.text(path, `${field}.path`), json.integer(crc32, `${field}.crc32`)];
  }));
}

/** The script that a stick starts, for that script and for its undo script. */
function launcherOf(path: string): string {
  return `${stemOf(path).replace(/-undo$/i, "")}.nsh`.toLowerCase();
}
