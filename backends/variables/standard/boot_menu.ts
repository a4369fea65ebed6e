// The boot manager's variables as one whole (UEFI 2.10, 3.1).
import { FwshError, Status } from "../../common/errors.ts";
import { GLOBAL_GUID } from "../../common/guid.ts";
import { didYouMean } from "../../common/suggest.ts";
import { oneLine } from "../../common/text.ts";
import type { Variable, VariableId } from "../store.ts";
import { splitNodes } from "./device_path.ts";
import { type LoadOption, numberText, OptionFlag, parseLoadOption, parseNumbers } from "./load_option.ts";

/** Where a typed view reads: a store, the stage, or a copy of a machine. */
export interface VariableReader {
  list(): readonly VariableId[];
  read(id: VariableId): Variable | undefined;
}

/** One `Boot####` variable. */
export interface BootEntry {
  readonly number: number;
  /** Its first place in `BootOrder`, from 0; null if it has none. */
  readonly position: number | null;
  /** Undefined if the variable is damaged. */
  readonly option: LoadOption | undefined;
}

export function globalId(name: string): VariableId {
  return { name, guid: GLOBAL_GUID };
}

export function entryName(number: number): string {
  return `Boot${numberText(number)}`;
}

/** The number of the entry that a variable is; undefined for any other variable. */
export function entryNumberOf({ name, guid }: VariableId): number | undefined {
  return guid === GLOBAL_GUID && /^Boot[0-9A-F]{4}$/.test(name) ? parseInt(name.slice(4), 16) : undefined;
}

export function isActive({ option }: BootEntry): boolean {
  return option !== undefined && (option.flags & OptionFlag.Active) !== 0;
}

/** A machine's boot entries at one moment. */
export class BootMenu {
  /** As `BootOrder` has it, so perhaps with repeats and with numbers that no entry has. */
  readonly order: readonly number[];
  /** Those of the order first, then the others by number. */
  readonly entries: readonly BootEntry[];
  /** The entry that the next boot tries first. */
  readonly next: number | undefined;
  /** The entry that this boot took. */
  readonly current: number | undefined;
  readonly #byNumber: ReadonlyMap<number, BootEntry>;

  constructor(variables: VariableReader) {
    const dataOf = (name: string) => variables.read(globalId(name))?.data;
    this.order = parseNumbers(dataOf("BootOrder"));
    [this.next] = parseNumbers(dataOf("BootNext"));
    [this.current] = parseNumbers(dataOf("BootCurrent"));
    const positions = new Map(this.order.map((number, position) => [number, position] as const).reverse());
    const rank = ({ number, position }: BootEntry) => position ?? this.order.length + number;
    this.entries = variables.list().flatMap((id) => entryNumberOf(id) ?? []).flatMap((number) => {
      const data = dataOf(entryName(number));
      return data ? { number, position: positions.get(number) ?? null, option: parseLoadOption(data) } : [];
    }).sort((a, b) => rank(a) - rank(b));
    this.#byNumber = new Map(this.entries.map((entry) => [entry.number, entry]));
  }

  entry(number: number): BootEntry | undefined {
    return this.#byNumber.get(number);
  }

  /** An entry's label, or else its variable's name, fit for one line. */
  labelOf(number: number): string {
    const entry = this.entry(number);
    return oneLine(entry?.option?.label ?? "") || entryName(number) + (entry ? "" : " (missing)");
  }

  /** The plainest word that means only this entry: its label if that is one word, and else its number. */
  wordFor(number: number): string {
    const label = this.labelOf(number);
    return /^\w+$/.test(label) && this.#meant(label).join() === `${number}`
      ? label
      : this.numberWordFor(number);
  }

  numberWordFor(number: number): string {
    return this.#meant(numberText(number)).length > 1 ? entryName(number) : numberText(number);
  }

  /** The entries with this label. Case and spacing count only if some label has them exactly. */
  labelled(label: string): BootEntry[] {
    const withKey = (keyOf: (text: string) => string) =>
      this.entries.filter(({ option }) => option && keyOf(option.label) === keyOf(label));
    const exact = withKey((text) => text);
    return exact.length > 0 ? exact : withKey((text) => oneLine(text).toLowerCase());
  }

  /** The number that a label or a number means; undefined if there is none. Throws if it could mean several. */
  lookUp(word: string, known: readonly number[] = []): number | undefined {
    const found = this.#meant(word, known);
    if (found.length <= 1) return found[0];
    throw new FwshError(`${oneLine(word)} could mean ${found.length} boot entries`, {
      hint: `Name one of them as it stands here:\n${this.#listing(found)}`,
    });
  }

  /** The entry that a label or a number means. Throws unless there is exactly one. */
  find(word: string): BootEntry {
    const number = this.lookUp(word);
    if (number !== undefined) return this.entry(number)!;
    throw new FwshError(`No boot entry is called ${oneLine(word) || '""'}`, {
      status: Status.NotFound,
      hint: this.entries.length === 0
        ? "This machine has none. Add one: boot add LABEL PATH"
        : `${this.nearLabels(word) ?? "Quote a label that holds spaces."} The entries are:\n` +
          this.#listing(this.entries.map(({ number }) => number)),
    });
  }

  nearLabels(word: string): string | undefined {
    return didYouMean(word, this.entries.map(({ number }) => this.labelOf(number)));
  }

  /** The lowest number that no entry has and that nothing refers to. */
  freeNumber(): number {
    const taken = new Set([...this.#byNumber.keys(), ...this.order, this.next]);
    for (let number = 0; number <= 0xFFFF; number++) if (!taken.has(number)) return number;
    throw new FwshError("Every number of a boot entry is taken", { status: Status.OutOfResources });
  }

  /** What may keep this machine from booting, a sentence each. */
  faults(): string[] {
    const faults = [...new Set(this.order)].filter((number) => !this.entry(number))
      .map((number) => `The boot order names ${entryName(number)}, which does not exist.`);
    if (this.next !== undefined && !this.entry(this.next)) {
      faults.push(`The next boot is to take ${entryName(this.next)}, which does not exist.`);
    }
    if (!this.entries.some(canBoot)) {
      faults.push(
        "No entry that can boot is left in the boot order, so the machine may not start its system.",
      );
    }
    return faults;
  }

  #meant(word: string, known: readonly number[] = []): number[] {
    const numbers = numbersMeant(word).filter((number) => this.entry(number) || known.includes(number));
    const isOnlyNumber = /^(boot|0x)/i.test(word) && numbers.length > 0;
    return [...new Set([...numbers, ...isOnlyNumber ? [] : this.labelled(word).map(({ number }) => number)])];
  }

  #listing(numbers: readonly number[]): string {
    return numbers.slice(0, 40).map((number) => `  ${entryName(number)}  # ${this.labelOf(number)}`).join(
      "\n",
    );
  }
}

/** A number is hex, as in `Boot000A`. `--json` gives it in decimal, so plain digits may be that too. */
function numbersMeant(word: string): number[] {
  const digits = /^(?:boot|0x)?([0-9a-f]{1,4})$/i.exec(word)?.[1];
  return [...digits ? [parseInt(digits, 16)] : [], .../^[1-9]\d{0,4}$/.test(word) ? [Number(word)] : []];
}

function canBoot(entry: BootEntry): boolean {
  const { option, position } = entry;
  return position !== null && isActive(entry) && !(option!.flags & OptionFlag.Category) &&
    splitNodes(option!.devicePath) !== undefined;
}
