import assert from "node:assert/strict";
import { catalogOf } from "../../backends/catalog/merge.ts";
import { contentsOf } from "../../backends/image/contents.ts";
import { descendants } from "../../backends/image/node.ts";
import { partsOf } from "../../backends/image/read_catalog.ts";
import { unpackImage } from "../../backends/image/unpack.ts";

/** The catalog of an image, without the cache. */
export const catalogIn = async (image, options = {}) =>
  catalogOf(await partsOf("bios.bin", await contentsOf("bios.bin", image, options)));
export const nodesIn = async (image) => descendants(await unpackImage("bios.bin", image));
export const damageIn = async (image) => (await nodesIn(image)).flatMap(({ damage }) => damage ?? []);

export const described = ({ prompt, store, offset, options }) =>
  `${store.name}:${offset} ${prompt} [${options.map(({ label }) => label)}]`;

/** Checks for the one setting of the built BIOS. */
export async function assertHasCfgLock(image) {
  const catalog = await catalogIn(image);
  assert.deepEqual(catalog.settings.map(described), ["Setup:16 CFG Lock [Disabled,Enabled]"]);
  return catalog;
}
