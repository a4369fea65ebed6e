import { FwshError } from "../common/errors.ts";
import { MemoryStore } from "./memory_store.ts";
import type { Seed, StoreOptions, VariableStore } from "./store.ts";

/** Opens a backend as `--backend` spells it: `sim`, `sim:FILE`, `efivarfs[:DIR]`, `firmware-attributes[:DIR]` or `ovmf:FILE`. */
export async function openStore(
  spec: string,
  seed: Seed,
  options: StoreOptions = {},
): Promise<VariableStore> {
  if (spec === "sim") return new MemoryStore(await seed.variables(), { isDemo: seed.isDemo });
  const [, kind, path] = /^([^:]*)(?::(.*))?$/s.exec(spec)!;
  if (kind === "sim" && path) return (await import("./simulator.ts")).openSimulator(path, seed, options);
  if (kind === "ovmf" && path) return new (await import("./ovmf.ts")).OvmfStore(path, options);
  if (kind === "efivarfs" && path !== "") return (await import("./efivarfs.ts")).openEfivarfs(path, options);
  if (kind === "firmware-attributes" && path !== "") {
    return new (await import("./attributes/attribute_store.ts")).AttributeStore(path, options);
  }

  const kinds = ["firmware-attributes", "sim", "efivarfs", "ovmf"];
  const guess = kinds.includes(kind)
    ? undefined
    : (await import("../common/suggest.ts")).didYouMean(kind, kinds);
  throw new FwshError(
    kinds.includes(kind) ? `The backend ${spec} needs a path` : `Unknown backend: ${spec}`,
    {
      hint: `${
        guess ? guess + " " : ""
      }Give sim, sim:FILE, efivarfs, efivarfs:DIR, firmware-attributes[:DIR] or ovmf:FILE.`,
    },
  );
}
