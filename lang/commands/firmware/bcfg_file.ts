import { Status } from "../../../backends/common/errors.ts";
import { fileNode, joinNodes } from "../../../backends/variables/standard/device_path.ts";
import { mountedFilePath } from "../../../backends/variables/standard/partition_table.ts";
import type { Shell } from "../../runtime/shell.ts";
import { cannotOpen, complain } from "../../runtime/shell_messages.ts";

/** The device path of a file on the drives, or the status of the shell's complaint. */
export function devicePathOfFile(shell: Shell, pattern: string): Uint8Array | number {
  const [entry, other] = shell.volumes.glob(pattern);
  if (!entry) return cannotOpen(shell, "bcfg", pattern, Status.InvalidParameter);
  if (other) return complain(shell, `bcfg: The file '${pattern}' matches multiple files.`);
  const { store } = shell.stage;
  const mounted = mountedFilePath(store, shell.volumes.hostPath(entry.path));
  if (!mounted && store.isReal) {
    shell.note(
      `No partition of ${store.label} is known to be behind ${entry.path}, so the entry names only the file, ` +
        "and the firmware must search for it. boot add -disk names a partition.",
      "warning",
    );
  }
  return joinNodes(mounted ?? [fileNode(entry.path.replace(/^[^:]*:/, ""))]);
}
