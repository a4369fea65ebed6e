// The way back. Each run keeps whole variables in a scratch folder, for a failure halfway. The first run on a
// machine also keeps them for good, with the old value of each place that is written, for the undo script.
import { isPlainName } from "../../../backends/common/address.ts";
import { hex } from "../../../backends/common/bytes.ts";
import { crc32 } from "../../../backends/common/crc32.ts";
import { Status } from "../../../backends/common/errors.ts";
import { encodeUtf16 } from "../../../backends/common/text.ts";
import { BACKUP_FOLDER, backupNamesOf, undoNameOf } from "../../generated/file_names.ts";
import {
  beside,
  CLEAR_STATUS,
  each,
  findRow,
  forAll,
  get,
  say,
  scratch,
  set,
  STOP_IF_FAILED,
  when,
} from "../nsh.ts";
import type { UsedVariable } from "../program.ts";
import type { FixedPlace, Tool } from "../targets/tool.ts";
import { giveUp, selectorOf, setStatus, titleOf } from "./shell_words.ts";
import { MACHINE_FILE } from "./smbios.ts";

/** More than a FAT folder can hold, so the search for a free number always ends at one. */
const MAX_MACHINES = 99999;

const VALUES = "values.txt";

/** In a backup: the undo script of the version that made it, and the mark that its place in the order is known. */
export const OWN_UNDO = "undo.nsh", LISTED = "listed.txt";

export const HAS_BACKUP = `exist ${fileIn("backup", "machine.txt")}`;

type Folder = "now" | "backup";

/** One variable that is saved whole, or in a loop each of several. */
interface Saved {
  readonly selector: string;
  /** Its files' name, without an ending. */
  readonly stem: string;
  readonly title: string;
  readonly variable?: UsedVariable;
}

function fileIn(folder: Folder, name: string): string {
  return `"${get(folder)}\\${name}"`;
}

/** A file in the folder `%fwsh_backup%`. */
export function inBackup(name: string): string {
  return fileIn("backup", name);
}

function savedAlone(variable: UsedVariable): Saved {
  const stem = variable.isDynamic ? variable.name : variable.key;
  return { selector: selectorOf(variable), stem, title: titleOf(variable), variable };
}

function needsOwnLines({ name, index, isDynamic, isReshaped }: UsedVariable): boolean {
  return isDynamic || isReshaped || index !== undefined || !isPlainName(name);
}

/** The lines that save and put back what one script writes. */
export class Backup {
  readonly #written: readonly UsedVariable[];
  readonly #tool: Tool | undefined;
  /** The places that the undo script puts back one by one, so that later changes to other settings stay. */
  readonly #values: FixedPlace[];
  /** The variables that share a loop. */
  readonly #listed: readonly UsedVariable[];

  readonly #script: string;
  readonly #checksum: string;

  constructor(written: readonly UsedVariable[], tool: Tool | undefined, script: string) {
    this.#script = script;
    this.#written = written;
    this.#tool = tool;
    this.#values = written.flatMap((variable) =>
      [...tool && variable.places?.values() || []].map((place) => ({ variable, ...place }))
    );
    const alike = written.filter((variable) => !needsOwnLines(variable));
    this.#listed = alike.length > 1 ? alike : [];
    // A script that writes other places, or with another tool, needs another backup even under the same name.
    const covered = [this.#written.map(selectorOf), this.#dump([])];
    this.#checksum = hex(crc32(encodeUtf16(JSON.stringify(covered))), 8).slice(2);
  }

  /** The line by which a script knows its own undo script. It must stand before that one's first empty line. */
  get label(): string {
    return `:fwsh_undo_${this.#checksum}`;
  }

  /** The file that lists the backups of every version of the script, oldest first. */
  get versions(): string {
    return beside(`${BACKUP_FOLDER}\\${backupNamesOf(this.#script).now}.versions`);
  }

  /** A pattern for the folders in which the first release kept the backups of this script. */
  get firstFolders(): string {
    const { now, atFirst } = backupNamesOf(this.#script);
    return beside(`${BACKUP_FOLDER}\\${atFirst}-${now === atFirst ? "????????" : this.#checksum}\\[1-9]*`);
  }

  /** Sets `%fwsh_backup%` to this machine's folder, or else to the first one that is free. */
  find(): string[] {
    return [
      ...each(
        "M",
        `run (1 ${MAX_MACHINES})`,
        set("folder", `${BACKUP_FOLDER}\\${backupNamesOf(this.#script).now}-${this.#checksum}\\%M`),
        set("backup", beside(get("folder"))),
        `comp ${MACHINE_FILE} ${fileIn("backup", "machine.txt")} > NUL`,
        ...when(`%lasterror% == 0 or not ${HAS_BACKUP}`, "goto fwsh_found"),
      ),
      ":fwsh_found",
    ];
  }

  /** Saves the old values for this run, and for good if this machine has no backup yet. */
  save(): string[] {
    const known = this.#written.filter(({ isDynamic }) => !isDynamic);
    const check = when("%lasterror% ne 0", setStatus("%lasterror%"));
    const saveWhole = ({ selector, stem, variable }: Saved) => [
      `dmpstore ${selector} -s ${scratch(`${stem}.bin`)} > NUL`,
      ...variable?.isReshaped
        ? when(
          `%lasterror% == ${hex(Status.NotFound, 1)}`,
          `echo absent > ${scratch(`${stem}.absent.bin`)}`,
          CLEAR_STATUS,
        )
        : [],
      ...check,
    ];
    const keep = (...files: string[]) => `cp -q ${files.join(" ")} "${get("backup")}" > NUL`;
    const files = [scratch("*.bin"), ...this.#values.length > 0 ? [scratch(VALUES)] : []];
    return [
      setStatus(0),
      ...this.#forEach(known, "now", saveWhole),
      ...this.#dump(check),
      ...when(
        `${get("status")} == 0 and not ${HAS_BACKUP}`,
        `mkdir "${get("backup")}" > NUL`,
        ...this.#enlist(),
        // The backup counts only once machine.txt is in it, so that goes last.
        keep(scratch(LISTED), ...known.length > 0 ? files : []),
        ...when("%lasterror% == 0", keep(MACHINE_FILE)),
        setStatus("%lasterror%"),
      ),
      ...when(`${get("status")} ne 0`, ...giveUp("Cannot save the old values beside this script.")),
    ];
  }

  /** After a failure: every variable as this run found it. `onLoss` runs for each that stays changed. */
  putBack(onLoss: string): string[] {
    return this.#forEach(this.#written, "now", (saved) => loadWhole(saved, "now", onLoss));
  }

  /** `onChange` runs for each variable that this run changed. */
  findChanges(onChange: string): string[] {
    return this.#forEach(this.#written, "now", (saved) => [
      ...compare(saved, "now"),
      ...when("%lasterror% ne 0", onChange),
    ]);
  }

  /** For the undo script. `onLoss` runs if something stays changed. */
  restore(onLoss: string): string[] {
    const whole = this.#written.filter((used) => !this.#values.some(({ variable }) => variable === used));
    return [
      ...this.#forEach(whole, "backup", (saved) => loadWhole(saved, "backup", onLoss)),
      ...this.#values.length === 0 ? [] : [
        ...this.#tool!.restore!(this.#values, fileIn("backup", VALUES)),
        ...this.#dump([]),
        `comp ${fileIn("backup", VALUES)} ${scratch(VALUES)} > NUL`,
        ...when("%lasterror% ne 0", say("Could not put back every value."), onLoss),
      ],
    ];
  }

  /** Gives a new backup its place among those of the script's versions, and the means to put it back. */
  #enlist(): string[] {
    const undo = beside(undoNameOf(this.#script));
    return [
      `echo ${get("folder")} >> ${this.versions}`,
      `echo ${get("folder")} > ${scratch(LISTED)}`,
      ...when(
        `exist ${undo}`,
        ...findRow(undo, this.label),
        ...when(`/s "x${get("got")}" == x${this.label}`, `cp -q ${undo} ${inBackup(OWN_UNDO)} > NUL`),
      ),
    ];
  }

  #dump(check: readonly string[]): string[] {
    return this.#tool?.dump?.(this.#values, scratch(VALUES), check) ?? [];
  }

  /** Those named late come first: one may have been saved after a write by another name. */
  #forEach(variables: readonly UsedVariable[], folder: Folder, lines: (saved: Saved) => string[]): string[] {
    const { late = [], listed = [], alone = [] } = Object.groupBy(
      variables,
      (variable) => variable.isDynamic ? "late" : this.#listed.includes(variable) ? "listed" : "alone",
    );
    return [
      ...late.flatMap((variable) =>
        each(
          "P",
          `in ${fileIn(folder, "*.name")}`,
          ...when(
            'exist "%P"',
            'parse "%P" Variable 2 -s 0 >v fwsh_variable',
            ...lines(savedAlone(variable)),
          ),
        )
      ),
      ...forAll(
        "P",
        listed.map(selectorOf),
        (selector) => lines({ selector, stem: selector, title: selector }),
      ),
      ...alone.map(savedAlone).flatMap(lines),
    ];
  }
}

/** Saves a variable whose name is known only now, in the middle of the source. */
export function saveLate(variable: UsedVariable): string[] {
  const { selector, stem } = savedAlone(variable);
  const save = (folder: Folder, copy: string) =>
    when(
      `not exist ${fileIn(folder, `${stem}.bin`)}`,
      `${copy} ${fileIn(folder, `${stem}.bin`)} > NUL`,
      ...STOP_IF_FAILED,
      `echo Variable,^"${stem}^" > ${fileIn(folder, `${stem}.name`)}`,
    );
  return [...save("now", `dmpstore ${selector} -s`), ...save("backup", `cp -q ${scratch(`${stem}.bin`)}`)];
}

/** Loads every variable in `%fwsh_backup%`, where nothing else is known of that backup. */
export function loadEvery(onLoss: string): string[] {
  const load = loadOrComplain('dmpstore -all -l "%F"', [say("Could not put back every variable."), onLoss]);
  return each("F", `in ${inBackup("*.bin")}`, ...when('exist "%F"', ...load));
}

/** Goes by the shell's complaint, where no comparison can tell. */
function loadOrComplain(load: string, loss: readonly string[]): string[] {
  return [
    set("got", "none"),
    `${load} | parse "dmpstore: Failed" 1 -s 0 -i 1 >v fwsh_got`,
    ...when(`/s ${get("got")} ne none`, ...loss),
  ];
}

/** Leaves a non-zero `%lasterror%` if the variable is not as it was saved. */
function compare({ selector, stem }: Saved, folder: Folder): string[] {
  return [
    `dmpstore ${selector} -s ${scratch("check")} > NUL`,
    `comp ${fileIn(folder, `${stem}.bin`)} ${scratch("check")} > NUL`,
  ];
}

/** `dmpstore -l` reports success even when the firmware refuses, so only a comparison tells. */
function loadWhole(saved: Saved, folder: Folder, onLoss: string): string[] {
  const { selector, stem, title, variable } = saved;
  const load = `dmpstore -all -l ${fileIn(folder, `${stem}.bin`)}`;
  const loss = [say(`Could not put back ${title}.`), onLoss];
  // A write changes the order in which variables of one name are saved, so here the complaint must do.
  if (variable?.index !== undefined) return loadOrComplain(load, loss);
  return [
    ...variable?.isReshaped && variable.guid
      ? when(`exist ${fileIn(folder, `${stem}.absent.bin`)}`, `setvar ${selector} = > NUL`)
      : [],
    `${load} > NUL`,
    ...compare(saved, folder),
    ...when("%lasterror% ne 0", ...loss),
  ];
}
