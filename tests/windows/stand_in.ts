// The machine behind stand_in.c.
import { guidBytes } from "../../backends/common/guid.ts";
import { encodeUtf16 } from "../../backends/common/text.ts";

const HEADER = 12, SLOTS = 256, DATA = 128, SLOT = DATA + 8192;

/**
 * Writes a machine in a scratch folder, and returns the environment that makes fwsh use it. A variable's `refusal` is
 * the status that a write to it gets. A table has a `provider`, a `signature` and `data`.
 */
export function standInMachine(folder, contents, { isElevated = true, isUefi = true } = {}) {
  const bytes = new Uint8Array(HEADER + SLOTS * SLOT), view = new DataView(bytes.buffer);
  const ascii = (text) => new TextEncoder().encode(text);
  view.setUint32(0, +isElevated, true);
  view.setUint32(4, +isUefi, true);
  contents.forEach(
    ({ name = "", guid, attributes = 0, refusal = 0, provider, signature = "", data }, index) => {
      const at = HEADER + index * SLOT;
      [data.length, 0, 0, attributes, refusal, 2 * name.length]
        .forEach((value, field) => view.setUint32(at + 4 * field, value, true));
      if (provider) bytes.set([...ascii(provider).reverse(), ...ascii(signature)], at + 4);
      else bytes.set([...guidBytes(guid), ...encodeUtf16(name)], at + 24);
      bytes.set(data, at + DATA);
    },
  );
  folder.write("machine.bin", bytes);
  return {
    env: { FWSH_STAND_IN_MACHINE: folder.at("machine.bin") },
    /** How often SetVariable was called. */
    writes: () => new DataView(folder.bytes("machine.bin").buffer).getUint32(8, true),
    /** What is stored in the slot that the contents' `index` began in. */
    dataAt(index) {
      const slot = folder.bytes("machine.bin").slice(HEADER + index * SLOT);
      return [...slot.subarray(DATA, DATA + new DataView(slot.buffer).getUint32(0, true))];
    },
  };
}
