import { u16 } from "../../catalog/ifr/decode.ts";
import { equalBytes } from "../../common/bytes.ts";
import { descendants, type ImageNode, moduleOf } from "../node.ts";
import { findForms, headerSizeOf, type Package } from "./packages.ts";
import { type Forms, pairForms } from "./pairing.ts";

/** Real images have under 200. */
const MAX_FORM_PACKAGES = 2000;

/** The forms of every module that has any, in the order of the image. Damage is recorded on the tree. */
export function formsByModule(root: ImageNode): Map<ImageNode, Forms[]> {
  const leaves = descendants(root).filter(({ children, body }) => children.length === 0 && body.length > 0);
  const found = new Map<ImageNode, Forms[]>();
  let room = MAX_FORM_PACKAGES;
  for (const [module, own] of Map.groupBy(leaves, moduleOf)) {
    const formsIn = new Map<Uint8Array, Package[]>();
    for (const leaf of own) {
      const { forms, damage } = findForms(leaf.body);
      leaf.damage ??= damage;
      if (forms.length > room) {
        root.damage = `it has more form packages than the limit of ${MAX_FORM_PACKAGES}`;
      }
      formsIn.set(leaf.body, forms.slice(0, room));
      room = Math.max(room - forms.length, 0);
    }
    const paired = [false, true].flatMap((isFramework) => pairForms(formsIn, isFramework));
    if (paired.length > 0) found.set(module, paired);
  }
  return found;
}

export function sizeOfForms(forms: readonly Forms[]): number {
  return forms.reduce((sum, each) => sum + each.package.bytes.length, 0);
}

/** Drops backup copies, and puts the module with the most forms first, since that is the main menu. */
export function distinctModules(modules: ReadonlyMap<ImageNode, Forms[]>): [ImageNode, Forms[]][] {
  const kept = new Map<number, Uint8Array[]>();
  const isNew = ({ package: { bytes } }: Forms) => {
    const sameSize = kept.getOrInsert(bytes.length, []);
    return !sameSize.some((other) => equalBytes(other, bytes)) && sameSize.push(bytes) > 0;
  };
  return Array.from(modules, ([module, forms]): [ImageNode, Forms[]] => [module, forms.filter(isNew)])
    .filter(([, forms]) => forms.length > 0)
    .sort(([, a], [, b]) => sizeOfForms(b) - sizeOfForms(a));
}

export function opcodesOf({ package: forms }: Forms): Uint8Array {
  return forms.bytes.subarray(headerSizeOf(forms));
}

/** Both kinds of form set have their title after their GUID. */
export function formSetTitle(forms: Forms, language?: string): string {
  return forms.strings?.table(language)[u16(opcodesOf(forms), 18)]?.trim() ?? "";
}
