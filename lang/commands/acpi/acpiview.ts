// acpiview itself, apart from where its words, files and output are.
import {
  hostFiles,
  LIVE_TABLES,
  loadMachines,
  type Machine,
  type TableFiles,
} from "../../../backends/acpi/load.ts";
import type { AcpiFinding, AcpiSkippedRule, AcpiTable } from "../../../backends/acpi/model.ts";
import { findValidators, runValidators } from "../../../backends/acpi/validate.ts";
import { Pairing } from "../../../backends/acpi/variants.ts";
import { findingText, tableData, tableHeading, tableText } from "../../../backends/acpi/view/tables.ts";
import { FwshError, Status } from "../../../backends/common/errors.ts";
import { count, oneLine } from "../../../backends/common/text.ts";
import { HOST_BACKEND } from "../../../backends/variables/open.ts";
import type { RecordEvent } from "../../runtime/events.ts";
import { type Options, readOptions, type Words } from "./options.ts";

/** The command or the subcommand. */
export interface Host extends Words {
  /** The backend's kind, which decides whose tables are shown when no path is given. */
  readonly backend: string;
  readonly files: TableFiles;
  /** Where the host knows that only one form of a table is read, the other is not made. */
  readonly only?: "text" | "data";
  /** Writes a file in the current folder. Undefined if no file may be written. */
  readonly write?: (name: string, bytes: Uint8Array) => void;
  emit(event: RecordEvent): void;
  note(message: string): void;
}

/** The status of a run that found errors or differences. */
const FAILED = Status.LoadError;

/** Returns the status. Throws a `FwshError` for bad words or unreadable input. */
export async function acpiview(host: Host): Promise<number> {
  const options = readOptions(host);
  const emit = (event: RecordEvent, tone?: string) =>
    host.emit(options.highlight && tone ? { ...event, tone } : event);
  const run = { host, options, emit };
  if (options.mode === "diff") return showDifferences(run);
  const machines = host.paths.length > 0 ? load(host, host.paths) : await ownMachines(host);
  requireSelected(options, machines.flatMap(({ tables }) => tables));
  if (options.mode === "topology") return showTopologies(run, machines);
  if (options.mode === "dump") dumpTables(run, machines);
  return showTables(run, machines);
}

interface Run {
  readonly host: Host;
  readonly options: Options;
  emit(event: RecordEvent, tone?: string): void;
}

function load(host: Host, paths: readonly string[], files = host.files): Machine[] {
  const { machines, skipped } = loadMachines(paths, files);
  if (skipped.length > 0) {
    const names = skipped.slice(0, 3).map(oneLine).join(", ") + (skipped.length > 3 ? ", …" : "");
    host.note(`Skipped ${count(skipped.length, "file")} without ACPI tables: ${names}`);
  }
  return machines;
}

async function ownMachines(host: Host): Promise<Machine[]> {
  if (host.backend === "sim") {
    host.note(
      "Showing the demo machine's tables. Name a path, or use --backend host for this machine's.",
    );
    return [(await import("../../../backends/acpi/demo.ts")).demoMachine()];
  }
  const backend = host.backend === "host" ? HOST_BACKEND : host.backend;
  if (backend === "windows") return [await windowsTables(host)];
  if (backend !== "efivarfs") {
    throw new FwshError(`The ${host.backend} backend holds no ACPI tables`, {
      status: Status.NotFound,
      hint: "Name a table, a dump or a folder.",
    });
  }
  host.note(`Showing the running machine's tables, from ${LIVE_TABLES}.`);
  return load(host, [LIVE_TABLES], hostFiles);
}

async function windowsTables(host: Host): Promise<Machine> {
  const { machine, withheld } = (await import("../../../backends/acpi/windows_tables.ts")).windowsMachine();
  host.note("Showing the running machine's tables, as Windows gives them.");
  if (withheld.length > 0) {
    host.note(
      `Left out: ${count(withheld.length, "table")} (${oneLine([...new Set(withheld)].join(", "))}), since ` +
        "Windows gives only the first of each signature. acpidump finds the other SSDTs too.",
    );
  }
  return machine;
}

function selected({ signature }: Options, tables: readonly AcpiTable[]): readonly AcpiTable[] {
  return signature === undefined
    ? tables
    : tables.filter((table) => table.signature.toUpperCase() === signature);
}

function requireSelected(options: Options, tables: readonly AcpiTable[]): void {
  if (selected(options, tables).length > 0) return;
  throw new FwshError(`Requested ACPI Table not found: ${oneLine(options.signature!)}`, {
    status: Status.NotFound,
    hint: `The tables are ${[...new Set(tables.map(({ signature }) => signature))].join(", ")}.`,
  });
}

function showTables({ host, options, emit }: Run, machines: readonly Machine[]): number {
  const { mode, signature, architecture } = options;
  const isChecked = mode === "show" && !options.quiet;
  const validators = findValidators([...isChecked ? ["standard"] : [], ...options.validators]);
  const totals = { error: 0, warning: 0 };
  for (const { name, tables, hidesRootTables } of machines) {
    const shown = selected(options, tables);
    if (shown.length === 0) continue;
    const heading = mode === "list" ? "Installed Table(s):" : "";
    if (machines.length > 1) {
      emit({
        kind: "record",
        record: "machine",
        name,
        text: `Machine ${oneLine(name)}${heading ? ":" : "\n"}`,
      }, "heading");
    } else if (heading) emit({ kind: "record", record: "machine", name, text: heading }, "heading");
    (mode === "dump" ? [] : shown).forEach((table, index) => {
      const data = host.only === "text" ? {} : tableData(table);
      if (mode === "list") return emit({ kind: "table", ...data, text: listLine(table, index) });
      emit(
        { kind: "table", ...data, text: host.only === "data" ? tableHeading(table) : tableText(table) },
        "heading",
      );
    });

    const { findings, notRun } = runValidators(validators, tables, { architecture, hidesRootTables });
    // A missing table has no source, and counts whichever table is selected.
    const concerns = ({ table, related, source }: Partial<AcpiFinding>) =>
      signature === undefined || source === undefined || table?.toUpperCase() === signature ||
      related === signature;
    for (const finding of findings.filter(concerns)) {
      totals[finding.severity]++;
      emit({ kind: "finding", ...finding, text: findingText(finding) }, finding.severity);
    }
    for (const skipped of distinct(notRun.filter(({ table }) => concerns({ table, source: name })))) {
      emit({
        kind: "record",
        record: "not-run",
        ...skipped,
        text: `Not run: ${skipped.rule} on ${skipped.table}: ${skipped.reason}`,
      });
    }
  }
  if (validators.length > 0) {
    const { error: errors, warning: warnings } = totals;
    const text = `Table Statistics: ${errors} Error(s), ${warnings} Warning(s)`;
    emit(
      { kind: "record", record: "statistics", errors, warnings, text },
      errors ? "error" : warnings ? "warning" : undefined,
    );
  }
  return totals.error > 0 ? FAILED : Status.Success;
}

function distinct(skipped: AcpiSkippedRule[]): Iterable<AcpiSkippedRule> {
  return new Map(skipped.map((each) => [JSON.stringify(each), each])).values();
}

function listLine({ signature, length, source }: AcpiTable, index: number): string {
  return `${String(index + 1).padStart(4)}. ${signature} ${String(length).padStart(8)} bytes  ${
    oneLine(source)
  }`;
}

function dumpTables({ host, options, emit }: Run, machines: readonly Machine[]): void {
  machines.flatMap(({ tables }) => selected(options, tables)).forEach(({ signature, bytes }, index) => {
    const file = `${signature.replace(/[^\w!]/g, "_")}${String(index).padStart(4, "0")}.bin`;
    host.write?.(file, bytes);
    const text = `Dumping ACPI table to : ${file} ... ${
      host.write ? "DONE." : "not written, under --check."
    }`;
    emit({ kind: "record", record: "dump", signature, file, written: host.write !== undefined, text });
  });
}

async function showTopologies({ emit }: Run, machines: readonly Machine[]): Promise<number> {
  const { topologyOf, topologyText } = await import("../../../backends/acpi/view/topology.ts");
  let drawn = 0;
  for (const { name, tables } of machines) {
    const pairing = new Pairing(tables);
    const covered = new Set<AcpiTable | undefined>();
    // One tree for each variant: every PPTT, then each MADT and SRAT that no tree has shown.
    for (
      const table of ["PPTT", "APIC", "SRAT"].flatMap((signature) =>
        tables.filter((table) => table.signature === signature)
      )
    ) {
      if (covered.has(table)) continue;
      const [pptt, madt, srat, slit] = ["PPTT", "APIC", "SRAT", "SLIT"].map((signature) => {
        const partner = pairing.partnerOf(table, signature);
        return typeof partner === "string" ? undefined : partner;
      });
      const tree = topologyOf(oneLine(covered.size > 0 ? table.source : name), { pptt, madt, srat, slit });
      covered.add(pptt).add(madt).add(srat);
      emit({ kind: "record", record: "topology", tree, text: topologyText(tree) }, "heading");
      drawn++;
    }
  }
  if (drawn > 0) return Status.Success;
  throw new FwshError("Cannot draw the topology: there is no PPTT, APIC or SRAT table", {
    status: Status.NotFound,
    hint: "Name a whole machine's tables.",
  });
}

async function showDifferences({ host, options, emit }: Run): Promise<number> {
  const { diffTables } = await import("../../../backends/acpi/view/diff.ts");
  const [old, now] = host.paths.map((path) => {
    const machines = load(host, [path]);
    if (machines.length === 1) return machines[0].tables;
    throw new FwshError(`Cannot compare ${path}: it holds ${machines.length} machines`, {
      hint: `Name one, such as ${machines[1].name}.`,
    });
  });
  requireSelected(options, [...old, ...now]);
  const differences = diffTables(selected(options, old), selected(options, now));
  for (const difference of differences) emit({ kind: "record", record: "difference", ...difference });
  host.note(differences.length > 0 ? `${count(differences.length, "difference")}.` : "No differences.");
  return differences.length > 0 ? FAILED : Status.Success;
}
