// Checks a script that is a file on the host, with the files and settings around it. `check` and `lsp` share it.
import type { Catalog } from "../../backends/catalog/catalog.ts";
import { folderOf, statIfPresent } from "../../backends/host/files.ts";
import { Volumes } from "../../backends/volume/volumes.ts";
import type { Examination } from "../../lang/check/check.ts";
import type { CommandTable } from "../../lang/runtime/command.ts";
import { filesOn } from "../../lang/runtime/script_search.ts";
import type { Script } from "../../lang/syntax/script.ts";
import { examineFile } from "../../lang/testing/examine_file.ts";
import type { Invocation } from "../subcommands/subcommand.ts";
import type { Settings } from "./settings.ts";

/** A script with what it was checked against. */
export interface Checked extends Examination {
  readonly catalog: Catalog;
  readonly commands: CommandTable;
  /** Where its calls were looked for, in order. */
  readonly places: readonly Volumes[];
}

export class Checker {
  readonly #invocation: Invocation;
  readonly #catalogs = new Map<string, Promise<Catalog>>();

  constructor(invocation: Invocation) {
    this.#invocation = invocation;
  }

  /** The script's name is its host path. `root` is the folder in which it was found, which a stick may mirror. */
  async check(script: Script, settings: Settings, root = "."): Promise<Checked> {
    const own = folderOf(script.name!);
    const fs0 = this.#invocation.value("fs0");
    // A run of fwsh source looks in FS0: first, and a stick holds a *.nsh file's own folder.
    const folders = script.keepsBugs ? fs0 ? [fs0] : [own, root, "."] : [fs0 ?? ".", own, fs0 ?? root];
    const places = [...new Set(folders)].map((folder) => new Volumes([{ folder, overlay: true }]));
    const catalog = await this.#catalogFor(settings);
    const options = { catalog, files: filesOn(() => places), rules: settings.rules };
    return { ...await examineFile(script, options), catalog, places };
  }

  #catalogFor({ catalogs }: Settings): Promise<Catalog> {
    const invocation = this.#invocation;
    if (invocation.has("catalog") || catalogs.length === 0) return invocation.catalog();
    // A server lives long, and must notice a file that was replaced or has only now appeared.
    const key = catalogs.map((path) => `${path} ${statIfPresent(path)?.mtime?.getTime()}`).join("\n");
    return this.#catalogs.getOrInsertComputed(key, async () => {
      const { openCatalog } = await import("../../backends/image/open_catalog.ts");
      return await openCatalog(catalogs, { language: invocation.value("language") });
    });
  }
}
