// The file of findings that a project knows of, so that its build fails only on new ones.
import { FwshError } from "../common/errors.ts";
import { didYouMean } from "../common/suggest.ts";
import { decodeText, oneLine } from "../common/text.ts";
import { RULES } from "./engine/findings.ts";
import type { AcpiFinding } from "./model.ts";

const MAX_ACCEPTED_BYTES = 16 * 1024 * 1024;
const FORMAT = 1;

export const ACCEPTED_HEADING = `# Accepted ACPI findings, format ${FORMAT}`;

/** `RULE [TABLE [STRUCTURE]][: MESSAGE]` */
const LINE = /^([a-z][\w-]*)(?: ([^\s:]{1,16})(?: ([^:]+?))?)? ?(?:: ?(.+))?$/i;

function keyOf(rule: string, table = "", structure = "", message = ""): string {
  return [rule, table, structure, message].map(oneLine).join("\n").toLowerCase();
}

/** The line that accepts just this finding. It has no offset, so it holds when structures before it grow. */
export function acceptingLine({ rule, table, structure, message }: AcpiFinding): string {
  return `${oneLine([rule, table, structure ?? ""].join(" "))}: ${oneLine(message)}`;
}

/** The lines of one file. What a line leaves out, it does not restrict. */
export class AcceptedFindings {
  readonly #lineOf = new Map<string, number>();
  readonly #used = new Set<string>();

  /** Throws a `FwshError` at a line that is none of a file of accepted findings. */
  constructor(bytes: Uint8Array, file: string) {
    if (bytes.length > MAX_ACCEPTED_BYTES) {
      throw new FwshError(
        `Cannot read ${file}: it is larger than the limit of ${MAX_ACCEPTED_BYTES >> 20} MiB`,
        {
          hint: "Check that it is the right file.",
        },
      );
    }
    decodeText(bytes).split(/\r\n?|\n/).forEach((source, index) => {
      const line = oneLine(source);
      const refuse = (message: string, hint: string) =>
        new FwshError(`${file}:${index + 1}: ${message}`, { hint });
      const format = /^# Accepted ACPI findings, format (\d+)/.exec(line)?.[1];
      if (Number(format) > FORMAT) throw refuse(`this file has format ${format}`, "Use a later fwsh.");
      if (line === "" || line.startsWith("#")) return;
      const [, rule, table, structure, message] = LINE.exec(line) ?? [];
      // A library's validator may have rules of its own, so only a near miss is refused.
      const near = rule && !RULES.some(({ name }) => name === rule.toLowerCase()) &&
        didYouMean(rule, RULES.map(({ name }) => name));
      if (!rule || near) {
        throw refuse(
          "this line names no rule",
          near || "Write RULE [TABLE [STRUCTURE]][: MESSAGE], as acpiview --baseline does.",
        );
      }
      this.#lineOf.set(keyOf(rule, table, structure, message), index + 1);
    });
  }

  accepts({ rule, table, structure, message }: AcpiFinding): boolean {
    const keys = [
      keyOf(rule, table, structure, message),
      keyOf(rule, table, "", message),
      keyOf(rule, table, structure),
      keyOf(rule, table),
      keyOf(rule),
    ].filter((key) => this.#lineOf.has(key));
    for (const key of keys) this.#used.add(key);
    return keys.length > 0;
  }

  /** The numbers of the lines that have accepted nothing so far. */
  unusedLines(): number[] {
    return [...this.#lineOf].filter(([key]) => !this.#used.has(key)).map(([, line]) => line);
  }
}
