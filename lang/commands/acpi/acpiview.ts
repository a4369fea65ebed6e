// acpiview itself, apart from where its words, files and output are.
import { hostFiles, LIVE_TABLES, loadMachines, type Machine } from "../../../backends/acpi/load.ts";
import type { AcpiTable } from "../../../backends/acpi/model.ts";
import { Pairing } from "../../../backends/acpi/variants.ts";
import { FwshError, Status } from "../../../backends/common/errors.ts";
import { count, oneLine } from "../../../backends/common/text.ts";
import { HOST_BACKEND } from "../../../backends/variables/open.ts";
import type { RecordEvent } from "../../runtime/events.ts";
import { type Options, readOptions } from "./options.ts";
import { FAILED, type Host, type Run, selected } from "./run.ts";
import { showTables } from "./show_tables.ts";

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

function requireSelected(options: Options, tables: readonly AcpiTable[]): void {
  if (selected(options, tables).length > 0) return;
  throw new FwshError(`Requested ACPI Table not found: ${oneLine(options.signature!)}`, {
    status: Status.NotFound,
    hint: `The tables are ${[...new Set(tables.map(({ signature }) => signature))].join(", ")}.`,
  });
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
