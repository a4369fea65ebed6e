// fwsh.efi's backup, as efi/backup.c and efi/old_backups.c keep it. A rehearsal is a machine of its own there.
import {
  type Address,
  formatAddress,
  formatVariable,
  parseNumber,
} from "../../../backends/common/address.ts";
import { hex } from "../../../backends/common/bytes.ts";
import { FwshError, Status } from "../../../backends/common/errors.ts";
import { overlaps, sameBits } from "../../../backends/common/field.ts";
import { decodeText, decodeUtf16, encodeUtf16 } from "../../../backends/common/text.ts";
import { decodeDmpstore } from "../../../backends/variables/dmpstore_file.ts";
import {
  keyOf,
  type MachineIdentity,
  type Variable,
  type VariableId,
} from "../../../backends/variables/store.ts";
import type { Volumes } from "../../../backends/volume/volumes.ts";
import { BACKUP_FOLDER } from "../../generated/file_names.ts";
import { readVariableWord } from "../../syntax/operation.ts";
import { FWSH_EFI } from "../../tools/fwsh_efi.ts";
import { damaged, type Row, rowsIn, rowText } from "../../tools/rows.ts";
import { OLD_SETUP_VAR } from "../../tools/setup_var.ts";

const FORMAT = 2;
const NO_UUID = "00000000-0000-0000-0000-000000000000";

interface Run {
  /** The script's name without `.nsh`. Empty for an undo. */
  readonly owner: string;
  /** The folder of a backup of format 1 that was taken in; else empty. */
  readonly folder: string;
  hasFailed?: boolean;
}

/** One value as a run found it. */
export interface OldValue {
  readonly address: Address & VariableId;
  readonly old: bigint;
  readonly written: bigint;
  readonly variableSize: number;
}

/** One whole variable as a run found it. It has no bytes if it was absent. */
export interface OldVariable {
  readonly variable: Variable;
}

export type Saved = OldValue | OldVariable;

const idOf = (saved: Saved): VariableId => "variable" in saved ? saved.variable : saved.address;
const isSameVariable = (a: Saved, b: Saved) => keyOf(idOf(a)) === keyOf(idOf(b));

/** Whether `earlier` decides every bit of `later`. */
function covers(earlier: Saved, later: Saved): boolean {
  return isSameVariable(earlier, later) &&
    ("variable" in earlier || "address" in later && sameBits(earlier.address, later.address));
}

function isOwner({ owner, folder }: Run, name: string): boolean {
  return owner.toLowerCase() === (folder ? name.replace(/[^\w-]/g, "_").slice(0, 40) : name).toLowerCase();
}

export class EfiBackup {
  readonly #volumes: Volumes;
  readonly #home: string;
  readonly #path: string;
  readonly #runs: Run[] = [];
  readonly #records: { run: Run; saved: Saved }[] = [];
  #text: string;
  #savedText = "";

  /** Reads the file in the folder `home`, if it is there. */
  constructor(volumes: Volumes, home: string, { board = "", biosVersion = "" }: MachineIdentity) {
    this.#volumes = volumes;
    this.#home = home;
    const first = rowText([
      BACKUP_FOLDER,
      FORMAT,
      board.trim(),
      biosVersion.trim(),
      "Rehearsal",
      "",
      "",
      NO_UUID,
    ]);
    this.#path = `${home}\\${BACKUP_FOLDER}\\machine-${first.trimEnd().slice(-8)}.txt`;
    // A row without its line end was cut off before any of its writes was made.
    if (volumes.stat(this.#path)) {
      this.#savedText = decodeUtf16(volumes.read(this.#path)).replace(/[^\n]*$/, "");
    }
    this.#text = this.#savedText || `\uFEFF${first}`;
    rowsIn(this.#text, this.#path).slice(1).forEach((row, index) => {
      if (!this.#take(row)) throw damaged(this.#path, index + 2);
    });
  }

  #take([kind, name = "", ...fields]: readonly string[]): boolean {
    if (kind === "run") return !!this.#runs.push({ owner: name, folder: fields[0] ?? "" });
    const run = this.#runs.at(-1), [first, second, third] = fields.map((field) => parseNumber(field));
    if (run && kind === "failed") return run.hasFailed = true;
    const place = kind === "value" ? FWSH_EFI.read([name]).requests.at(0)?.address : undefined;
    const { guid, ...variable } = place ?? readVariableWord(name);
    if (!run || !guid || first === undefined) return false;
    if (place && second !== undefined) {
      const saved = { address: { ...place, guid }, old: first, written: second, variableSize: Number(third) };
      return !!this.#records.push({ run, saved });
    }
    if (kind !== "whole" || !/^([\da-f]{2})*$/i.test(fields[1] ?? "?")) return false;
    const content = { attributes: Number(first), data: Uint8Array.fromHex(fields[1]) };
    return !!this.#records.push({ run, saved: { variable: { name: variable.name, guid, ...content } } });
  }

  #add(row: Row): void {
    this.#text += rowText(row);
    this.#take(row.map(String));
  }

  #addSaved(saved: Saved): void {
    if ("variable" in saved) {
      const { attributes, data } = saved.variable;
      return this.#add(["whole", formatVariable(saved.variable), attributes, data.toHex().toUpperCase()]);
    }
    const { address, old, written, variableSize } = saved;
    this.#add([
      "value",
      formatAddress(address),
      ...[old, written, variableSize].map((number) => hex(number, 1)),
    ]);
  }

  /** Adds what a run of `owner` found, unless that tells nothing new. True if it added any. */
  add(found: readonly Saved[], owner: string, isNewRun: boolean): boolean {
    const last = this.#runs.at(-1), count = this.#records.length;
    let run = !isNewRun && last && !last.folder && isOwner(last, owner) ? last : undefined;
    for (const saved of found) {
      if (this.#isKnown(saved, owner, run)) continue;
      if (!run) this.#add(["run", owner, ""]);
      run = this.#runs.at(-1);
      this.#addSaved(saved);
    }
    return this.#records.length > count;
  }

  #isKnown(next: Saved, owner: string, thisRun: Run | undefined): boolean {
    if ("variable" in next) {
      return this.#records.some(({ run, saved }) => isOwner(run, owner) && covers(saved, next));
    }
    const { run, saved } =
      this.#records.findLast(({ run, saved }) =>
        !run.hasFailed && !run.folder && "address" in saved && overlaps(saved.address, next.address) &&
        isSameVariable(saved, next)
      ) ?? {};
    return !!saved && "address" in saved && covers(saved, next) && isOwner(run!, owner) &&
      saved.written === next.written && (next.old === next.written || run === thisRun);
  }

  noteFailure(): void {
    if (this.#runs.length > 0) this.#add(["failed"]);
  }

  save(): void {
    if (this.#text === this.#savedText || this.#runs.length === 0) return;
    const folder = `${this.#home}\\${BACKUP_FOLDER}`;
    if (!this.#volumes.stat(folder)) this.#volumes.makeFolder(folder);
    this.#volumes.write(this.#path, encodeUtf16(this.#savedText = this.#text));
  }

  /** What the script `name` first found, or without a name what any did. Written in this order, the oldest wins. */
  toPutBack(name: string | undefined): Saved[] {
    const chosen: Saved[] = [];
    for (const { run, saved } of this.#records) {
      const counts = name === undefined ? run.owner !== "" : isOwner(run, name);
      if (counts && !chosen.some((earlier) => covers(earlier, saved))) chosen.push(saved);
    }
    return chosen.reverse();
  }

  /** Takes in the backups that rehearsals of format 1 scripts left. `variableAt` finds the variable of a row. */
  takeInOldBackups(variableAt: (address: Address) => Variable): void {
    const volumes = this.#volumes;
    const marks = volumes.glob(`${this.#home}\\${BACKUP_FOLDER}\\*-????????\\*\\machine.txt`)
      .sort((a, b) => +a.modified - +b.modified);
    for (const { path } of marks) {
      const [, script, number] = /([^\\]+)\\([^\\]+)\\[^\\]+$/.exec(path)!;
      const folder = `${BACKUP_FOLDER}\\${script}\\${number}`;
      const isOurs = /^\uFEFF?Rehearsal: 1\s*$/.test(decodeText(volumes.read(path)));
      if (!isOurs || !/-\w{8}$/.test(script) || this.#runs.some((run) => run.folder === folder)) continue;
      this.#add(["run", script.slice(0, -9), folder]);
      try {
        this.#takeIn(`${this.#home}\\${folder}`, variableAt);
      } catch (error) {
        if (!(error instanceof FwshError)) throw error;
        throw new FwshError(`Cannot use the older backup ${folder}: ${error.message}`, {
          status: Status.VolumeCorrupted,
          hint: "Move that folder away to go on without it.",
        });
      }
    }
  }

  #takeIn(folder: string, variableAt: (address: Address) => Variable): void {
    const volumes = this.#volumes, names = new Set<string>();
    const values = volumes.stat(`${folder}\\values.txt`)
      ? decodeText(volumes.read(`${folder}\\values.txt`))
      : "";
    for (
      const row of values.replaceAll("\uFEFF", "").split("\n").map((line) => line.replace(/#.*/s, "").trim())
    ) {
      const { requests } = row.startsWith("0x") ? OLD_SETUP_VAR.read(row.split(" ")) : FWSH_EFI.read([row]);
      for (const { address, value } of requests) {
        if (value === undefined) throw new FwshError(`${row} holds no value`);
        const { name, guid, data } = variableAt(address);
        names.add(name);
        const place = { ...address, guid, index: undefined };
        this.#addSaved({ address: place, old: value, written: value, variableSize: data.length });
      }
    }
    for (const { path, size } of volumes.glob(`${folder}\\*.bin`)) {
      const variables = size === 0 || /\.absent\.bin$/i.test(path)
        ? []
        : decodeDmpstore(volumes.read(path), path);
      for (const variable of variables) if (!names.has(variable.name)) this.#addSaved({ variable });
    }
  }
}
