import { FwshError, hostError, Status } from "../common/errors.ts";
import { readHostFile, writeHostFile } from "../host/files.ts";
import { NativeFile } from "../host/libc.ts";
import { isOpenForWriting } from "../host/open_files.ts";
import { FileStore } from "./file_store.ts";
import { recordSize } from "./memory_store.ts";
import { LARGEST_RECORD, largestRecordOf, openNvramImage } from "./nvram_image.ts";
import { isQcow2, readQcow2, writeQcow2 } from "./qcow2.ts";
import { Attribute, type Change, type StoreOptions, type Variable, type VariableStore } from "./store.ts";
import { isVmJson, VmJson } from "./vm_json.ts";

/** The variables of a VM that is switched off: a raw or qcow2 NVRAM image, or a JSON store. */
export class OvmfStore extends FileStore implements VariableStore {
  readonly kind = "ovmf";
  readonly isReal = true;
  readonly label: string;
  readonly place: string;
  readonly stateDirectory: string | undefined;
  #largestRecord = LARGEST_RECORD;
  #isJson = false;

  constructor(file: string, { stateDirectory }: StoreOptions = {}) {
    super(file);
    this.label = `ovmf:${file}`;
    this.place = `ovmf:${this.path}`;
    this.stateDirectory = stateDirectory;
    // Reading is harmless, so it goes ahead without the permission that this check takes.
    if (Deno.permissions.querySync({ name: "ffi" }).state === "granted") {
      using image = this.#openNative("read");
      // QEMU takes read locks. A write lock is another fwsh's, and gone in a moment.
      if (image?.foreignLock() === "read") throw this.#heldByVm();
    }
    this.list();
    this.#refuseOpenJson();
  }

  vet(changes: readonly Change[]): void {
    for (const { before, after } of changes) {
      if (!after) continue;
      const needed = Attribute.NonVolatile | Attribute.BootService;
      if (after.attributes !== before?.attributes && (after.attributes & needed) !== needed) {
        throw new FwshError(
          `Cannot write ${after.name}: an image holds only non-volatile boot service variables`,
          {
            hint: "Give it those attributes: -nv -bs.",
          },
        );
      }
      if (this.#isJson && !before && /[^ -~]/.test(after.name)) {
        throw new FwshError(
          `Cannot create ${after.name}: QEMU garbles a name in a JSON store unless it is ASCII`,
          {
            hint: "Choose a name of ASCII characters.",
          },
        );
      }
      const limit = this.#largestRecord;
      if (after.data.length > (before?.data.length ?? 0) && recordSize(after) > limit) {
        throw new FwshError(
          `Cannot write ${after.name}: its record takes ${
            recordSize(after)
          } bytes, and the firmware's limit is ${limit}`,
          { hint: "Make it smaller." },
        );
      }
    }
  }

  writeTogether(changes: readonly Change[]): void {
    this.replace(changes);
  }

  protected load(): Variable[] {
    const bytes = readHostFile(this.path);
    this.#isJson = bytes.length === 0 ? /\.json$/i.test(this.path) : isVmJson(bytes);
    if (this.#isJson) return new VmJson(this.file, bytes).variables();
    const disk = this.#diskIn(bytes), store = openNvramImage(this.file, disk);
    this.#largestRecord = largestRecordOf(disk);
    return store.variables();
  }

  protected save(changes: readonly Change[]): void {
    // While this lock is held, QEMU will not start on the image.
    using image = this.#openNative("write");
    if (image && !image.tryLock()) throw this.#heldByVm();
    const bytes = readHostFile(this.path);
    this.#refuseOpenJson();
    if (this.#isJson) return writeHostFile(this.path, new VmJson(this.file, bytes).encode(changes));
    const disk = this.#diskIn(bytes), store = openNvramImage(this.file, disk);
    // What shrinks goes first, to make room for what grows.
    const growth = ({ before, after }: Change) =>
      Math.sign((after?.data.length ?? 0) - (before?.data.length ?? 0));
    for (const { id, after } of changes.toSorted((a, b) => growth(a) - growth(b))) {
      if (after) store.write(after);
      else store.remove(id);
    }
    writeHostFile(this.path, isQcow2(bytes) ? writeQcow2(this.path, bytes, disk) : disk);
  }

  #diskIn(bytes: Uint8Array): Uint8Array {
    return isQcow2(bytes) ? readQcow2(this.path, bytes) : bytes;
  }

  /** QEMU takes no lock on a JSON store, but keeps it open. */
  #refuseOpenJson(): void {
    if (this.#isJson && isOpenForWriting(this.path)) throw this.#heldByVm();
  }

  /** QEMU locks its images only on Linux. */
  #openNative(access: "read" | "write"): NativeFile | undefined {
    try {
      return Deno.build.os === "linux" ? new NativeFile(this.path, access) : undefined;
    } catch (error) {
      throw hostError(access, this.file, error);
    }
  }

  #heldByVm(): FwshError {
    return new FwshError(`Cannot use ${this.file}: a running VM holds it`, {
      status: Status.AlreadyStarted,
      hint:
        `The VM would not see a change, and would undo it. Shut it down first, or only look: --backend sim:${this.file}`,
    });
  }
}
