import { FwshError, Status } from "../backends/common/errors.ts";
import { environmentValue } from "../backends/host/directories.ts";

/** sysexits.h's EX_SOFTWARE, which no EFI status shares. */
const INTERNAL_ERROR = 70;

/** Whatever was thrown, as an error that a user can act on. */
export function explain(error: unknown): FwshError {
  if (error instanceof FwshError) return error;
  const message = error instanceof Error ? error.message : String(error);
  // A refused import is a TypeError, so the class does not tell.
  if (/^Requires \w+ access/.test(message)) {
    return new FwshError(message, {
      status: Status.AccessDenied,
      hint: "docs/install.md lists the permissions for each use.",
    });
  }
  if (environmentValue("FWSH_DEBUG")) throw error;
  return new FwshError(`Internal error: ${message}`, {
    status: INTERNAL_ERROR,
    hint: "This is a bug in fwsh. Please report it; FWSH_DEBUG=1 shows where it happened.",
  });
}
