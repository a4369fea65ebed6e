// The views that print tables and findings.
import { ACCEPTED_HEADING, AcceptedFindings, acceptingLine } from "../../../backends/acpi/accepted.ts";
import type { Machine } from "../../../backends/acpi/load.ts";
import type {
  AcpiFinding,
  AcpiReport,
  AcpiSkippedRule,
  AcpiTable,
  AcpiValidator,
} from "../../../backends/acpi/model.ts";
import { withKeyShown } from "../../../backends/acpi/tables/licensing.ts";
import { findValidators, runValidators } from "../../../backends/acpi/validate.ts";
import {
  findingText,
  tableData,
  tableHeading,
  tableSummary,
  tableText,
} from "../../../backends/acpi/view/tables.ts";
import { Status } from "../../../backends/common/errors.ts";
import { oneLine } from "../../../backends/common/text.ts";
import { FAILED, type Run, selected } from "./run.ts";

/** More tables than this run to many screens. */
const FEW_TABLES = 12;

export function showTables(run: Run, machines: readonly Machine[]): number {
  const { host, options, emit } = run, { mode } = options;
  const isChecked = mode !== "list" && mode !== "dump" && !options.quiet;
  const validators = findValidators([...isChecked ? ["standard"] : [], ...options.validators]);
  const chosen = machines.filter(({ tables }) => selected(options, tables).length > 0);
  if (mode === "baseline") {
    return showBaseline(
      run,
      chosen.flatMap((machine) => reportOn(run, machine, validators).findings),
    );
  }
  const accepted = options.accepted === undefined
    ? undefined
    : new AcceptedFindings(host.files.read(options.accepted), options.accepted);
  const totals = { error: 0, warning: 0, accepted: 0 };
  let shown = 0;
  for (const machine of chosen) {
    shown += showMachine(run, machine, machines.length > 1);
    const { findings, notRun } = reportOn(run, machine, validators);
    for (const finding of findings) {
      if (accepted?.accepts(finding)) totals.accepted++;
      else {
        totals[finding.severity]++;
        emit({ kind: "finding", ...finding, text: findingText(finding) }, finding.severity);
      }
    }
    for (const skipped of notRun) {
      const text = `Not run: ${skipped.rule} on ${skipped.table}: ${skipped.reason}`;
      emit({ kind: "record", record: "not-run", ...skipped, text });
    }
  }
  if (mode === "show" && shown > FEW_TABLES && host.only === "text") {
    host.note("--summary gives a line for each table, and then the findings.");
  }
  const unused = options.signature === undefined && isChecked ? accepted?.unusedLines() ?? [] : [];
  if (unused.length > 0) {
    const lines = `${unused.slice(0, 20).join(", ")}${unused.length > 20 ? ", …" : ""}`;
    host.note(`These lines of ${oneLine(options.accepted!)} match no finding: ${lines}.`);
  }
  if (validators.length > 0) {
    const { error: errors, warning: warnings } = totals;
    const text = `Table Statistics: ${errors} Error(s), ${warnings} Warning(s)${
      accepted ? `, ${totals.accepted} Accepted` : ""
    }`;
    emit(
      {
        kind: "record",
        record: "statistics",
        errors,
        warnings,
        ...accepted && { accepted: totals.accepted },
        text,
      },
      errors ? "error" : warnings ? "warning" : undefined,
    );
  }
  return totals.error > 0 ? FAILED : Status.Success;
}

/** Returns how many tables it showed. */
function showMachine({ host, options, emit }: Run, { name, tables }: Machine, isOneOfMany: boolean): number {
  const { mode } = options;
  if (isOneOfMany || mode === "list") {
    const text = !isOneOfMany
      ? "Installed Table(s):"
      : `Machine ${oneLine(name)}${mode === "list" || mode === "summary" ? ":" : "\n"}`;
    emit({ kind: "record", record: "machine", name, text }, "heading");
  }
  const shown = mode === "dump" ? [] : selected(options, tables);
  (options.showsKey ? shown.map(withKeyShown) : shown).forEach((table, index) => {
    const data = host.only === "text" ? {} : tableData(table);
    if (mode === "list") emit({ kind: "table", ...data, text: listLine(table, index) });
    else if (mode === "summary") emit({ kind: "table", ...data, text: tableSummary(table) });
    else {emit({
        kind: "table",
        ...data,
        text: host.only === "data" ? tableHeading(table) : tableText(table),
      }, "heading");}
  });
  return shown.length;
}

/** What the validators say of the selected tables. */
function reportOn(
  { options: { signature, architecture } }: Run,
  machine: Machine,
  validators: readonly AcpiValidator[],
): AcpiReport {
  const { name, tables, hidesRootTables } = machine;
  const { findings, notRun } = runValidators(validators, tables, { architecture, hidesRootTables });
  // A missing table has no source, and counts whichever table is selected.
  const concerns = ({ table, related, source }: Partial<AcpiFinding>) =>
    signature === undefined || source === undefined || table?.toUpperCase() === signature ||
    related === signature;
  return {
    findings: findings.filter(concerns),
    notRun: [...distinct(notRun.filter(({ table }) => concerns({ table, source: name })))],
  };
}

function showBaseline({ emit }: Run, findings: readonly AcpiFinding[]): number {
  const lines = [...new Set(findings.map(acceptingLine))];
  emit({ kind: "record", record: "baseline", lines, text: [ACCEPTED_HEADING, ...lines].join("\n") });
  return Status.Success;
}

function distinct(skipped: AcpiSkippedRule[]): Iterable<AcpiSkippedRule> {
  return new Map(skipped.map((each) => [JSON.stringify(each), each])).values();
}

function listLine({ signature, length, source }: AcpiTable, index: number): string {
  return `${String(index + 1).padStart(4)}. ${signature} ${String(length).padStart(8)} bytes  ${
    oneLine(source)
  }`;
}
