import { hex } from "../../backends/common/bytes.ts";

/** A value of `set` or `alias`. The real shell keeps a non-volatile one in NVRAM. */
export interface Remembered {
  /** The text. */
  readonly value: string;
  /** It is forgotten when the session ends. */
  readonly isVolatile: boolean;
}

/** Real firmware stops near 16,000 characters; this only keeps a runaway loop from filling memory. */
export const MAX_VALUE_LENGTH = 1024 * 1024;

const FIXED = new Map([
  ["nonesting", "False"],
  ["cwd", ""],
  ["lasterror", ""],
  ["profiles", ";Driver1;Debug1;network1;network2;"],
  ["uefishellsupport", "3"],
  ["uefishellversion", "2.2"],
  ["uefiversion", "2.70"],
  ["fwsh_rehearsal", "1"],
]);

interface Value {
  value: string;
  isVolatile: boolean;
  readonly isFixed: boolean;
  /** Its old value is noted already. A loop sets a variable too often to look that up. */
  isNoted: boolean;
}

/** The shell's `%name%` variables, in order of definition. */
export class Environment {
  /** `%lasterror%`. */
  lastError: bigint = 0n;
  /** Rises whenever a name comes or goes. */
  version: number = 0;
  readonly #values = new Map<string, Value>();
  /** The value that each variable had when the session began, for those that have been set since. */
  readonly start = new Map<string, string | undefined>();
  readonly #currentFolder: () => string;
  readonly #firstPath: string;
  /** The old value of each variable that was set since `takeChanges`. */
  readonly #before = new Map<string, string | undefined>();

  /** Starts as a new shell does, with a `path` over the given drives. */
  constructor(drives: readonly string[], currentFolder: () => string) {
    this.#currentFolder = currentFolder;
    this.set(
      "path",
      drives.map((drive) => `${drive}\\efi\\tools\\;${drive}\\efi\\boot\\;${drive}\\`).join(";"),
      true,
    );
    this.#firstPath = this.get("path") ?? "";
    for (const [name, value] of FIXED) {
      this.#values.set(name, { value, isVolatile: true, isFixed: true, isNoted: false });
    }
  }

  /** Every defined name. */
  names(): IterableIterator<string> {
    return this.#values.keys();
  }

  /** A variable's value. Names are case-sensitive. */
  get(name: string): string | undefined {
    if (name === "lasterror") return hex(this.lastError, 1);
    return name === "cwd" ? this.#currentFolder() : this.#values.get(name)?.value;
  }

  /** Whether a variable is undefined or was set with `-v`. */
  isVolatile(name: string): boolean {
    return this.#values.get(name)?.isVolatile ?? true;
  }

  /** Sets a variable; an empty value deletes it. False if it is read-only, or there is nothing to delete. */
  set(name: string, value: string, isVolatile: boolean): boolean {
    const old = this.#values.get(name);
    if (name === "" || old?.isFixed || value.length > MAX_VALUE_LENGTH) return false;
    if (!old?.isNoted) this.#before.getOrInsert(name, old?.value);
    if (value === "" || !old) this.version++;
    if (value === "") return this.#values.delete(name);
    if (old) {
      old.value = value;
      old.isVolatile = isVolatile;
      old.isNoted = true;
    } else this.#values.set(name, { value, isVolatile, isFixed: false, isNoted: true });
    return true;
  }

  /** The variables that have changed since this was last asked; a deleted one is undefined. */
  takeChanges(): Map<string, string | undefined> {
    const changes = new Map<string, string | undefined>();
    for (const [name, old] of this.#before) {
      this.start.getOrInsert(name, old);
      if (this.get(name) !== old) changes.set(name, this.get(name));
    }
    this.begin();
    return changes;
  }

  /** Keeps only what a new shell has, and what was set without `-v`. */
  restart(): void {
    for (const [name, { isVolatile, isFixed }] of this.#values) {
      if (isVolatile && !isFixed && name !== "path") this.set(name, "", true);
    }
    if (this.isVolatile("path")) this.set("path", this.#firstPath, true);
    this.lastError = 0n;
  }

  /** Counts changes from the present values. */
  begin(): void {
    for (const name of this.#before.keys()) {
      const held = this.#values.get(name);
      if (held) held.isNoted = false;
    }
    this.#before.clear();
  }

  /** The variables that outlast the session. */
  lasting(): Map<string, string> {
    return lastingOf(this.#values);
  }
}

/** The non-volatile values of a table. */
export function lastingOf(table: ReadonlyMap<string, Remembered>): Map<string, string> {
  return new Map(
    [...table].filter(([, { isVolatile }]) => !isVolatile).map(([name, { value }]) => [name, value]),
  );
}
