import { MAX_DUMP_BYTES } from "../../backends/acpi/limits.ts";
import { readAll, writeHostFile } from "../../backends/host/files.ts";
import { DESCRIPTION, FLAGS } from "../../lang/commands/acpi/definition.ts";
import type { Subcommand } from "./subcommand.ts";

const subcommand: Subcommand = {
  ...DESCRIPTION,
  options: FLAGS,
  async run(invocation) {
    const [{ acpiview }, { hostFiles }] = await Promise.all([
      import("../../lang/commands/acpi/acpiview.ts"),
      import("../../backends/acpi/load.ts"),
    ]);
    return acpiview({
      paths: invocation.operands,
      has: (flag) => invocation.has(flag),
      values: (flag) => invocation.values(flag),
      backend: (invocation.value("backend") ?? "sim").split(":")[0],
      files: {
        list: hostFiles.list,
        isFolder: (path) => path !== "-" && hostFiles.isFolder(path),
        read: (path) =>
          path === "-" ? readAll(Deno.stdin, "standard input", MAX_DUMP_BYTES) : hostFiles.read(path),
      },
      only: invocation.has("json") ? "data" : "text",
      write: invocation.has("check") ? undefined : writeHostFile,
      emit: (event) => invocation.report(event),
      note: (message) => invocation.report({ kind: "note", severity: "note", message }),
    });
  },
};

export default subcommand;
