// Linux's efivarfs, where every `write` is one SetVariable of the whole variable, and a careless one deletes it.
import { statfsSync } from "node:fs";
import { errorCode, FwshError, hostError, Status } from "../common/errors.ts";
import { IS_WINDOWS, statIfPresent } from "../host/files.ts";
import { NativeFile } from "../host/libc.ts";
import { whileLocked } from "../host/lock.ts";
import { FolderStore } from "./folder_store.ts";
import { firmwareRefusal, recordSize } from "./memory_store.ts";
import { runningIdentity, runningMachineId } from "./running_machine.ts";
import {
  Attribute,
  type Change,
  keyOf,
  type MachineIdentity,
  type StoreOptions,
  type VariableId,
} from "./store.ts";

const MOUNT_POINT = "/sys/firmware/efi/efivars";
const EFIVARFS_MAGIC = 0xDE5E81E4;
const SYSFS_MAGIC = 0x62656572;

/** The kernel's mapping of EFI statuses (efi_status_to_err), backwards. */
const STATUS_OF_ERRNO: Readonly<Record<string, Parameters<typeof firmwareRefusal>[1]>> = {
  EROFS: Status.WriteProtected,
  EACCES: Status.SecurityViolation,
  ENOSPC: Status.OutOfResources,
  EINVAL: Status.InvalidParameter,
};

/** The machine's own variables, or with `folder` whatever is there: another mount of them, or copied files. */
export function openEfivarfs(folder: string | undefined, options: StoreOptions = {}): FolderStore {
  if (Deno.build.os !== "linux") {
    if (folder !== undefined) return new FolderStore(folder, options);
    throw new FwshError("The efivarfs backend needs Linux", {
      status: Status.Unsupported,
      hint: IS_WINDOWS
        ? "Use --backend host."
        : "Rehearse on a simulator, then `save` a script and run it in the UEFI Shell.",
    });
  }
  const path = folder ?? MOUNT_POINT;
  const isMountPoint = path.replace(/\/+$/, "") === MOUNT_POINT;
  const type = fileSystemType(path, isMountPoint);
  if (type === EFIVARFS_MAGIC) {
    return new KernelStore(path, folder === undefined ? "efivarfs" : `efivarfs:${folder}`, options);
  }
  if (!isMountPoint && type !== SYSFS_MAGIC) return new FolderStore(path, options);
  if (!statIfPresent("/sys/firmware/efi")) {
    throw new FwshError("This system was not booted by UEFI: there is no /sys/firmware/efi", {
      status: Status.Unsupported,
      hint: "Boot Linux in UEFI mode, not legacy (CSM) mode, and run fwsh outside any container. " +
        "Or `save` a script and run it in the UEFI Shell.",
    });
  }
  throw new FwshError(`efivarfs is not mounted on ${path}`, {
    status: Status.NoMedia,
    hint: `Mount it: sudo mount -t efivarfs efivarfs ${MOUNT_POINT}`,
  });
}

function fileSystemType(path: string, mayBeMissing: boolean): number | undefined {
  try {
    return statfsSync(path).type;
  } catch (cause) {
    if (cause instanceof Deno.errors.NotCapable) {
      throw new FwshError(`Deno does not permit fwsh to examine ${path}`, {
        status: Status.AccessDenied,
        hint:
          "Give Deno --allow-all, which it demands for /sys. A plain folder takes --allow-read and --allow-sys=statfs.",
        cause,
      });
    }
    if (mayBeMissing && errorCode(cause) === "ENOENT") return undefined;
    throw hostError("open", path, cause);
  }
}

class KernelStore extends FolderStore {
  override readonly label: string;
  /** Every mount shows the same variables. */
  override readonly place = "efivarfs";
  readonly isHost = true;
  readonly identity: MachineIdentity = runningIdentity();
  readonly machineId: string | undefined = runningMachineId();

  constructor(folder: string, label: string, options: StoreOptions) {
    super(folder, options);
    this.label = label;
  }

  override vet(changes: readonly Change[]): void {
    super.vet(changes);
    const needed = Attribute.NonVolatile | Attribute.BootService | Attribute.Runtime;
    for (const { id, before, after } of changes) {
      if (after && !before && (after.attributes & needed) !== needed) {
        throw new FwshError(`Cannot create ${id.name}: Linux creates only non-volatile runtime variables`, {
          hint: "Give it those attributes (-nv -bs -rt), or create it in the UEFI Shell.",
        });
      }
    }
    if (changes.length > 1) this.#refuseWithoutRoom(changes);
  }

  override exclusively<T>(work: () => T): T {
    return whileLocked(this.folder, undefined, work);
  }

  protected override writeFile(id: VariableId, bytes: Uint8Array): void {
    const path = this.pathOf(id);
    if (path === undefined || !statIfPresent(path)) return this.#create(id, bytes);
    using file = this.#whileMutable(id, path, () => Deno.openSync(path, { write: true }));
    setVariable(id, file, bytes);
  }

  protected override removeFile(id: VariableId, path: string): void {
    this.#whileMutable(id, path, () => Deno.removeSync(path));
  }

  /** A store that fills up in mid-commit has no room to put anything back either. One write is safe to try. */
  #refuseWithoutRoom(changes: readonly Change[]): void {
    const { blocks, bavail, bsize } = statfsSync(this.folder);
    const needed = changes.reduce((sum, { after }) => sum + (after ? recordSize(after) : 0), 0);
    // Older kernels, and firmware that does not say, report no blocks.
    if (blocks === 0 || needed <= bavail * bsize) return;
    throw new FwshError(
      `Cannot commit: the variable store is full (the writes take ${needed} bytes, and ${
        bavail * bsize
      } are free)`,
      {
        status: Status.OutOfResources,
        hint: "Reboot, so that the firmware frees the space of old writes, or commit one variable at a time.",
      },
    );
  }

  #create(id: VariableId, bytes: Uint8Array): void {
    const path = `${this.folder}/${keyOf(id)}`;
    using file = this.#explained(
      id,
      () => Deno.openSync(path, { write: true, createNew: true, mode: 0o644 }),
    );
    try {
      // Names are listed only at mount, so the firmware may have made this variable since.
      if (this.read(id)) {
        throw new FwshError(`Cannot create ${id.name}: it exists, though Linux did not list it`, {
          status: Status.MediaChanged,
          hint: "It is listed now. Run the command again.",
        });
      }
      setVariable(id, file, bytes);
    } catch (error) {
      try {
        if (!this.read(id)) this.removeFile(id, path);
      } catch {
        // The name is a boot-only variable's. Its empty file stays until the next mount, and is not listed.
      }
      throw error;
    }
  }

  /** Lifts the immutable flag for one call. A file opened meanwhile stays writable. */
  #whileMutable<T>(id: VariableId, path: string, call: () => T): T {
    return this.#explained(id, () => {
      using file = new NativeFile(path, "read");
      if (!file.isImmutable()) return call();
      file.setImmutable(false);
      try {
        return call();
      } finally {
        if (statIfPresent(path)) file.setImmutable(true);
      }
    });
  }

  /** Explains the kernel's own refusals. The same errno from a `write` would be the firmware's. */
  #explained<T>(id: VariableId, call: () => T): T {
    try {
      return call();
    } catch (cause) {
      const code = errorCode(cause);
      if (code === "EROFS") {
        throw new FwshError(`Cannot write ${id.name}: efivarfs is mounted read-only`, {
          status: Status.NotReady,
          hint: `Remount it: sudo mount -o remount,rw ${this.folder}\n` +
            "If it stays read-only, this firmware takes no writes from an OS: `save` a script for the UEFI Shell.",
          cause,
        });
      }
      if (code === "EPERM" || code === "EACCES") {
        throw new FwshError(`Cannot write ${id.name}: only root may change firmware variables`, {
          status: Status.AccessDenied,
          hint: "Run fwsh with sudo. In a container or a service, root also needs CAP_LINUX_IMMUTABLE.",
          cause,
        });
      }
      if (code !== "EINVAL") throw hostError("write", id.name, cause);
      throw new FwshError(
        `Cannot delete ${id.name}: the firmware refused, most likely because it is locked`,
        {
          status: Status.WriteProtected,
          hint: "Retrying will not help.",
          cause,
        },
      );
    }
  }
}

/** Exactly one `write`. A second, to finish a short one, would be taken for a variable of its own. */
function setVariable(id: VariableId, file: Deno.FsFile, bytes: Uint8Array): void {
  let written: number;
  try {
    written = file.writeSync(bytes);
  } catch (error) {
    throw firmwareRefusal(id, STATUS_OF_ERRNO[errorCode(error) ?? ""] ?? Status.DeviceError, error);
  }
  if (written !== bytes.length) throw firmwareRefusal(id, Status.DeviceError);
}
