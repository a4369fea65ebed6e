import type { Catalog } from "../../backends/catalog/catalog.ts";
import { FwshError } from "../../backends/common/errors.ts";
import { oneLine } from "../../backends/common/text.ts";
import type { CommandTable } from "../runtime/command.ts";
import type { Script } from "../syntax/script.ts";
import { examine } from "./check.ts";

const MISFITS = new Set(["unknown-name", "bad-value"]);
const MOST_LISTED = 24;

/** If a script stopped at a name or a label that the catalog lacks, gives the error with its other such lines. */
export async function withOtherMisfits(
  error: FwshError,
  script: Script,
  catalog: Catalog,
  commands: CommandTable,
): Promise<FwshError> {
  if (error.span?.file !== script.name || catalog.settings.length === 0) return error;
  const misfits = (await examine(script, commands, { catalog })).findings.filter(({ rule }) =>
    MISFITS.has(rule)
  );
  const others = misfits.filter(({ span }) => span.line !== error.span!.line);
  if (others.length === 0 || others.length === misfits.length) return error;
  const lines = others.map(({ span, message }) =>
    `  ${oneLine(script.name!)}:${span.line}: ${oneLine(message)}`
  );
  if (lines.length > MOST_LISTED) lines.splice(MOST_LISTED, Infinity, "  fwsh check lists them all.");
  const heading = `${others.length} more ${others.length === 1 ? "does" : "do"} not fit this catalog:`;
  const hint = [error.hint, heading, ...lines].filter(Boolean).join("\n");
  return new FwshError(error.message, { status: error.status, span: error.span, hint });
}
