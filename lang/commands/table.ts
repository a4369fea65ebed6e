import type { Command, CommandTable } from "../runtime/command.ts";

/** They load together, when the first word is met that is not one of the language's own commands. */
const FOLDERS = [
  () => import("./explore/index.ts"),
  () => import("./screen/index.ts"),
  () => import("./session/index.ts"),
  () => import("./machine/index.ts"),
  () => import("./boot/index.ts"),
  () => import("./script/index.ts"),
  () => import("./files/index.ts"),
  () => import("./firmware/index.ts"),
  () => import("./system/index.ts"),
  () => import("./acpi/index.ts"),
  () => import("./tools/index.ts"),
  () => import("./hardware/index.ts"),
];

/** Loads the commands that only the fwsh program has, since they are its subcommands. */
export type HostCommands = () => Promise<Command[]>;

/** The table of the built-in commands and those given. */
export function commandTable(added: readonly Command[] = [], ofHost?: HostCommands): CommandTable {
  return new BuiltInCommands(added, ofHost);
}

class BuiltInCommands implements CommandTable {
  readonly #added: readonly Command[];
  readonly #ofHost: HostCommands | undefined;
  #script: Map<string, Command> | undefined;
  #byName: Map<string, Command> | undefined;

  constructor(added: readonly Command[], ofHost: HostCommands | undefined) {
    this.#ofHost = ofHost;
    this.#added = added;
  }

  scriptCommand(name: string): Command | undefined {
    return this.#script?.get(name.toLowerCase());
  }

  async find(name: string): Promise<Command | undefined> {
    this.#script ??= byName((await import("./script/index.ts")).commands);
    return this.scriptCommand(name) ?? (this.#byName ?? await this.#load()).get(name.toLowerCase());
  }

  async all(): Promise<Command[]> {
    return [...(this.#byName ?? await this.#load()).values()];
  }

  isBuiltIn(command: Command): boolean {
    return !this.#added.includes(command);
  }

  with(added: readonly Command[]): CommandTable {
    return new BuiltInCommands([...this.#added, ...added], this.#ofHost);
  }

  async #load(): Promise<Map<string, Command>> {
    const folders = await Promise.all(FOLDERS.map((load) => load()));
    const ofHost = await this.#ofHost?.() ?? [];
    return this.#byName = byName([
      ...folders.flatMap((folder) => folder.commands),
      ...ofHost,
      ...this.#added,
    ]);
  }
}

function byName(commands: readonly Command[]): Map<string, Command> {
  return new Map(commands.map((command) => [command.name, command]));
}
