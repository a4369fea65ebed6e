import type { Catalog } from "../backends/catalog/catalog.ts";
import { FwshError, Status } from "../backends/common/errors.ts";
import { IS_WINDOWS, statIfPresent } from "../backends/host/files.ts";
import type { SessionEvent } from "../lang/runtime/events.ts";
import type { Session } from "../lang/runtime/session.ts";
import type { Interaction } from "../lang/runtime/shell.ts";
import type { CommandLine } from "./command_line.ts";
import type { Reporter } from "./report.ts";
import type { Invocation, SubcommandTable } from "./subcommands/subcommand.ts";
import { SUBCOMMANDS } from "./subcommands/table.ts";

/** The running process, as a subcommand sees it. */
export class ProcessInvocation implements Invocation {
  readonly operands: readonly string[];
  readonly subcommands: SubcommandTable = SUBCOMMANDS;
  readonly #options: CommandLine["options"];
  readonly #reporter: Reporter;
  #catalog: Promise<Catalog> | undefined;
  #interruption: AbortController | undefined;

  constructor({ operands, options }: CommandLine, reporter: Reporter) {
    this.operands = operands;
    this.#options = options;
    this.#reporter = reporter;
  }

  has(option: string): boolean {
    return this.#options.has(option);
  }

  value(option: string): string | undefined {
    return this.values(option).at(-1);
  }

  values(option: string): readonly string[] {
    return this.#options.get(option) ?? [];
  }

  report(event: SessionEvent): void {
    this.#reporter.report(event);
  }

  printBytes(bytes: Uint8Array): void {
    this.#reporter.printBytes(bytes);
  }

  progress(message: string | undefined): void {
    this.#reporter.progress(message);
  }

  get signal(): AbortSignal {
    if (this.#interruption) return this.#interruption.signal;
    const controller = this.#interruption = new AbortController();
    const signals: Deno.Signal[] = IS_WINDOWS ? ["SIGINT"] : ["SIGINT", "SIGTERM", "SIGHUP"];
    for (const signal of signals) {
      // The second signal ends what the first could not. Commits never yield, so neither splits one.
      Deno.addSignalListener(signal, () => controller.signal.aborted ? Deno.exit(130) : controller.abort());
    }
    return controller.signal;
  }

  catalog(ui?: Interaction): Promise<Catalog> {
    return this.#catalog ??= this.#openCatalog(ui);
  }

  assumptions(): ReadonlyMap<string, bigint> {
    return new Map(this.values("assume").map(parseAssumption));
  }

  async session({ ui }: { ui?: Interaction } = {}): Promise<Session> {
    const { startSession } = await import("../lang/session/start.ts");
    const session = await startSession(
      {
        backend: this.value("backend"),
        catalog: this.has("catalog") ? await this.catalog(ui) : undefined,
        folders: this.folders(),
        onEvent: (event) => this.report(event),
        write: this.has("write"),
        check: this.has("check"),
        force: this.has("force"),
        assume: this.assumptions(),
        biosPassword: async () =>
          (await import("./bios_password.ts")).biosPassword(this.value("password-file"), ui),
        mocks: this.has("mock") ? (await import("./run_options.ts")).mocksOf(this) : undefined,
        strict: this.has("strict"),
        noWait: this.has("no-wait"),
      },
      ui,
      async () => (await import("./prompt_commands.ts")).promptCommands(this),
    );
    if (this.has("trace")) session.watch((await import("./run_options.ts")).tracerOf(this));
    this.#reporter.onClosed = () => session.stopIfEndless();
    return session;
  }

  async #openCatalog(ui?: Interaction): Promise<Catalog> {
    if (!this.has("catalog")) return new (await import("../backends/catalog/catalog.ts")).Catalog();
    const { openIndexed } = await import("../backends/image/open_indexed.ts");
    const progress = (message: string | undefined) => this.progress(message);
    const note = (message: string) => this.report({ kind: "note", severity: "note", message });
    const choose = !ui || this.has("timeout") ? undefined : (async (names: readonly string[]) => {
      progress(undefined);
      return await (await import("../lang/runtime/choose_bios.ts")).askWhichBios(names, ui, note);
    });
    const language = this.value("language");
    const catalog = await openIndexed(this.values("catalog"), { language, progress, choose });
    catalog.notes.forEach(note);
    return catalog;
  }

  folders(): string[] {
    const folders: string[] = [];
    for (const name of this.#options.keys()) {
      if (!/^fs\d+$/.test(name)) continue;
      const folder = folders[Number(name.slice(2))] = this.value(name)!;
      if (statIfPresent(folder)?.isDirectory) continue;
      throw new FwshError(`--${name} needs a folder, and ${folder} is none`, {
        status: Status.NotFound,
        hint: "Check the path.",
      });
    }
    return folders;
  }
}

function parseAssumption(text: string): [string, bigint] {
  const [, command, status] = /^(.+)=(0x[\da-f]{1,16}|\d{1,19})$/is.exec(text) ?? [];
  if (command !== undefined) return [command, BigInt(status)];
  throw new FwshError(`Cannot read --assume ${text}`, {
    hint: "Write a command and its status, as in --assume flash.efi=0x1A.",
  });
}
