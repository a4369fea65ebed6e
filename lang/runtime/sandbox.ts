import { hex } from "../../backends/common/bytes.ts";
import { FwshError, Status } from "../../backends/common/errors.ts";
import { count } from "../../backends/common/text.ts";
import { hostShellWord } from "../../backends/host/files.ts";
import type { Volumes } from "../../backends/volume/volumes.ts";
import type { Script } from "../syntax/script.ts";
import { commandKey } from "./mocks.ts";
import type { Shell } from "./shell.ts";

interface SandboxHost extends Pick<Shell, "note" | "noteOnce" | "stage" | "inScript" | "keepsBugs"> {
  readonly options: {
    readonly protectsFiles?: boolean;
    readonly assume?: ReadonlyMap<string, bigint>;
    readonly write?: boolean;
    readonly onlyCompares?: boolean;
  };
  reportFailure(error: FwshError, reason: string): void;
}

/** Keeps a script from harming the host: files change in an overlay, and hardware is never touched. */
export class Sandbox {
  volumes: Volumes;
  /** How many commands were passed over. */
  notRunCount = 0;
  readonly #host: SandboxHost;
  readonly #own: Volumes;
  readonly #visitors = new Map<string, Script>();

  constructor(host: SandboxHost, volumes: Volumes) {
    this.#host = host;
    this.volumes = this.#own = volumes;
  }

  /** Lets a script from outside the volumes be found at a path in them, so that it can call itself by `%0`. */
  admit(script: Script, path: string): void {
    this.#visitors.set(path.toUpperCase(), script);
  }

  visitorAt(path: string): Script | undefined {
    return this.#visitors.size > 0
      ? this.#visitors.get(this.volumes.resolve(path)?.toUpperCase() ?? "")
      : undefined;
  }

  /** Runs a script, inside a throwaway overlay if it is the outermost `*.nsh` file and files are protected. */
  async around<T>(script: Script, work: () => Promise<T>): Promise<T> {
    if (!script.keepsBugs || !this.#host.options.protectsFiles || this.volumes !== this.#own) {
      return await work();
    }
    this.volumes = this.#own.overlaid();
    this.volumes.clock.offset = this.#own.clock.offset;
    this.volumes.follow(this.#own);
    try {
      return await work();
    } finally {
      this.listChanges("Give --fs0 DIR to let it.");
      // A called script's `cd` outlasts it.
      this.#own.follow(this.volumes);
      this.#own.clock.offset = this.volumes.clock.offset;
      this.volumes = this.#own;
    }
  }

  /** Says which files the overlay kept from changing. */
  listChanges(remedy: string): void {
    const changes = this.volumes.overlayChanges();
    if (changes.length === 0) return;
    const lines = changes.map(({ path, change }) => `  ${change} ${path}`);
    this.#host.note(
      [`It would have changed ${count(changes.length, "file")}, but did not. ${remedy}`, ...lines].join("\n"),
    );
  }

  /** Whether `--assume` names a program, which then counts as present. */
  isAssumed(name: string): boolean {
    return this.#assumptions().some(([key]) => key.startsWith(commandKey([name])));
  }

  /** The status of the longest `--assume` entry that a command starts with. */
  assumed(name: string, words: readonly string[]): bigint | undefined {
    const line = commandKey([name, ...words]);
    return this.#assumptions().filter(([key]) => line.startsWith(key)).sort(([a], [b]) =>
      b.length - a.length
    )[0]?.[1];
  }

  #assumptions(): [key: string, status: bigint][] {
    return Array.from(
      this.#host.options.assume ?? [],
      ([entry, status]) => [commandKey(entry.trim().split(/ +/)), status],
    );
  }

  /** Passes over a command that needs hardware, and gives the status to go on with. */
  notRun(name: string, words: readonly string[]): bigint {
    const { stage, options, inScript } = this.#host;
    const assumed = this.assumed(name, words);
    const command = [name, ...words].join(" ");
    this.notRunCount++;
    if (assumed === undefined && inScript && stage.store.isReal && (options.write || options.onlyCompares)) {
      this.#refuseToPassOver(name, command);
    } else {
      const status = assumed === undefined ? "0x0; --assume gives another" : `${hex(assumed, 1)}, as assumed`;
      this.#host.noteOnce(`Not run, since it needs real firmware: ${command} (status ${status})`);
    }
    return assumed ?? 0n;
  }

  /** The batch stands for what happens to a real machine, so it must not succeed with a part left out. */
  #refuseToPassOver(name: string, command: string): void {
    const error = new FwshError(`Not run, since it needs the UEFI Shell itself: ${command}`, {
      status: Status.Unsupported,
      hint: `Run the script from a stick, or go on without this command: --assume ${
        hostShellWord(`${name}=0`)
      }`,
    });
    // The real shell would go on, so a *.nsh file does.
    if (!this.#host.keepsBugs) throw error;
    this.#host.reportFailure(error, "a command was not run");
  }
}
