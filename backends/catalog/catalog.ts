import { formatName } from "../common/address.ts";
import type { Variable } from "../variables/store.ts";
import type { MenuLink, Setting, StringTable, VarStore } from "./model.ts";
import { PromptIndex } from "./references.ts";
import { otherNameInForms } from "./variable_names.ts";

/** What a catalog is made of. `catalogOf` merges readers' parts into this. */
export interface CatalogContents {
  /** One for each place. Their stores are among `stores`. */
  settings?: readonly Setting[];
  /** One for each name and GUID. */
  stores?: readonly VarStore[];
  /** The files' base names. */
  sources?: readonly string[];
  /** What the user should know about the files. */
  notes?: string[];
  /** The values that a firmware image holds. */
  variables?: Variable[];
  /** The items that open menus, if access levels were read. */
  menuLinks?: readonly MenuLink[];
  /** An image's string tables. */
  texts?: readonly StringTable[];
  /** True for the demo machine. */
  isDemo?: boolean;
}

/** The settings of one BIOS, by name and by address. Each index is built when it is first used. */
export class Catalog {
  /** In the order of the menus. */
  readonly settings: readonly Setting[];
  /** The variables that the forms declare. */
  readonly stores: readonly VarStore[];
  /** The base names of the files that it was read from. */
  readonly sources: readonly string[];
  /** True if its offsets are the demo machine's, which are invented. */
  readonly isDemo: boolean;
  /** What was lost in reading, and whether values are current or defaults. */
  readonly notes: string[];
  /** The values that a firmware image holds. */
  readonly variables?: Variable[];
  /** The items that open menus; present only for an AMI image, whose access levels are known. */
  readonly menuLinks?: readonly MenuLink[];
  /** An image's string tables, which also hold texts that no form uses. */
  readonly texts: readonly StringTable[];
  #hasTextValues?: boolean;
  #storesByName?: Map<string | null, VarStore[]>;
  #settingsByStore?: Map<VarStore | null, Setting[]>;
  #owners = new Map<VarStore, Setting[][]>();
  #prompts?: PromptIndex;
  #attributes?: Map<string, Setting>;

  /** Makes a catalog; with no argument, an empty one. */
  constructor(contents: CatalogContents = {}) {
    this.settings = contents.settings ?? [];
    this.stores = contents.stores ?? [];
    this.sources = contents.sources ?? [];
    this.isDemo = contents.isDemo ?? false;
    this.notes = contents.notes ?? [];
    this.variables = contents.variables;
    this.menuLinks = contents.menuLinks;
    this.texts = contents.texts ?? [];
  }

  /** Whether it has no settings. */
  get isEmpty(): boolean {
    return this.settings.length === 0;
  }

  /** Whether its settings are firmware attributes or AMISCE's tokens, which no address reaches. */
  get hasTextValues(): boolean {
    return this.#hasTextValues ??= this.stores.length === 0 && this.settings.some(({ text }) => text);
  }

  /** The stores of exactly this name; several if their GUIDs differ. */
  storesNamed(name: string): VarStore[] {
    this.#storesByName ??= Map.groupBy(this.stores, (varStore) => varStore.name);
    return this.#storesByName.get(name) ?? [];
  }

  /**
   * The stores that could describe a variable, the surest first. One without a GUID describes any of its name.
   * Insyde's `SystemConfig` describes the `Setup` that has its GUID.
   */
  storesFor({ name, guid }: { name: string; guid?: string }): VarStore[] {
    const named = this.storesNamed(name);
    if (!guid && named.length > 0) return named;
    const own = named.filter((varStore) => varStore.guid === guid);
    const other = otherNameInForms(name);
    const renamed = (other ? this.storesNamed(other) : [])
      .filter((varStore) => varStore.guid && (!guid || varStore.guid === guid));
    return own.length + renamed.length > 0
      ? [...own, ...renamed]
      : named.filter((varStore) => !varStore.guid);
  }

  /** The store that describes a variable. */
  storeOf(id: { name: string; guid: string }): VarStore | undefined {
    return this.storesFor(id)[0];
  }

  /** The settings of one store, in the order of the menus. */
  settingsIn(varStore: VarStore): readonly Setting[] {
    this.#settingsByStore ??= Map.groupBy(this.settings, (setting) => setting.store);
    return this.#settingsByStore.get(varStore) ?? [];
  }

  /** The settings that own any of these bytes, lowest first. */
  overlapping(varStore: VarStore, offset: number, size: number): Setting[] {
    const owners = this.#ownersIn(varStore);
    const found: Setting[] = [];
    for (let byte = offset; byte < Math.min(offset + size, owners.length); byte++) {
      for (const setting of owners[byte] ?? []) {
        if (byte === offset || setting.offset === byte) found.push(setting);
      }
    }
    return found;
  }

  /** The firmware attribute that its driver calls so, in any case. That name comes before every prompt. */
  attribute(name: string): Setting | undefined {
    if (!this.hasTextValues) return undefined;
    this.#attributes ??= new Map(
      [(name: string) => name.toLowerCase(), String].flatMap((keyOf) =>
        this.settings.filter(({ text }) => text).map((setting) => [keyOf(setting.text!.id.name), setting])
      ),
    );
    return this.#attributes.get(name) ?? this.#attributes.get(name.toLowerCase());
  }

  /** The setting that `CfgLock`, `CFG Lock` or `Memory/tREFI` means. Throws if none or several match. */
  resolve(reference: string): Setting {
    return this.attribute(reference) ?? (this.#prompts ??= new PromptIndex(this)).resolve(reference);
  }

  /** Every setting that a reference could mean. */
  matching(reference: string): Setting[] {
    const attribute = this.attribute(reference);
    return attribute ? [attribute] : (this.#prompts ??= new PromptIndex(this)).matching(reference);
  }

  /** `after P-core Voltage Offset` or `2 of 4`, for a setting whose own menu repeats its prompt. */
  distinctionOf(setting: Setting): string | undefined {
    return (this.#prompts ??= new PromptIndex(this)).distinctionOf(setting);
  }

  /** Builds the indexes of names now, so that no key press has to wait for them. */
  prepareNames(): void {
    (this.#prompts ??= new PromptIndex(this)).prepare();
  }

  /** Whether a reference holds a `*`, and so means all the settings that match. */
  isPattern(reference: string): boolean {
    return reference.includes("*") && (this.#prompts ??= new PromptIndex(this)).isPattern(reference);
  }

  /** The shortest unambiguous `$CfgLock` or `$"Memory/tREFI"`; undefined for a setting without a prompt. */
  referenceTo(setting: Setting): string | undefined {
    if (setting.text) return formatName(setting.text.id.name);
    return (this.#prompts ??= new PromptIndex(this)).referenceTo(setting);
  }

  #ownersIn(varStore: VarStore): Setting[][] {
    let owners = this.#owners.get(varStore);
    if (owners) return owners;
    this.#owners.set(varStore, owners = []);
    for (const setting of this.settingsIn(varStore)) {
      const { offset, size } = setting;
      if (offset === null) continue;
      for (let byte = offset; byte < offset + size; byte++) (owners[byte] ??= []).push(setting);
    }
    return owners;
  }
}
