import { formatValue } from "../../../backends/common/address.ts";
import { hex } from "../../../backends/common/bytes.ts";
import { OLD_SETUP_VAR, oldPlaceText } from "../../tools/setup_var.ts";
import { call, each, findRow, forAll, get, runsOf, set, STOP_IF_FAILED, when } from "../nsh.ts";
import { type Access, type Bare, describeAccess, isFixed } from "../program.ts";
import { indexOf, inHalves, notStored, placesInHalves, vetForOutsideTool } from "./outside_tools.ts";
import { cannot, type FixedPlace, lastByteOf, remarksOf, type Style, type Tool } from "./tool.ts";

const NAME = OLD_SETUP_VAR.title;

/** The widest value that it writes correctly. */
const MAX_BYTES = 7;

/** setup_var.efi 0.2, which takes one value a call, and only in hex. */
export function setupVar02({ file, letter, forces }: Style): Tool {
  const show = (access: Bare) => `${file} ${argumentsOf({ ...access, value: undefined })} >v fwsh_got`;
  /** The value is the last word that it prints. */
  const lastWord = (into: string) => each(letter, `in ${get("got")}`, set(into, `%${letter}`));

  /** A value is stored if the tool would now skip it. It then says `Skipped`, which sorts before `Written`. */
  const writeAgain = (words: string) => [
    `${file} ${words} --write_on_demand >v fwsh_got`,
    ...when(`/s %lasterror% ne 0x0 or "x${get("got")}" ge xWritten`, ...notStored(words)),
  ];

  function readBack(writes: readonly Access[]): string[] {
    const [write] = writes;
    if (writes.length !== 1 || !isFixed(write)) return forAll(letter, writes.map(argumentsOf), writeAgain);
    const wanted = printed(write, write.value!);
    return [show(write), ...when(`/s "x${get("got")}" ne "x${wanted}"`, ...notStored(describeAccess(write)))];
  }

  return {
    file,
    needs: OLD_SETUP_VAR.program!.needs,
    hasRivalOrders: true,
    vet(access, output) {
      vetForOutsideTool(NAME, access, output);
      if (output?.kind === "file") {
        throw cannot(`What ${NAME} prints is no valid input`, access.span, "setup_var");
      }
    },
    probe: (variables) => variables.map(lastByteOf).map(argumentsOf),
    access: (accesses, redirect) =>
      joinNeighbours(accesses.flatMap(inHalves)).flatMap((run) => {
        const converted = run.map(inHex);
        const flag = run[0].value !== undefined && !forces ? " --write_on_demand" : "";
        return [
          ...converted.flatMap(([conversions, access]) => [
            ...remarksOf([access]),
            ...conversions,
            `${file} ${argumentsOf(access)}${flag}${redirect()}`,
            ...STOP_IF_FAILED,
          ]),
          ...run[0].value === undefined ? [] : readBack(converted.map(([, access]) => access)),
        ];
      }),
    read(late, into) {
      const [conversions, access] = inHex(late);
      return [...conversions, show(access), ...STOP_IF_FAILED, ...lastWord(into)];
    },
    readAsText: (access, number) => ({
      lines: [show(access), ...STOP_IF_FAILED],
      wanted: printed(access, number),
    }),
    // Each row is the arguments that write one value back.
    dump: (values, saved, check) =>
      forAll("R", joinedPlaces(values), (words) => [
        `${file} ${words} >v fwsh_got`,
        ...check,
        ...lastWord("value"),
        `echo "${words} ${get("value")}" >> ${saved}`,
      ]),
    restore: (values, saved) =>
      forAll("R", joinedPlaces(values), (words) => [
        ...findRow(saved, `"${words} 0x"`, 1),
        `${file} ${get("got")} --write_on_demand`,
      ]),
  };
}

function argumentsOf({ variable, offset, size, value }: Bare): string {
  const index = indexOf(variable);
  return [
    typeof offset === "string" ? offset : hex(offset),
    ...value === undefined ? [] : [typeof value === "string" ? value : formatValue(value, size)],
    ...size === 1 ? [] : [`-s 0x${size}`],
    `-n ${variable.name}`,
    ...index === undefined ? [] : [`-i ${variable.mayHaveTwins ? `0x${index}` : hex(Number(index), 1)}`],
  ].join(" ");
}

function printed({ variable, offset, size }: FixedPlace, value: bigint): string {
  return `Read value in ${oldPlaceText(variable.name, offset, size)}: ${formatValue(value, size)}`;
}

/** The shell's only way to hex is `%lasterror%` after an `exit /b`. */
function inHex(access: Access): [lines: string[], converted: Access] {
  const lines: string[] = [];
  const convert = <T>(number: T | string, into: string): T | string => {
    if (typeof number !== "string") return number;
    lines.push(call("fwsh_status", number), set(into, "%lasterror%"));
    return get(into);
  };
  return [lines, {
    ...access,
    offset: convert(access.offset, "hex_offset"),
    value: convert(access.value, "hex_value"),
  }];
}

/** Runs of writes that do not overlap, so that their order is free. Those of adjacent bytes become one. */
function joinNeighbours(accesses: readonly Access[]): Access[][] {
  const isWrite = (access: Access) => isFixed(access) && access.value !== undefined;
  const overlap = (a: Access, b: Access) =>
    a.variable.name === b.variable.name && +a.offset < +b.offset + b.size && +b.offset < +a.offset + a.size;
  const isFree = (run: readonly Access[], next: Access) =>
    run.length < 256 && isWrite(run[0]) && isWrite(next) && !run.some((other) => overlap(other, next));
  return runsOf(accesses, isFree).map((run) =>
    [...Map.groupBy(run, ({ variable }) => variable).values()].flatMap((writes) =>
      runsOf(writes.toSorted((a, b) => +a.offset - +b.offset), adjoins).map(joined)
    )
  );
}

function adjoins(
  run: readonly Pick<Bare, "offset" | "size">[],
  next: Pick<Bare, "offset" | "size">,
): boolean {
  const size = run.reduce((sum, { size }) => sum + size, 0);
  return next.offset === +run[0].offset + size && size + next.size <= MAX_BYTES;
}

function joined(writes: readonly Access[]): Access {
  return writes.reduce((whole, next) => ({
    ...whole,
    size: whole.size + next.size,
    value: (whole.value as bigint) | (next.value as bigint) << BigInt(8 * whole.size),
    remarks: [...whole.remarks, ...next.remarks],
  }));
}

/** The arguments of as few reads as cover the places. */
function joinedPlaces(places: readonly FixedPlace[]): string[] {
  return [...Map.groupBy(placesInHalves(places), ({ variable }) => variable).values()]
    .flatMap((own) => runsOf(own.sort((a, b) => a.offset - b.offset), adjoins))
    .map((run) => argumentsOf({ ...run[0], size: run.reduce((sum, { size }) => sum + size, 0) }));
}
