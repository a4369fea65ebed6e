// Writing through one vendor's driver: its password, its way of saving, and its errors.
import { errorCode, FwshError, hostError, Status } from "../../common/errors.ts";
import { oneLine } from "../../common/text.ts";
import { statIfPresent } from "../../host/files.ts";
import { type FirmwareAttribute, isLenovo } from "./attribute.ts";
import { foldersIn, isSysfs, readLineIfAllowed, unshare, writeLine } from "./sysfs_files.ts";

/** One setting's change. */
export interface AttributeWrite {
  readonly attribute: FirmwareAttribute;
  /** Its `current_value`. */
  readonly path: string;
  readonly value: string;
  readonly old: string;
}

/** Lenovo's firmware takes this many saves, and then none until somebody has entered its menu. */
const LENOVO_MAX_SAVES = 48;
/** After one bulk save the driver allows no other until a reboot. So few settings may then be saved one by one. */
const MAX_SINGLE_SAVES = 16;

/** The folder of one driver. */
export class Driver {
  readonly name: string;
  readonly folder: string;
  readonly #saveSettings: string;

  constructor(name: string, folder: string) {
    this.name = name;
    this.folder = folder;
    this.#saveSettings = `${folder}/attributes/save_settings`;
  }

  get isRebootPending(): boolean {
    return readLineIfAllowed(`${this.folder}/attributes/pending_reboot`)?.trim() === "1";
  }

  get needsPassword(): boolean {
    return this.#administrator() !== undefined;
  }

  /** Throws if so many writes are sure to fail, or to do harm. */
  vet(writes: number): void {
    const administrator = this.#administrator();
    // Older kernels call every mechanism a password, but give a thumbprint only if there is a certificate.
    const [mechanism, thumbprint] = ["mechanism", "certificate_thumbprint"]
      .map((file) => administrator && readLineIfAllowed(`${administrator}/${file}`)?.trim());
    if (mechanism === "certificate" || thumbprint) {
      throw new FwshError("This BIOS takes only changes that are signed with its owner's certificate", {
        status: Status.Unsupported,
        hint: "fwsh cannot sign them. Use the vendor's tool with your signing server.",
      });
    }
    if (!isLenovo({ driver: this.name }) || writes <= LENOVO_MAX_SAVES || statIfPresent(this.#saveSettings)) {
      return;
    }
    throw new FwshError(
      `Cannot change ${writes} settings at once: Lenovo's firmware takes ${LENOVO_MAX_SAVES} saves, ` +
        "and this kernel saves each setting by itself",
      {
        status: Status.OutOfResources,
        hint: "Use a kernel whose driver has save_settings, or change fewer settings and reboot in between.",
      },
    );
  }

  /** Makes the writes in their order. The password is cleared again, whatever happens. */
  write(writes: readonly AttributeWrite[], password: string | undefined): void {
    const administrator = this.#administrator();
    const passwordFile = administrator && `${administrator}/current_password`;
    const isCopy = !isSysfs(this.folder);
    const send = (what: string, path: string, text: string) => {
      // HP's driver forgets the password at every write.
      if (passwordFile && password !== undefined) givePassword(passwordFile, password);
      try {
        if (isCopy) unshare(this.folder, path);
        writeLine(path, text);
      } catch (error) {
        throw refusal(what, error, passwordFile !== undefined && this.name === "hp-bioscfg");
      }
    };
    const mode = readLineIfAllowed(this.#saveSettings)?.trim();
    const oneByOne = () => writes.forEach(({ attribute, path, value }) => send(attribute.name, path, value));
    try {
      if (mode === undefined || mode === "single" && writes.length === 1) return oneByOne();
      try {
        this.#writeInBulk(writes, mode, send);
      } catch (error) {
        const isSpent = error instanceof FwshError && errorCode(error.cause) === "EPERM";
        if (!isSpent || mode !== "single" || writes.length > MAX_SINGLE_SAVES) throw error;
        oneByOne();
      }
    } finally {
      if (passwordFile && password !== undefined) givePassword(passwordFile, "");
    }
  }

  /** One save for them all, and the mode as it was found, since other tools count on it. */
  #writeInBulk(
    writes: readonly AttributeWrite[],
    mode: string,
    send: (what: string, path: string, text: string) => void,
  ): void {
    const tell = (word: string) => send(`"${word}" to save_settings`, this.#saveSettings, word);
    const made: AttributeWrite[] = [];
    if (mode === "single") tell("bulk");
    try {
      for (const write of writes) {
        send(write.attribute.name, write.path, write.value);
        made.unshift(write);
      }
      tell("save");
    } catch (error) {
      try {
        // Unsaved values would go out with the next save, whoever makes it.
        for (const { attribute, path, old } of made) send(attribute.name, path, old);
      } catch {
        // The commit reads each setting, and says how it was left.
      }
      throw error;
    } finally {
      if (mode === "single") tell("single");
    }
  }

  /** The folder of the password that guards the settings, if one is set. */
  #administrator(): string | undefined {
    const parent = `${this.folder}/authentication`;
    return foldersIn(parent).map((name) => `${parent}/${name}`).find((folder) =>
      readLineIfAllowed(`${folder}/is_enabled`)?.trim() === "1" &&
      (readLineIfAllowed(`${folder}/role`)?.trim() === "bios-admin" || folder.endsWith("/Admin"))
    );
  }
}

function givePassword(file: string, password: string): void {
  try {
    writeLine(file, password);
  } catch (error) {
    if (!["EINVAL", "E2BIG"].includes(errorCode(error) ?? "")) {
      throw refusal("the BIOS password", error, false);
    }
    throw new FwshError("The driver refused the BIOS password, which is too short or too long", {
      status: Status.SecurityViolation,
      hint: "Check the password.",
    });
  }
}

function refusal(what: string, cause: unknown, mayBePassword: boolean): FwshError {
  const code = errorCode(cause) ?? "";
  const fail = (reason: string, status: number, hint: string) =>
    new FwshError(`Cannot write ${oneLine(what)}: ${reason}`, { status, hint, cause });
  const checkPassword =
    "Check the BIOS password before you try again: firmware locks up after a few wrong ones.";
  if (code === "EACCES" && Deno.build.os === "linux" && Deno.uid() !== 0) {
    return fail("only root may change firmware settings", Status.AccessDenied, "Run fwsh with sudo.");
  }
  if (code === "EACCES") return fail("the firmware denied access", Status.SecurityViolation, checkPassword);
  if (code === "EPERM") {
    return fail("the firmware takes no change now", Status.WriteProtected, "Reboot, and try again.");
  }
  if (code === "EINVAL" || code === "ERANGE") {
    // HP answers a wrong password in the same way.
    const hint = mayBePassword ? checkPassword : "info shows what it takes.";
    return fail("the firmware rejected it", Status.InvalidParameter, hint);
  }
  if (code === "EOPNOTSUPP" || code === "ENOTSUP") {
    const hint =
      "Dell's firmware answers so until it has an administrator password. Else use the BIOS's own menu.";
    return fail("the firmware does not support that", Status.Unsupported, hint);
  }
  return hostError("write", oneLine(what), cause);
}
