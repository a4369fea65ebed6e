import { equalBytes } from "../common/bytes.ts";
import { FwshError, Status } from "../common/errors.ts";
import { hostShellWord, readHostFile, statIfPresent, writeHostFile } from "../host/files.ts";
import { DiskJournal } from "./disk_journal.ts";
import { FileStore } from "./file_store.ts";
import { FaultInjector, MemoryStore } from "./memory_store.ts";
import { decodeSnapshot, encodeSnapshot, type Snapshot } from "./snapshot.ts";
import { readSource } from "./sources.ts";
import {
  type Change,
  keyOf,
  type MachineCopy,
  type MachineIdentity,
  type Seed,
  type StoreOptions,
  type Variable,
  type VariableStore,
} from "./store.ts";

/** `sim:FILE`. A missing file is made from the seed at the first commit. */
export async function openSimulator(file: string, seed: Seed, options: StoreOptions): Promise<VariableStore> {
  const source = seed.readCopy ? await seed.readCopy(file) : statIfPresent(file) && readSource(file);
  if (!source) {
    return new FileSimulator(file, { variables: await seed.variables(), isDemo: seed.isDemo }, options);
  }
  return source.form === "snapshot"
    ? new FileSimulator(file, source, options)
    : new ReadOnlyCopy(file, source);
}

class FileSimulator extends FileStore implements VariableStore {
  readonly kind = "sim";
  readonly isReal = false;
  readonly label: string;
  readonly place: string;
  readonly stateDirectory: string | undefined;
  readonly isDemo: boolean;
  readonly runtimeOnly: boolean;
  readonly identity: MachineIdentity | undefined;
  readonly firmwareAttributes: Snapshot["firmwareAttributes"];
  /** Left out when there are faults, which strike one write at a time as a machine's do. */
  readonly writeTogether?: (changes: readonly Change[]) => void;
  #start: Snapshot;
  #faults: FaultInjector;
  #decoded: { bytes: Uint8Array; snapshot: Snapshot } | undefined;

  constructor(file: string, start: Snapshot, { stateDirectory }: StoreOptions) {
    super(file);
    this.label = `sim:${file}`;
    this.place = `sim:${this.path}`;
    this.stateDirectory = stateDirectory;
    this.isDemo = start.isDemo ?? false;
    this.runtimeOnly = start.runtimeOnly ?? false;
    this.identity = start.identity;
    this.firmwareAttributes = start.firmwareAttributes;
    if (!start.faults) this.writeTogether = (changes) => this.replace(changes);
    this.#start = start;
    this.#faults = new FaultInjector(start.faults);
  }

  protected load(): readonly Variable[] {
    return (this.#stored() ?? this.#start).variables;
  }

  protected save(changes: readonly Change[]): void {
    const stored = this.#stored();
    const snapshot = stored ?? this.#start;
    const variables = new Map(snapshot.variables.map((variable) => [keyOf(variable), variable]));
    for (const { id, after } of changes) {
      if (!this.#faults.lets(id, after)) continue;
      if (after) variables.set(keyOf(id), after);
      else variables.delete(keyOf(id));
    }
    writeHostFile(this.path, encodeSnapshot({ ...snapshot, variables: [...variables.values()] }));
    if (!stored) new DiskJournal(this).clear();
  }

  #stored(): Snapshot | undefined {
    if (!statIfPresent(this.path)) return undefined;
    const bytes = readHostFile(this.path);
    // A commit looks at the file several times, and decoding thousands of variables again costs tens of megabytes.
    if (!this.#decoded || !equalBytes(this.#decoded.bytes, bytes)) {
      this.#decoded = { bytes, snapshot: decodeSnapshot(this.file, bytes) };
    }
    return this.#decoded.snapshot;
  }
}

/** Someone's only record of a machine, perhaps. Writes can be staged on it, but never committed. */
class ReadOnlyCopy extends MemoryStore {
  override readonly label: string;
  readonly isReadOnly = true;
  #form: string;

  constructor(file: string, source: MachineCopy & Snapshot) {
    super(source.variables, source);
    this.label = `sim:${file}`;
    this.#form = source.form;
  }

  writeTogether(): never {
    throw new FwshError(
      `Cannot store in ${this.label}: a simulator never overwrites the ${this.#form} that it reads`,
      {
        status: Status.WriteProtected,
        hint: `Make a copy that can be written, and use --backend sim:copy.json:\n` +
          `  fwsh --backend ${hostShellWord(this.label)} -c "snapshot copy.json"`,
      },
    );
  }
}
