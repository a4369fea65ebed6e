// What setup_var.efi and uvt have in common: their limits, and for 0.3 and uvt their operations.
import { formatValue } from "../../../backends/common/address.ts";
import { hex, unsignedBytes } from "../../../backends/common/bytes.ts";
import { Status } from "../../../backends/common/errors.ts";
import type { Dialect, EfiTool } from "../../tools/tool.ts";
import { call, fail, findRow, forAll, get, runsOf, scratch, set, STOP_IF_FAILED, when } from "../nsh.ts";
import {
  type Access,
  type Bare,
  type FixedAccess,
  isFixed,
  type Output,
  type UsedVariable,
} from "../program.ts";
import { cannot, type FixedPlace, intoFile, lastByteOf, remarksOf, type Style, type Tool } from "./tool.ts";

/** The shell's time grows with the square of a line's length. */
const MAX_OPERATIONS = 48;

export function vetForOutsideTool(tool: string, access: Access, output?: Output): void {
  const { variable, bits, size, value, span } = access;
  if (!variable.isDynamic && !/^[A-Za-z_][\w.+-]*$/.test(variable.name)) {
    throw cannot(`${tool} cannot name the variable "${variable.name}"`, span);
  }
  if (bits) throw cannot(`${tool} cannot reach single bits`, span);
  if (size === 8 && value !== undefined && (typeof value === "string" || typeof access.offset === "string")) {
    throw cannot(`${tool} cannot write 8 bytes that are known only at run time`, span);
  }
  if (output?.kind === "captured") {
    throw cannot(`${tool} does not print a value as fwsh does, so it cannot be captured`, span);
  }
}

/** The tools mask an 8-byte value to nothing, so it goes as two halves. */
export function inHalves(access: Access): Access[] {
  const { offset, size, value } = access;
  if (size < 8 || typeof offset !== "number" || typeof value !== "bigint") return [access];
  return [
    { ...access, size: 4, value: value & 0xFFFFFFFFn },
    { ...access, offset: offset + 4, size: 4, value: value >> 32n, remarks: [] },
  ];
}

export function placesInHalves(places: readonly FixedPlace[]): FixedPlace[] {
  return places.flatMap((place) =>
    place.size < 8 ? [place] : [{ ...place, size: 4 }, { ...place, offset: place.offset + 4, size: 4 }]
  );
}

/** The index that tells a variable from others of its name. The guards count it where the GUID is known. */
export function indexOf({ index, mayHaveTwins, key }: UsedVariable): string | undefined {
  return mayHaveTwins ? get(key) : index?.toString();
}

export function notStored(what: string): string[] {
  return fail(`The firmware did not store ${what}.`, Status.DeviceError);
}

/** The lines that leave the line which `command` prints about `name` in `%fwsh_got%`. `check` follows the call. */
export type Capture = (command: string, name: string, check: readonly string[]) => string[];

/** A tool that takes many `Name(INDEX):OFFSET(SIZE)=VALUE` in one call, and prints them back. */
export class OperationTool implements Tool {
  readonly file: string;
  readonly needs: string;
  readonly hasRivalOrders: boolean;
  readonly #title: string;
  readonly #dialect: Dialect;
  readonly #capture: Capture;
  readonly #style: Style;

  constructor({ title, program, twinKey }: EfiTool, dialect: Dialect, style: Style, capture: Capture) {
    this.file = style.file;
    this.needs = program!.needs;
    this.hasRivalOrders = twinKey !== undefined;
    this.#title = title;
    this.#dialect = dialect;
    this.#capture = capture;
    this.#style = style;
  }

  vet(access: Access, output?: Output): void {
    vetForOutsideTool(this.#title, access, output);
  }

  #called(flags: readonly string[]): string {
    return [this.file, ...flags].join(" ");
  }

  probe(variables: readonly UsedVariable[]): string[] {
    return argumentsOf(variables.map(lastByteOf));
  }

  #show(access: Bare): string {
    return `${this.file} ${operationOf({ ...access, value: undefined })}`;
  }

  access(accesses: readonly Access[], redirect: () => string): string[] {
    // Two spellings of one name may be one variable, and then what to read back is unknown.
    const clash = (a: Access, b: Access) => a.variable !== b.variable && a.variable.name === b.variable.name;
    const joins = (run: readonly Access[], next: Access) =>
      run.length < MAX_OPERATIONS && isFixed(next) && isFixed(run[0]) &&
      !run.some((other) => clash(other, next));
    return runsOf(accesses.flatMap(inHalves), joins).flatMap((run) => {
      const writes = run.filter(({ value }) => value !== undefined);
      const flags = writes.length === 0
        ? []
        : this.#style.forces
        ? this.#dialect.forcing
        : this.#dialect.skipping;
      return [
        ...remarksOf(run),
        `${this.#called(flags)} ${run.map(operationOf).join(" ")}${redirect()}`,
        ...STOP_IF_FAILED,
        ...writes.length === 0
          ? []
          : writes.every(isFixed)
          ? this.#readBack(writes)
          : this.#writeAgain(writes[0]),
      ];
    });
  }

  #readBack(writes: readonly FixedAccess[]): string[] {
    const stored = finalValues(writes);
    const wanted = stored.map((write) => this.#printed(write, write.value!));
    const expect = (line: string) => when(`/s "x${get("got")}" ne "x${line}"`, ...notStored(line));
    if (stored.length === 1) {
      return [
        ...this.#capture(this.#show(stored[0]), stored[0].variable.name, []),
        ...expect(wanted[0]),
      ];
    }
    const file = scratch("read.txt");
    return [
      `${this.file} ${
        stored.map((write) => operationOf({ ...write, value: undefined })).join(" ")
      } > ${file}`,
      ...forAll(this.#style.letter, wanted, (line) => [...findRow(file, line), ...expect(line)], Infinity),
    ];
  }

  /** How a late number prints is unknown. But it is stored if the tool would now skip writing it. */
  #writeAgain(write: Access): string[] {
    const { skipping, skipped } = this.#dialect;
    return [
      `${this.#show(write)} >v fwsh_got`,
      `${this.#called(skipping)} ${operationOf(write)} >v fwsh_again`,
      ...when(
        `/s %lasterror% ne 0x0 or "x${get("again")}" ne "x${get("got")} ^# ${skipped}"`,
        ...notStored(operationOf(write)),
      ),
    ];
  }

  #printed(place: FixedPlace, value: bigint): string {
    return `${this.#printedAddress(place)}=0x${this.#dialect.valueDigits(value, place.size)}`;
  }

  #printedAddress({ variable, offset, size }: FixedPlace): string {
    return `${nameOf(variable)}:0x${this.#dialect.offsetDigits(offset)}${sizeOf(size)}`;
  }

  read(access: Access, into: string): string[] {
    const { variable, offset, size } = access;
    const known = typeof offset === "number"
      ? this.#printedAddress({ variable, offset, size })
      : `${nameOf(variable)}:0x`;
    return [
      ...this.#capture(this.#show(access), variable.name, STOP_IF_FAILED),
      call("fwsh_number", known, `${typeof offset === "number" ? "" : sizeOf(size)}=0x`),
      ...STOP_IF_FAILED,
      set(into, get("number")),
    ];
  }

  readAsText(access: FixedAccess, number: bigint): { lines: string[]; wanted: string } {
    const lines = this.#capture(this.#show(access), access.variable.name, STOP_IF_FAILED);
    return { lines, wanted: this.#printed(access, number) };
  }

  dump(values: readonly FixedPlace[], file: string, check: readonly string[]): string[] {
    return intoFile(argumentsOf(placesInHalves(values)).map((words) => `${this.file} ${words}`), file, check);
  }

  restore(values: readonly FixedPlace[], file: string): string[] {
    const starts = placesInHalves(values).map((place) => `${this.#printedAddress(place)}=`);
    const write = `${this.#called(this.#dialect.skipping)} ${get("got")}`;
    return forAll("R", starts, (start) => [...findRow(file, start, 1), write]);
  }
}

function argumentsOf(reads: readonly FixedPlace[]): string[] {
  return runsOf(reads, (run) => run.length < MAX_OPERATIONS).map((run) => run.map(operationOf).join(" "));
}

function nameOf(variable: UsedVariable): string {
  const index = indexOf(variable);
  return index === undefined ? variable.name : `${variable.name}(${index})`;
}

function sizeOf(size: number): string {
  return size === 1 ? "" : `(${size})`;
}

function operationOf({ variable, offset, size, value }: Bare): string {
  const assignment = value === undefined
    ? ""
    : `=${typeof value === "string" ? value : formatValue(value, size)}`;
  return `${nameOf(variable)}:${typeof offset === "string" ? offset : hex(offset)}${
    sizeOf(size)
  }${assignment}`;
}

/** Each written place once, with what it holds after all the writes. */
function finalValues(writes: readonly FixedAccess[]): FixedAccess[] {
  const bytes = new Map<string, number>();
  for (const { variable, offset, size, value } of writes) {
    unsignedBytes(value!, size).forEach((byte, index) =>
      bytes.set(`${variable.key} ${offset + index}`, byte)
    );
  }
  const distinct = new Map(
    writes.map((write) => [`${write.variable.key} ${write.offset} ${write.size}`, write]),
  );
  return [...distinct.values()].map((write) => {
    let value = 0n;
    for (let index = write.size - 1; index >= 0; index--) {
      value = value << 8n | BigInt(bytes.get(`${write.variable.key} ${write.offset + index}`)!);
    }
    return { ...write, value };
  });
}
