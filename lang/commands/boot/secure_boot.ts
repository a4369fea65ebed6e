import { FwshError } from "../../../backends/common/errors.ts";
import { count, oneLine } from "../../../backends/common/text.ts";
import { keyFindings } from "../../../backends/variables/standard/key_findings.ts";
import {
  DATABASES,
  type KeyList,
  readKeyList,
  secureBootState,
} from "../../../backends/variables/standard/secure_boot.ts";
import type { Shell } from "../../runtime/shell.ts";
import { refuseWithoutVariables } from "./variables_only.ts";

/** The status of a failed check, as of drift under `--check`. */
const FAILED = 1;
const NAME_WIDTH = "MokListX".length;

export function showKeys(shell: Shell): void {
  const lists = keyListsOf(shell);
  const { enabled, mode } = secureBootState(shell.stage);
  const state = enabled === null ? "on or off (the variables do not say)" : enabled ? "on" : "off";
  const text = `Secure Boot is ${state}${mode ? `, in ${mode} mode` : ""}.`;
  shell.emit({ kind: "secure-boot", text, enabled, mode });
  for (const { database, certificates, counts, faults } of lists) {
    const line = (words: string) => `${database.padEnd(NAME_WIDTH)}  ${words}`;
    for (const { name, ...fields } of certificates) {
      const text = line(
        `until ${fields.notAfter.slice(0, 10)}  ${fields.sha256.slice(0, 16)}  ${oneLine(name)}`,
      );
      shell.emit({ kind: "certificate", text, database, ...fields });
    }
    for (const [type, number] of counts) {
      const noun = /^(x509-)?s[hm]/.test(type) ? count(number, "hash", "hashes") : count(number, "signature");
      shell.emit({ kind: "hashes", text: line(`${noun} (${type})`), database, type, count: number });
    }
    for (const fault of faults) shell.note(`${fault}.`, "warning");
  }
  if (lists.length === 0) shell.note("No keys are enrolled.");
}

export function checkKeys(shell: Shell): void {
  const lists = keyListsOf(shell), findings = keyFindings(lists);
  for (const finding of findings) {
    shell.emit({
      kind: "finding",
      text: `${finding.severity}: ${finding.message}.\n  ${finding.hint}`,
      ...finding,
    });
  }
  const faults = findings.filter(({ severity }) => severity === "error").length;
  if (faults > 0) {
    throw new FwshError(`The Secure Boot keys have ${count(faults, "fault")}`, {
      status: FAILED,
      hint: "secureboot lists the keys. fwsh never changes them.",
    });
  }
  shell.note(
    lists.length === 0
      ? "No Secure Boot keys are enrolled, so there are none to check."
      : "The Secure Boot keys pass: no certificate of 2011 lacks its successor, and PK is no known test key.",
  );
}

function keyListsOf(shell: Shell): KeyList[] {
  refuseWithoutVariables(shell, "Secure Boot keys");
  return DATABASES.flatMap((database) => readKeyList(shell.stage, database) ?? []);
}
