import { Status } from "../../backends/common/errors.ts";
import { lastingOf, type Remembered } from "./environment.ts";

export const BUILT_IN_ALIASES: ReadonlyMap<string, string> = new Map([
  ["cat", "type"],
  ["cd..", "cd .."],
  ["cd\\", "cd \\"],
  ["copy", "cp"],
  ["del", "rm"],
  ["dir", "ls"],
  ["md", "mkdir"],
  ["mem", "dmem"],
  ["mount", "map"],
  ["move", "mv"],
  ["ren", "mv"],
]);

/** The shell's aliases. Names ignore case. */
export class Aliases {
  /** Rises with every change. */
  version: number = 0;
  readonly #values = new Map<string, Remembered>();
  readonly #changes: [name: string, alias: Remembered | undefined][] = [];

  /** An alias's value. */
  get(name: string): Remembered | undefined {
    const builtIn = BUILT_IN_ALIASES.get(name.toLowerCase());
    return builtIn === undefined
      ? this.#values.get(name.toLowerCase())
      : { value: builtIn, isVolatile: false };
  }

  /** The built-in names, then the user's. */
  names(): string[] {
    return [...BUILT_IN_ALIASES.keys(), ...this.#values.keys()];
  }

  /** Defines an alias. Returns the firmware's status. */
  set(name: string, value: string, isVolatile: boolean): number {
    if (isReserved(name) || value !== "" && this.get(value)) return Status.AccessDenied;
    if (name === "" || value === "" || this.get(name)?.isVolatile === !isVolatile) {
      return Status.InvalidParameter;
    }
    this.#values.set(name.toLowerCase(), { value, isVolatile });
    this.#changes.push([name, { value, isVolatile }]);
    this.version++;
    return Status.Success;
  }

  /** Deletes an alias. Returns the firmware's status. */
  remove(name: string): number {
    if (isReserved(name)) return Status.AccessDenied;
    this.version++;
    if (!this.#values.delete(name.toLowerCase())) return Status.NotFound;
    this.#changes.push([name, undefined]);
    return Status.Success;
  }

  /** Each definition and deletion since this was last asked. The order counts, since an alias may bar another. */
  takeChanges(): [name: string, alias: Remembered | undefined][] {
    return this.#changes.splice(0);
  }

  /** Keeps only those that were defined without `-v`. */
  restart(): void {
    for (const [name, { isVolatile }] of this.#values) if (isVolatile) this.remove(name);
  }

  /** The aliases that outlast the session. */
  lasting(): Map<string, string> {
    return lastingOf(this.#values);
  }
}

function isReserved(name: string): boolean {
  return [...BUILT_IN_ALIASES].flat().includes(name.toLowerCase());
}
