// What starting a session takes, behind one import so that subcommands without a session load none of it.
import type { Catalog } from "../../backends/catalog/catalog.ts";
import type { VariableStore } from "../../backends/variables/store.ts";
import { Volumes } from "../../backends/volume/volumes.ts";
import { commandTable, type HostCommands } from "../commands/table.ts";
import type { CommandDefinition } from "../runtime/command.ts";
import type { SessionEvent } from "../runtime/events.ts";
import type { SessionOptions } from "../runtime/options.ts";
import { Session } from "../runtime/session.ts";
import type { Interaction } from "../runtime/shell.ts";
import type { Script } from "../syntax/script.ts";
import { openMachine } from "./machine.ts";

/** What a session runs on. The fields mean what the command line's options of the same names mean. */
export interface SessionSettings {
  /** As `--backend` spells it, or a store that is already open. The default is `sim`. */
  backend?: string | VariableStore;
  /** The settings. Without a catalog the demo machine has its own, and any other machine has none. */
  catalog?: Catalog;
  /**
   * The host's folders behind `FS0:`, `FS1:` and on. If the first is left out, `FS0:` is the current folder,
   * and a `*.nsh` file changes files only in a throwaway overlay.
   */
  folders?: readonly (string | undefined)[];
  /** Hears of everything that the session has to say. */
  onEvent?(event: SessionEvent): void;
  /** Lets it change a real backend. */
  write?: boolean;
  /** Writes no variable and no file. */
  check?: boolean;
  /** Allows a catalog whose sizes disagree, and creating, deleting or resizing on a real backend. */
  force?: boolean;
  /** The statuses of hardware commands and programs, by name or by their first words. */
  assume?: ReadonlyMap<string, bigint>;
  /** Gives the BIOS password, when a commit to `firmware-attributes` needs it. */
  biosPassword?(): string | undefined | Promise<string | undefined>;
  /** The scripts that stand in for programs and commands, by name or by their first words. */
  mocks?: ReadonlyMap<string, Script>;
  /** An unknown command, an abort and an undefined `%name%` stop every script, as a failure. */
  strict?: boolean;
  /** `stall` moves the session's clock, and does not wait. */
  noWait?: boolean;
  /** More commands. */
  commands?: readonly CommandDefinition[];
}

/** A session with the built-in commands, on a machine that is already open. */
export function newSession(
  options: Omit<SessionOptions, "commands"> & Pick<SessionSettings, "commands">,
  ofHost?: HostCommands,
): Session {
  const commands = commandTable(options.commands, ofHost);
  return new Session({
    ...options,
    commands,
    explainStop: async (error, script, catalog) =>
      (await import("../check/misfits.ts")).withOtherMisfits(error, script, catalog, commands),
  });
}

export async function startSession(
  settings: SessionSettings,
  ui?: Interaction,
  ofHost?: HostCommands,
): Promise<Session> {
  const { backend = "sim", catalog, folders = [], onEvent = () => {}, check, biosPassword, ...rest } =
    settings;
  const overlay = check ?? false;
  const [first, ...others] = folders;
  return newSession({
    onlyCompares: check,
    ...rest,
    ...await openMachine(backend, catalog, { biosPassword }),
    volumes: new Volumes([first ?? ".", ...others].map((folder) => folder ? { folder, overlay } : undefined)),
    protectsFiles: first === undefined && !overlay,
    onEvent,
    ui,
  }, ofHost);
}

/** On a real backend, tells of a commit that a kill or a power cut interrupted. */
export async function lookForInterruptedCommit({ shell }: Session, mayAsk = false): Promise<void> {
  if (!shell.stage.store.isReal) return;
  if (shell.stage.store.isRebootPending) {
    shell.note("Some settings have been changed, and wait for a reboot.");
  }
  const { offerRecovery } = await import("../commands/machine/recovery.ts");
  await offerRecovery(shell, { readOnly: shell.userFiles.onlyCompares, mayAsk });
}
