/**
 * fwsh as a library: open a catalog and a backend, run scripts, transpile and check them, and decode ACPI
 * tables. Nothing here prints or exits. A mistake in the input is a {@link FwshError}, or in a running script
 * an `error` event.
 *
 * @example Change a setting of the demo machine by name
 * ```ts
 * import assert from "node:assert/strict";
 * import { openSession } from "@fwsh/fwsh";
 *
 * const lines: string[] = [];
 * const session = await openSession({ onEvent: (event) => event.kind === "value" && lines.push(event.text) });
 * await session.run("$CfgLock=%1", ["Disabled"]);
 * const { changed } = await session.finish();
 *
 * assert.ok(changed);
 * assert.deepEqual(lines, ["CpuSetup:0x43=0x00  # CFG Lock: Disabled (was Enabled)"]);
 * ```
 *
 * @example Look a setting up, and read its byte from a backend
 * ```ts
 * import assert from "node:assert/strict";
 * import { openBackend, openCatalog } from "@fwsh/fwsh";
 *
 * const catalog = await openCatalog(["demo"]); // Or a BIOS image, a Setup module or IFR dumps.
 * const { store, offset } = catalog.resolve("CFG Lock");
 * const backend = await openBackend("sim", { catalog });
 * const variable = backend.read({ name: store!.name!, guid: store!.guid! });
 *
 * assert.equal(variable?.data[offset!], 1);
 * ```
 *
 * @example Check a script, and write it for the UEFI Shell
 * ```ts
 * import assert from "node:assert/strict";
 * import { check, scriptOf, transpile } from "@fwsh/fwsh";
 *
 * const { findings } = await check(scriptOf("CpuSetup:0x43=256"));
 * assert.equal(findings[0].severity, "error");
 *
 * const { files } = await transpile(scriptOf("CpuSetup:0x43=0"), { name: "unlock.nsh", target: "uvt" });
 * assert.deepEqual(files.map(({ name }) => name), ["unlock.nsh", "unlock-undo.nsh"]);
 * ```
 *
 * @example Add a command, and a backend
 * ```ts
 * import assert from "node:assert/strict";
 * import { type CommandDefinition, openSession, type Variable, type VariableStore } from "@fwsh/fwsh";
 *
 * let setup: Variable = {
 *   name: "Setup",
 *   guid: "ec87d643-eba4-4bb5-a1e5-3f3e36b20da9",
 *   attributes: 7,
 *   data: Uint8Array.of(1, 1),
 * };
 * const backend: VariableStore = {
 *   kind: "mine",
 *   label: "mine",
 *   isReal: false, // A real one gets the dry run, backups and history.
 *   list: () => [setup],
 *   read: ({ name, guid }) => name === setup.name && guid === setup.guid ? setup : undefined,
 *   write: (variable) => setup = variable,
 *   remove() {},
 * };
 * const zero: CommandDefinition = {
 *   name: "zero",
 *   group: "settings",
 *   usage: "zero ADDRESS",
 *   summary: "Stages a zero.",
 *   transpile: ({ words }) => [`${words[0]}=0`],
 *   run: (shell, { words }) => shell.runOperations(`${words[0]}=0`),
 * };
 *
 * const session = await openSession({ backend, commands: [zero] });
 * await session.run("zero Setup:1");
 * await session.finish();
 * assert.deepEqual(setup.data, Uint8Array.of(1, 0));
 * ```
 *
 * @example Decode an ACPI table, and add a validator
 * ```ts
 * import assert from "node:assert/strict";
 * import { decodeAcpiTables, registerAcpiValidator, validateAcpiTables } from "@fwsh/fwsh";
 *
 * const bytes = new Uint8Array(36);
 * bytes.set(new TextEncoder().encode("SSDT\x24\0\0\0\x02\0ACME  "));
 * const tables = decodeAcpiTables(bytes);
 *
 * registerAcpiValidator({
 *   name: "house",
 *   run(tables, report) {
 *     for (const { signature, fields } of tables.filter(({ fields }) => fields["OEM Revision"] === 0)) {
 *       const [found, wanted] = [`${fields["OEM Revision"]}`, "a build number"];
 *       const message = `The OEM revision is ${found}, not ${wanted}.`;
 *       const where = { table: signature, offset: 24, section: "House rules" };
 *       report.findings.push({ severity: "warning", rule: "oem-revision", message, found, wanted, ...where });
 *     }
 *   },
 * });
 * const { findings } = validateAcpiTables(tables, { validators: ["house"] });
 * assert.deepEqual(findings.map(({ rule }) => rule), ["checksum", "oem-revision"]);
 * ```
 *
 * @module
 */
export { type ErrorDetails, FwshError, type Span, Status } from "./backends/common/errors.ts";

export { Catalog, type CatalogContents } from "./backends/catalog/catalog.ts";
export { type CatalogOptions, openCatalog } from "./backends/image/open_catalog.ts";
export type {
  Access,
  AmisceEntry,
  BitField,
  Condition,
  FormQuestion,
  Menu,
  MenuLink,
  Objection,
  Operator,
  Option,
  OptionRule,
  Question,
  Range,
  Setting,
  SettingKind,
  StringTable,
  Term,
  TextValue,
  VariableOf,
  VarStore,
} from "./backends/catalog/model.ts";
export type { AttributeRule, FirmwareAttribute } from "./backends/variables/attributes/attribute.ts";

export { type BackendOptions, openBackend } from "./lang/session/machine.ts";
export { type Faults, MemoryStore, type MemoryStoreOptions } from "./backends/variables/memory_store.ts";
export type { StoreOptions } from "./backends/variables/store.ts";
export type {
  BitRange,
  ByteRange,
  Change,
  MachineIdentity,
  Variable,
  VariableId,
  VariableStore,
  WrittenValue,
} from "./backends/variables/store.ts";

export { loadScript, type Script, scriptOf } from "./lang/syntax/script.ts";
export { type Batch, openSession } from "./lang/session/batch.ts";
export type { SessionSettings } from "./lang/session/start.ts";
export type {
  ErrorEvent,
  NoteEvent,
  OutputEvent,
  RecordEvent,
  ResultEvent,
  SessionEvent,
  SummaryEvent,
  ValueEvent,
} from "./lang/runtime/events.ts";
export type { CommandDefinition } from "./lang/runtime/command.ts";
export type { Arguments, CommandFacts, Flag, Outcome } from "./lang/runtime/command_facts.ts";
export type { CommandContext } from "./lang/runtime/shell.ts";

export { type CheckOptions, type CheckReport, type ScriptFinding } from "./lang/check/check.ts";
export { check } from "./lang/session/check.ts";
export type { PlannedWrite } from "./lang/check/writes.ts";
export { transpile } from "./lang/session/transpile.ts";
export {
  type GeneratedFile,
  TARGETS,
  type Transpiled,
  type TranspileOptions,
} from "./lang/transpile/options.ts";

export * from "./backends/acpi/mod.ts";
