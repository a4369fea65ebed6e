// Checks a script that is a file on the host, with the files and settings around it. `check` and `lsp` share it.
import type { Catalog } from "../../backends/catalog/catalog.ts";
import { folderOf } from "../../backends/host/files.ts";
import { Volumes } from "../../backends/volume/volumes.ts";
import { type Examination, examine } from "../../lang/check/check.ts";
import { commandTable } from "../../lang/commands/table.ts";
import type { CommandTable } from "../../lang/runtime/command.ts";
import { filesOn } from "../../lang/runtime/script_search.ts";
import type { Script } from "../../lang/syntax/script.ts";
import type { Invocation, OptionSpec } from "../subcommands/subcommand.ts";
import { type Settings, SETTINGS_FILE } from "./settings.ts";

export const CONFIG_OPTION: OptionSpec = {
  value: "FILE",
  summary: `The rule settings, in place of the nearest ${SETTINGS_FILE}.`,
};

/** A script with what it was checked against. */
export interface Checked extends Examination {
  readonly catalog: Catalog;
  readonly commands: CommandTable;
  /** Where its calls were looked for, in order. */
  readonly places: readonly Volumes[];
}

export class Checker {
  readonly #invocation: Invocation;
  readonly #commands = commandTable();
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
    const commands = this.#commands;
    const options = { catalog, files: filesOn(() => places), rules: settings.rules };
    return { ...await examine(script, commands, options), catalog, commands, places };
  }

  /** Lets the catalogs of the settings be read again. */
  forgetCatalogs(): void {
    this.#catalogs.clear();
  }

  #catalogFor({ catalogs }: Settings): Promise<Catalog> {
    const invocation = this.#invocation;
    if (invocation.has("catalog") || catalogs.length === 0) return invocation.catalog();
    return this.#catalogs.getOrInsertComputed(catalogs.join("\n"), async () => {
      const { openCatalog } = await import("../../backends/image/open_catalog.ts");
      return await openCatalog(catalogs, { language: invocation.value("language") });
    });
  }
}
