import type { Catalog } from "../../backends/catalog/catalog.ts";
import type { FwshError } from "../../backends/common/errors.ts";
import type { VariableStore } from "../../backends/variables/store.ts";
import type { Volumes } from "../../backends/volume/volumes.ts";
import type { Script } from "../syntax/script.ts";
import type { CommandTable } from "./command.ts";
import type { SessionEvent } from "./events.ts";
import type { ScriptFiles } from "./script_search.ts";
import type { Interaction } from "./shell.ts";

/** What a session runs on. */
export interface SessionOptions {
  /** Where variables live. */
  store: VariableStore;
  /** The settings; none if left out. */
  catalog?: Catalog;
  /** The drives; by default only `FS0:`, on the current folder, with every change kept in memory. */
  volumes?: Volumes;
  /** The scripts that can be called, in place of those in the volumes. */
  scripts?: ScriptFiles;
  /** While a `*.nsh` file runs, its changes to files stay in a throwaway overlay. */
  protectsFiles?: boolean;
  /** Hears of everything that the session has to say. */
  onEvent(event: SessionEvent): void;
  /** A terminal, for the commands that ask or draw. */
  ui?: Interaction;
  /** Lets a batch change a real store. */
  write?: boolean;
  /** Stores nothing, whatever else is asked. */
  onlyCompares?: boolean;
  /** Allows a catalog whose sizes disagree, and creating, deleting or resizing on a real store. */
  force?: boolean;
  /** The statuses of hardware commands and programs, by name or by their first words. */
  assume?: ReadonlyMap<string, bigint>;
  /** The scripts that stand in for programs and commands, by name or by their first words. */
  mocks?: ReadonlyMap<string, Script>;
  /** An unknown command, an abort and an undefined `%name%` stop every script, as a failure. */
  strict?: boolean;
  /** `stall` moves the session's clock, and does not wait. */
  noWait?: boolean;
  /** Every command. */
  commands: CommandTable;
  /** May say more of an error at which a script file stopped. */
  explainStop?(error: FwshError, script: Script, catalog: Catalog): Promise<FwshError>;
}
