// Reads SMBIOS with the shell's own commands. `parse` stops at an empty line, and `smbiosview` prints some. But
// `type -a` shows the zero bytes of UTF-16 as dots, which leaves no line empty: `.B.i.o.s.V.e.r.s.i.o.n.:. .1..`
import { Status } from "../../../backends/common/errors.ts";
import type { MachineIdentity } from "../../../backends/variables/store.ts";
import { each, findRow, get, literal, scratch, set, tame, when } from "../nsh.ts";
import { giveUp, IS_ON_FIRMWARE, setStatus } from "./shell_words.ts";

const SMBIOS_TYPE = { bios: 0, system: 1, board: 2 };

/** Says which machine this is, so that a backup is only ever restored where it was made. */
export const MACHINE_FILE: string = scratch("machine.txt");

const TABLES = scratch("smbios.txt");

/** A test that holds after `identifyMachine` unless the BIOS version could not be read. */
export const HAS_VERSION = `${get("versioned")} == 1`;

/** What `smbiosview` calls the BIOS version, before and since August 2024. */
const VERSION = "BiosVersion", NEW_VERSION = "BIOS Version";

/** Writes {@link MACHINE_FILE}, and stops on another board or BIOS version than `identity` names. */
export function identifyMachine({ board, biosVersion }: MachineIdentity): string[] {
  const raw = scratch("read.txt");
  return [
    "# Tell this machine from others, and from a rehearsal",
    `echo "Rehearsal: ${get("rehearsal")}" > ${MACHINE_FILE}`,
    set("versioned", 1),
    // fwsh itself has no SMBIOS.
    ...when(
      `/s ${IS_ON_FIRMWARE}`,
      `smbiosview -t ${SMBIOS_TYPE.system} > ${raw}`,
      `smbiosview -t ${SMBIOS_TYPE.board} >> ${raw}`,
      `smbiosview -t ${SMBIOS_TYPE.bios} >> ${raw}`,
      `type -a ${raw} > ${TABLES}`,
      ...readVersion(),
      note("SerialNumber"),
      `${note("00000000:", " -i 2")} # The UUID`,
      ...board || biosVersion ? [setStatus(Status.IncompatibleVersion)] : [],
      ...biosVersion
        ? [
          ...when(
            `not ${HAS_VERSION}`,
            ...giveUp(
              `This script is for the BIOS version ${tame(biosVersion)}, and this machine's cannot be read.`,
            ),
          ),
          ...expect(VERSION, biosVersion, "BIOS version"),
        ]
        : [],
      // The first product name is the system's.
      ...board
        ? [...findRow(TABLES, dotted("ProductName"), 2), ...expect("ProductName", board, "board")]
        : [],
    ),
  ];
}

function note(field: string, only = ""): string {
  return `parse ${TABLES} ${dotted(field)} 1 -s 0${only} >> ${MACHINE_FILE}`;
}

/** Notes the version's row and leaves it in `%fwsh_got%`, always as older shells print it: a backup serves in both. */
function readVersion(): string[] {
  const got = get("got");
  const lastWordOfLabel = dotted(`${NEW_VERSION}: `).split(" ")[1];
  const blankRows = ["", " ", "<null string>"].map((value) => `"${dotted(`${VERSION}: ${value}`)}"`);
  return [
    note(VERSION),
    ...findRow(TABLES, dotted(VERSION), 1),
    ...when(
      `/s "x${got}" == xnone`,
      ...findRow(TABLES, `"${dotted(NEW_VERSION)}"`, 1),
      set("row", "none"),
      ...each(
        "W",
        `in ${got}`,
        set("row", `"${get("row")} %W"`),
        ...when(`/s "x%W" == x${lastWordOfLabel}`, set("row", `${dotted(`${VERSION}:`)}.`)),
      ),
      ...when(`/s "x${got}" ne xnone`, set("got", `"${get("row")}"`), `echo "${got}" >> ${MACHINE_FILE}`),
    ),
    // A row ends in a dot and its carriage return, which sorts before a space.
    ...each(
      "W",
      `in ${blankRows.join(" ")}`,
      ...when(`/s "x${got}" gt "x%W." and "x${got}" lt "x%W. "`, set("versioned", 0)),
      ...when(`/s "x${got}" == "x%W.." or "x${got}" == xnone`, set("versioned", 0)),
    ),
  ];
}

function dotted(text: string): string {
  return text.replace(/./gs, (character) => `.${/[ -~]/.test(character) ? character : "."}`);
}

/** Tests the row in `%fwsh_got%`. The value may be followed by spaces that pad it, and by the row's carriage return, which sorts before them. */
function expect(field: string, value: string, what: string): string[] {
  const row = (ending: string) => literal(`x${dotted(`${field}: ${value.trim()}`)}${ending}`);
  const got = `"x${get("got")}"`;
  return when(
    `/s ${got} ne ${row("..")}`,
    ...when(
      `/s ${got} le ${row(".")} or ${got} gt ${row(". . .~")}`,
      ...giveUp(`This script is for the ${what} ${tame(value)}, and this machine has another.`),
    ),
  );
}
