// A file that was written as a tool's input, and that fwsh is given as a script.
import { FwshError } from "../../backends/common/errors.ts";
import type { Script } from "../syntax/script.ts";
import { type InputJob, readInput } from "./input_file.ts";
import { SETUP_VAR_INPUT } from "./setup_var.ts";
import { UVT_INPUT } from "./uvt.ts";

/** A warning if uvt or setup_var.efi could read the file too, and would leave other values than fwsh does. */
export function doubtAboutTweakFile({ name, lines }: Script): InputJob["orderDoubt"] {
  if (name === undefined || /\.(fwsh|nsh)$/i.test(name)) return undefined;
  for (const syntax of [UVT_INPUT, SETUP_VAR_INPUT]) {
    try {
      return readInput(lines, syntax).orderDoubt;
    } catch (error) {
      if (!(error instanceof FwshError)) throw error;
    }
  }
}
