import { FwshError } from "../common/errors.ts";
import { IS_WINDOWS } from "../host/files.ts";
import { MemoryStore } from "./memory_store.ts";
import type { Seed, StoreOptions, VariableStore } from "./store.ts";

/** What `--backend host` stands for here. */
export const HOST_BACKEND: string = IS_WINDOWS ? "windows" : "efivarfs";

/** Opens a backend as `--backend` spells it. */
export async function openStore(
  spec: string,
  seed: Seed,
  options: StoreOptions = {},
): Promise<VariableStore> {
  if (spec === "host") return openStore(HOST_BACKEND, seed, options);
  if (spec === "windows") return new (await import("./windows.ts")).WindowsStore(options);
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
    : (await import("../common/suggest.ts")).didYouMean(kind, [...kinds, "host", "windows"]);
  throw new FwshError(
    kinds.includes(kind) ? `The backend ${spec} needs a path` : `Unknown backend: ${spec}`,
    {
      hint: `${
        guess ? guess + " " : ""
      }Give sim, sim:FILE, host, windows, efivarfs, efivarfs:DIR, firmware-attributes[:DIR] or ovmf:FILE.`,
    },
  );
}
