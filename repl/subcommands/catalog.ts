import type { Catalog } from "../../backends/catalog/catalog.ts";
import { FwshError } from "../../backends/common/errors.ts";
import type { Invocation, Subcommand } from "./subcommand.ts";

const catalog: Subcommand = {
  name: "catalog",
  usage: "catalog FILE...\ncatalog --diff OLD NEW",
  summary: "Lists a BIOS's settings, or what moved between two versions.",
  help:
    "A FILE is a BIOS image, a Setup module, or the output of IFRExtractor-RS, Universal IFR Extractor, " +
    "SlimIFR or AMISCE. Several merge. Each line is an address, ready for an =, and a remark.",
  options: { diff: { summary: "Compares two catalogs by setting name." } },
  async run(invocation) {
    await (invocation.has("diff") ? compare(invocation) : list(invocation));
    return 0;
  },
};

export default catalog;

async function open(invocation: Invocation, paths: readonly string[]): Promise<Catalog> {
  const { openCatalog } = await import("../../backends/image/open_catalog.ts");
  const progress = (message: string | undefined) => invocation.progress(message);
  const opened = await openCatalog(paths, { language: invocation.value("language"), progress });
  for (const message of opened.notes) invocation.report({ kind: "note", severity: "note", message });
  return opened;
}

async function list(invocation: Invocation): Promise<void> {
  const paths = [...invocation.values("catalog"), ...invocation.operands];
  if (paths.length === 0) {
    throw new FwshError("catalog needs a file", { hint: "Try: fwsh catalog bios.bin, or fwsh catalog demo" });
  }
  const { catalogLine, settingFields } = await import("../../backends/catalog/listing.ts");
  const opened = await open(invocation, paths);
  if (!invocation.has("json")) {
    let text = "";
    for (const setting of opened.settings) text += catalogLine(opened, setting) + "\n";
    return invocation.report({ kind: "output", text });
  }
  for (const setting of opened.settings) {
    invocation.report({
      kind: "setting",
      text: catalogLine(opened, setting),
      ...settingFields(opened, setting),
    });
  }
}

async function compare(invocation: Invocation): Promise<void> {
  const { operands } = invocation;
  if (operands.length !== 2) {
    throw new FwshError(`catalog --diff takes two files, not ${operands.length}`, {
      hint: "Try: fwsh catalog --diff old.bin new.bin",
    });
  }
  const { differenceRecords } = await import("../../backends/catalog/difference_records.ts");
  const records = differenceRecords(
    await open(invocation, [operands[0]]),
    await open(invocation, [operands[1]]),
  );
  for (const record of records) invocation.report({ kind: "change", ...record });
  const counts = [...Map.groupBy(records, ({ change }) => change)].map(([change, all]) =>
    `${all.length} ${change}`
  );
  invocation.report({ kind: "note", severity: "note", message: `${counts.join(", ") || "No differences"}.` });
}
