import { FwshError, hostError, Status } from "../common/errors.ts";
import { readHostFile, writeHostFile } from "../host/files.ts";
import { NativeFile } from "../host/libc.ts";
import { FileStore } from "./file_store.ts";
import { recordSize } from "./memory_store.ts";
import { openNvramImage } from "./nvram_image.ts";
import { Attribute, type Change, type StoreOptions, type Variable, type VariableStore } from "./store.ts";

/** PcdMaxVariableSize in OVMF's 2 MB and 4 MB builds, whose stores lie either side of `SMALL_STORE`. */
const LARGEST_RECORD = { small: 0x2000, large: 0x8400 };
const SMALL_STORE = 0x10000;

/** The NVRAM image of a VM that is switched off. */
export class OvmfStore extends FileStore implements VariableStore {
  readonly kind = "ovmf";
  readonly isReal = true;
  readonly label: string;
  readonly place: string;
  readonly stateDirectory: string | undefined;
  #storeSize = 0;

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
      const limit = this.#storeSize < SMALL_STORE ? LARGEST_RECORD.small : LARGEST_RECORD.large;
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
    const store = openNvramImage(this.file, readHostFile(this.path));
    this.#storeSize = store.size;
    return store.variables();
  }

  protected save(changes: readonly Change[]): void {
    // While this lock is held, QEMU will not start on the image.
    using image = this.#openNative("write");
    if (image && !image.tryLock()) throw this.#heldByVm();
    const bytes = readHostFile(this.path);
    const store = openNvramImage(this.file, bytes);
    // What shrinks goes first, to make room for what grows.
    const growth = ({ before, after }: Change) =>
      Math.sign((after?.data.length ?? 0) - (before?.data.length ?? 0));
    for (const { id, after } of changes.toSorted((a, b) => growth(a) - growth(b))) {
      if (after) store.write(after);
      else store.remove(id);
    }
    writeHostFile(this.path, bytes);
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
