import { FwshError, Status } from "../../../backends/common/errors.ts";
import type { Shell } from "../../runtime/shell.ts";

/** A backend of named settings alone would pass for a machine that has no entries and no keys. */
export function refuseWithoutVariables({ stage }: Shell, what: string): void {
  if (!stage.store.firmwareAttributes || stage.list().length > 0) return;
  throw new FwshError(
    `${stage.store.label} has named settings, and no UEFI variables, so it has no ${what}`,
    {
      status: Status.Unsupported,
      hint: "Use --backend host.",
    },
  );
}
