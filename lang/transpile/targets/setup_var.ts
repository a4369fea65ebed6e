import { SETUP_VAR, SETUP_VAR_DIALECT } from "../../tools/setup_var.ts";
import { OperationTool } from "./outside_tools.ts";
import type { Style, Tool } from "./tool.ts";

/** setup_var.efi 0.3. Early builds cannot read standard input, and take `--reboot=auto` for `--reboot`. */
export function setupVar(style: Style): Tool {
  return new OperationTool(
    SETUP_VAR,
    SETUP_VAR_DIALECT,
    style,
    (command, _name, check) => [`${command} >v fwsh_got`, ...check],
  );
}
