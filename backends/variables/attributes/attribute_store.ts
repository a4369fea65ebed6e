// `--backend firmware-attributes`: the settings that Dell's, Lenovo's and HP's drivers offer by name.
import { errorCode, FwshError, hostError, Status } from "../../common/errors.ts";
import { count, oneLine } from "../../common/text.ts";
import { baseNameOf, statIfPresent } from "../../host/files.ts";
import { whileLocked } from "../../host/lock.ts";
import { openEfivarfs } from "../efivarfs.ts";
import {
  attributeId,
  attributeText,
  type Change,
  isAttribute,
  type MachineIdentity,
  type StoreOptions,
  textAsAttribute,
  type Variable,
  type VariableId,
  type VariableStore,
} from "../store.ts";
import { type FirmwareAttribute, inWritableOrder, refuseReadOnly } from "./attribute.ts";
import { type AttributeWrite, Driver } from "./driver.ts";
import { readAttribute, valueInFile } from "./read_attribute.ts";
import { foldersIn, isSysfs, readLine } from "./sysfs_files.ts";

const CLASS_FOLDER = "/sys/class/firmware-attributes";
/** Real machines have a few hundred. */
const MAX_SETTINGS = 4096;

/** The settings under a folder of drivers, and the machine's UEFI variables if the folder is part of a `/sys`. */
export class AttributeStore implements VariableStore {
  readonly kind = "firmware-attributes";
  readonly isReal = true;
  readonly runtimeOnly = true;
  readonly label: string;
  readonly place: string;
  readonly stateDirectory: string | undefined;
  readonly identity: MachineIdentity | undefined;
  readonly machineId: string | undefined;
  readonly firmwareAttributes: readonly FirmwareAttribute[];
  readonly #folder: string;
  readonly #drivers: readonly Driver[];
  readonly #settings = new Map<string, { attribute: FirmwareAttribute; driver: Driver; path: string }>();
  readonly #variables: VariableStore | undefined;
  readonly #askPassword: StoreOptions["biosPassword"];
  /** Held from `prepare` until the commit ends. */
  #password: string | undefined;

  constructor(folder: string | undefined, options: StoreOptions = {}) {
    this.#folder = realFolder(folder);
    this.label = folder === undefined ? this.kind : `${this.kind}:${folder}`;
    this.place = this.#folder === CLASS_FOLDER ? this.kind : `${this.kind}:${this.#folder}`;
    this.stateDirectory = options.stateDirectory;
    this.#askPassword = options.biosPassword;
    this.#drivers = driversIn(this.#folder);
    for (const driver of this.#drivers) this.#readDriver(driver);
    if (this.#settings.size === 0) throw noSettings(folder);
    this.firmwareAttributes = Array.from(this.#settings.values(), ({ attribute }) => attribute);

    const efivars = this.#folder.replace(/class([\\/])firmware-attributes$/, "firmware$1efi$1efivars");
    const hasVariables = efivars !== this.#folder && statIfPresent(efivars) && !isSysfs(efivars);
    this.#variables = hasVariables ? openEfivarfs(efivars, options) : undefined;
    this.identity = this.#variables?.identity;
    this.machineId = this.#variables?.machineId;
  }

  get isHost(): boolean | undefined {
    return this.#variables?.isHost;
  }

  get isRebootPending(): boolean {
    return this.#drivers.some((driver) => driver.isRebootPending);
  }

  list(): VariableId[] {
    return [...Array.from(this.#settings.keys(), attributeId), ...this.#variables?.list() ?? []];
  }

  read(id: VariableId): Variable | undefined {
    if (!isAttribute(id)) return this.#variables?.read(id);
    const value = this.#valueOf(id.name);
    return value === undefined ? undefined : textAsAttribute(id.name, value);
  }

  write(variable: Variable): void {
    this.writeTogether([{ id: variable, before: this.read(variable), after: variable }]);
  }

  remove(id: VariableId): void {
    this.writeTogether([{ id, before: this.read(id), after: undefined }]);
  }

  vet(changes: readonly Change[]): void {
    const variables = changes.filter(({ id }) => !isAttribute(id));
    if (variables.length > 0) this.#variablesFor(variables[0].id).vet?.(variables);
    for (const [driver, writes] of this.#writesOf(changes)) driver.vet(writes.length);
    const wanted = new Map(changes.map(({ id, after }) => [id.name, after && attributeText(after)]));
    const stored = (name: string) => this.#valueOf(name);
    for (const { id } of changes.filter(({ id }) => isAttribute(id))) {
      refuseReadOnly(
        this.#settings.get(id.name)!.attribute,
        stored,
        (name) => wanted.get(name) ?? stored(name),
      );
    }
  }

  async prepare(changes: readonly Change[]): Promise<void> {
    this.vet(changes);
    if (![...this.#writesOf(changes).keys()].some((driver) => driver.needsPassword)) return;
    const password = await this.#askPassword?.();
    if (!password || /[\n\0]/.test(password)) {
      throw new FwshError(
        "Nothing was written: this BIOS has an administrator password, and none was given",
        {
          status: Status.SecurityViolation,
          hint: "Type it at a terminal, or put it on the first line of a file and give --password-file FILE.",
        },
      );
    }
    this.#password = password;
  }

  exclusively<T>(work: () => T): T {
    const variables = this.#variables;
    try {
      return whileLocked(
        this.#folder,
        `${this.#folder}/fwsh.lock`,
        () => variables?.exclusively ? variables.exclusively(work) : work(),
      );
    } finally {
      this.#password = undefined;
    }
  }

  writeTogether(changes: readonly Change[]): void {
    // The settings go first, since a wrong password is the likeliest failure.
    for (const [driver, writes] of this.#writesOf(changes)) {
      driver.write(inWritableOrder(writes, (name) => this.#valueOf(name)), this.#password);
    }
    for (const { id, after } of changes.filter(({ id }) => !isAttribute(id))) {
      if (after) this.#variablesFor(id).write(after);
      else this.#variablesFor(id).remove(id);
    }
  }

  #readDriver(driver: Driver): void {
    const parent = `${driver.folder}/attributes`, names = foldersIn(parent);
    if (this.#settings.size + names.length > MAX_SETTINGS) {
      throw new FwshError(
        `Cannot read ${parent}: it has more than the limit of ${count(MAX_SETTINGS, "setting")}`,
        {
          status: Status.BadBufferSize,
          hint: "Check that it is the right folder.",
        },
      );
    }
    for (const own of names) {
      const name = this.#settings.has(own) ? `${driver.name}.${own}` : own;
      const attribute = readAttribute(`${parent}/${own}`, driver.name, name);
      if (attribute) this.#settings.set(name, { attribute, driver, path: `${parent}/${own}/current_value` });
    }
  }

  #valueOf(name: string): string | undefined {
    const setting = this.#settings.get(name);
    try {
      const text = setting && readLine(setting.path);
      return text === undefined ? undefined : valueInFile(setting!.attribute, text);
    } catch (error) {
      if (!(error instanceof FwshError) || errorCode(error.cause) !== "EACCES") throw error;
      throw new FwshError(`Cannot read ${oneLine(name)}: only root may read this vendor's settings`, {
        status: Status.AccessDenied,
        hint: "Run fwsh with sudo.",
      });
    }
  }

  #writesOf(changes: readonly Change[]): Map<Driver, (AttributeWrite & { driver: Driver })[]> {
    const writes = changes.filter(({ id }) => isAttribute(id)).map(({ id, before, after }) => {
      const setting = this.#settings.get(id.name);
      if (setting && before && after) {
        return { ...setting, old: attributeText(before), value: attributeText(after) };
      }
      throw new FwshError(
        `Cannot add or remove the setting ${oneLine(id.name)}: the BIOS decides which there are`,
        {
          status: Status.Unsupported,
        },
      );
    });
    return Map.groupBy(writes, ({ driver }) => driver);
  }

  #variablesFor({ name }: VariableId): VariableStore {
    if (this.#variables) return this.#variables;
    throw new FwshError(
      `Cannot write ${oneLine(name)}: ${this.label} has named settings, and no UEFI variables`,
      {
        status: Status.Unsupported,
        hint: "find lists the settings. Variables and boot entries take --backend efivarfs.",
      },
    );
  }
}

function realFolder(folder: string | undefined): string {
  if (folder === undefined && (Deno.build.os !== "linux" || !statIfPresent(CLASS_FOLDER))) {
    throw noSettings(folder);
  }
  try {
    return Deno.realPathSync(folder ?? CLASS_FOLDER);
  } catch (error) {
    throw hostError("open", folder ?? CLASS_FOLDER, error);
  }
}

/** One driver's own folder serves too. */
function driversIn(folder: string): Driver[] {
  const children = foldersIn(folder);
  if (children.includes("attributes")) return [new Driver(baseNameOf(folder), folder)];
  return children.map((name) => new Driver(name, `${folder}/${name}`));
}

function noSettings(folder: string | undefined): FwshError {
  return new FwshError(`There are no firmware settings in ${folder ?? CLASS_FOLDER}`, {
    status: Status.NotFound,
    hint: folder === undefined
      ? "They need Linux on a Dell, Lenovo or HP machine, with the driver dell-wmi-sysman, think-lmi or " +
        "hp-bioscfg loaded. Otherwise try --backend efivarfs."
      : `Name a copy of ${CLASS_FOLDER}, which holds DRIVER/attributes/NAME/current_value.`,
  });
}
