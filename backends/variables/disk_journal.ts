// A folder a backend. Commit 7 is `0007.dmp`, the backup, and `0007.STATE.json`, the entry.
// Firmware attributes are no variables, so their backup is a script, `0007.fwsh`.
// The state is in the name because a rename still works on a full disk.
import { fromHexPairs } from "../common/bytes.ts";
import { crc32 } from "../common/crc32.ts";
import { errorCode, FwshError, hostError, Status } from "../common/errors.ts";
import { stateDirectory } from "../host/directories.ts";
import {
  baseNameOf,
  folderOf,
  pathIn,
  readHostFile,
  statIfPresent,
  syncFolder,
  writeHostFile,
} from "../host/files.ts";
import { attributeBackup, attributeChangeJson, readAttributeChange } from "./attributes/attribute_json.ts";
import { linkValues, ownedRanges } from "./change.ts";
import { encodeBackup } from "./dmpstore_file.ts";
import { type CommitRecord, type CommitState, isForeign, type Journal } from "./journal.ts";
import { type BitRange, type Change, isAttribute, type VariableStore } from "./store.ts";
import { contentJson, JsonReader } from "./stored_json.ts";

const FORMAT = "fwsh-commit";
/** An entry that has firmware attributes among its changes. */
const WITH_ATTRIBUTES = "fwsh-attribute-commit";
const VERSION = 1;
const ENTRY_NAME = /^(\d{4,9})\.(pending|done|undone|partial)\.json$/;

export class DiskJournal implements Journal {
  readonly folder: string | undefined;
  #store: VariableStore;
  #states: Map<number, CommitState> | undefined;

  constructor(store: VariableStore) {
    const state = store.stateDirectory ?? stateDirectory();
    this.#store = store;
    this.folder = state && pathIn(state, `backups/${folderName(store)}`);
  }

  numbers(): number[] {
    return [...this.#scan().keys()].sort((a, b) => a - b);
  }

  read(number: number): CommitRecord | undefined {
    const state = (this.#states ?? this.#scan()).get(number);
    if (!state) return undefined;
    const path = this.#path(number, `${state}.json`);
    const entry = decodeEntry(path, readHostFile(path));
    return { number, state, backup: this.#backups(number, entry.changes).keys().next().value, ...entry };
  }

  pending(onDamage?: (error: Error) => void): CommitRecord[] {
    const attempt = <T>(read: () => T[]): T[] => {
      try {
        return read();
      } catch (error) {
        if (!(error instanceof FwshError)) throw error;
        onDamage?.(error);
        return [];
      }
    };
    return attempt(() => this.numbers())
      .filter((number) => this.#states!.get(number) === "pending")
      .flatMap((number) => attempt(() => [this.read(number)!]))
      .filter((record) => !isForeign(this.#store, record));
  }

  add(changes: readonly Change[], description: readonly string[], state: CommitState): CommitRecord {
    const { identity, machineId } = this.#store;
    let record: CommitRecord = {
      number: 0,
      state,
      time: new Date().toISOString(),
      machineId,
      identity,
      description,
      changes,
    };
    try {
      if (!this.folder) throw new FwshError("there is no home folder, or no --allow-env to find it");
      makePrivateFolder(this.folder);
      const number = (this.numbers().at(-1) ?? 0) + 1;
      const backups = this.#backups(number, changes);
      record = { ...record, number, backup: backups.keys().next().value };
      for (const [path, content] of backups) writeOwnedFile(path, content());
      writeOwnedFile(this.#path(number, `${state}.json`), encodeEntry(this.#store, record));
    } catch (error) {
      if (record.number > 0) this.close(record, "discarded");
      if (state !== "pending") return record;
      const { message } = hostError("create", this.folder ?? "", error);
      throw new FwshError(
        `Nothing was written, since the backup could not be saved: ${message.replace(/^C/, "c")}`,
        {
          status: Status.Aborted,
          hint:
            "Free some space, or set XDG_STATE_HOME to a folder that can be written and that outlasts a reboot.",
          cause: error,
        },
      );
    }
    return record;
  }

  close({ number, state: old, changes }: CommitRecord, state: CommitState | "discarded"): void {
    const entry = this.#path(number, `${old}.json`);
    this.#states = undefined;
    try {
      if (state !== "discarded") Deno.renameSync(entry, this.#path(number, `${state}.json`));
      else {for (const path of [entry, ...this.#backups(number, changes).keys()]) {
          if (statIfPresent(path)) Deno.removeSync(path);
        }}
      syncFolder(this.folder!);
    } catch {
      // The next start compares the variables with the entry, and finds how the commit ended.
    }
  }

  /** Drops a simulator's history, when a new simulator takes its file's name. */
  clear(): void {
    try {
      if (this.folder && !this.#store.isReal) Deno.removeSync(this.folder, { recursive: true });
    } catch {
      // There was none, or it is out of reach.
    }
  }

  #scan(): Map<number, CommitState> {
    const states = new Map<number, CommitState>();
    try {
      for (const { name } of this.folder ? Deno.readDirSync(this.folder) : []) {
        const match = ENTRY_NAME.exec(name);
        if (match) states.set(Number(match[1]), match[2] as CommitState);
      }
    } catch (error) {
      if (!["ENOENT", "ENOTDIR"].includes(errorCode(error) ?? "")) {
        throw hostError("read", this.folder!, error);
      }
    }
    return this.#states = states;
  }

  #path(number: number, ending: string): string {
    return pathIn(this.folder!, `${String(number).padStart(4, "0")}.${ending}`);
  }

  /** By path. Only a real store has any. */
  #backups(number: number, changes: readonly Change[]): Map<string, () => Uint8Array | string> {
    const { variables, settings } = Object.groupBy(
      changes,
      ({ id }) => isAttribute(id) ? "settings" : "variables",
    );
    const backups = new Map<string, () => Uint8Array | string>();
    if (!this.#store.isReal) return backups;
    if (settings) backups.set(this.#path(number, "fwsh"), () => attributeBackup(settings));
    if (variables) backups.set(this.#path(number, "dmp"), () => encodeBackup(variables));
    return backups;
  }
}

/** The backend's kind for the machine itself; otherwise a name that a person can recognise, and a hash of the place. */
function folderName({ kind, label, place = label }: VariableStore): string {
  if (place === kind) return place;
  const hash = crc32(new TextEncoder().encode(place)).toString(16).padStart(8, "0");
  return `${kind}-${baseNameOf(place).slice(-40)}-${hash}`.replace(/[^\w.-]/g, "_");
}

/** Private, since variables may hold password hashes. Each new level is synced, or a power cut could lose it. */
function makePrivateFolder(path: string): void {
  if (statIfPresent(path)?.isDirectory) return;
  const parent = folderOf(path).replace(/(?<=[^:])[\\/]+$/, "");
  if (parent !== path) makePrivateFolder(parent);
  Deno.mkdirSync(path, { recursive: true, mode: 0o700 });
  adoptOwner(path);
  syncFolder(parent);
}

function writeOwnedFile(path: string, content: Uint8Array | string): void {
  writeHostFile(path, content);
  adoptOwner(path);
}

/** `sudo -E` keeps the user's home. What root makes there must stay the user's to read and to delete. */
function adoptOwner(path: string): void {
  const { uid, gid } = Deno.statSync(folderOf(path));
  try {
    if (uid && Deno.statSync(path).uid === 0) Deno.chownSync(path, uid, gid);
  } catch {
    // A file system without owners. The backup is no less safe.
  }
}

function encodeEntry(store: VariableStore, record: CommitRecord): string {
  const { time, machineId, identity, description } = record;
  const changes = record.changes.map((change) =>
    isAttribute(change.id) ? attributeChangeJson(change) : ({
      name: change.id.name,
      guid: change.id.guid,
      before: change.before ? contentJson(change.before) : null,
      after: change.after ? contentJson(change.after) : null,
      ranges: ownedRanges(change).map((range) => ({ ...range, mask: range.mask.toHex() })),
    })
  );
  const backend = store.place ?? store.label;
  const entry = {
    format: record.changes.some(({ id }) => isAttribute(id)) ? WITH_ATTRIBUTES : FORMAT,
    version: VERSION,
    time,
    backend,
    machineId,
    identity,
    description,
    changes,
  };
  return JSON.stringify(entry, null, 2) + "\n";
}

function decodeEntry(path: string, bytes: Uint8Array): Omit<CommitRecord, "number" | "state"> {
  const json = new JsonReader(path, bytes, [FORMAT, WITH_ATTRIBUTES], VERSION);
  const range = (value: unknown, field: string, length: number): BitRange => {
    const fields = json.object(value, field);
    const offset = json.integer(fields.offset, `${field}.offset`);
    const size = json.integer(fields.size, `${field}.size`, 1);
    if (offset + size > length) json.fail(field, "inside the variable");
    if (fields.mask === undefined) return { offset, size };
    const mask = fromHexPairs(json.text(fields.mask, `${field}.mask`));
    return mask?.length === size
      ? { offset, size, mask }
      : json.fail(`${field}.mask`, `${size} bytes in hex`);
  };
  let hasOnlyBytes = false;
  const change = (value: unknown, field: string): Change => {
    const fields = json.object(value, field);
    if (fields.attribute !== undefined) return readAttributeChange(json, fields, field);
    const id = json.id(fields, field);
    const side = (name: string) =>
      fields[name] === null ? undefined : json.variable(id, fields[name], `${field}.${name}`);
    const [before, after] = [side("before"), side("after")];
    const length = after?.data.length ?? 0;
    const ranges = json.list(fields.ranges, `${field}.ranges`, (each, at) => range(each, at, length));
    hasOnlyBytes ||= ranges.some(({ mask }) => !mask);
    return { id, before, after, values: linkValues(ranges) };
  };
  return {
    time: json.text(json.root.time, "time"),
    machineId: json.optionalText(json.root.machineId, "machineId"),
    identity: json.identity(),
    description: json.list(json.root.description, "description", (line, field) => json.text(line, field)),
    changes: json.list(json.root.changes, "changes", change),
    hasOnlyBytes,
  };
}
