import { BINARIES } from "../../efi/binaries.ts";
import type { Architecture } from "./efi_program.ts";

/** The program that docs/fwsh-efi.md describes. */
export function fwshEfi(architecture: Architecture = "x64"): Uint8Array {
  return Uint8Array.fromBase64(BINARIES[`fwsh-${architecture}`]);
}

/** The same program, built to take setup_var.efi 0.3's flags and to answer as that does. */
export function setupVarStandIn(architecture: Architecture = "x64"): Uint8Array {
  return Uint8Array.fromBase64(BINARIES[`stand-in-${architecture}`]);
}
