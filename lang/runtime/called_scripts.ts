import { baseNameOf, folderOf, isFile, readHostFile } from "../../backends/host/files.ts";
import type { Volumes } from "../../backends/volume/volumes.ts";
import { dataNameOf } from "../generated/file_names.ts";
import { isSessionText, loadScript, type Script } from "../syntax/script.ts";
import { filesOn, findCalled, fromRoot, homeOf, type ScriptFiles } from "./script_search.ts";
import type { Shell } from "./shell.ts";

type Host = Pick<Shell, "volumes" | "environment" | "inScript" | "keepsBugs" | "readUserFile" | "hostPathOf">;

/** The scripts that a running shell can call. */
export class CalledScripts {
  readonly files: ScriptFiles;
  readonly #host: Host;
  #home: Volumes | undefined;

  constructor(host: Host, given?: ScriptFiles) {
    this.#host = host;
    this.files = given ?? filesOn(() => [host.volumes, this.#home]);
  }

  /** The file that a word means in the running line. */
  find(word: string, isRun: boolean): string | undefined {
    const { keepsBugs, volumes, environment } = this.#host;
    return findCalled(this.files, { word, isRun, keepsBugs }, volumes.cwd, environment.get("path") ?? "");
  }

  /** What `run` runs, and its `%0`. Throws if it is not there. */
  forRun(word: string): { script: Script; zero: string } {
    const host = this.#host, { volumes } = host;
    const isTyped = !host.inScript && !/^fs\d+:/i.test(word);
    // At the prompt it takes a host path too. Where both could be meant, the folder that the prompt shows wins.
    const isOnHost = isTyped && volumes.cwd === "FS0:" && isFile(host.hostPathOf(word));
    if (isTyped) this.#home = undefined;
    const found = isOnHost || isTyped && /^[/~]/.test(word) ? undefined : this.find(word, true);
    if (found !== undefined) {
      const script = this.files.load(fromRoot(volumes.cwd, found))!;
      return { script: { ...script, name: found }, zero: volumes.resolve(found)! };
    }
    const script = loadScript(word, host.readUserFile(word));
    return { script, zero: this.enter({ ...script, name: host.hostPathOf(word) }) };
  }

  /**
   * Prepares to run a script whose name is its host path, and returns its `%0`. One from outside the volumes is
   * seen in the root of `FS0:`, with its data files, so that paths which lead through `%0` work.
   */
  enter(script: Script): string {
    const { volumes } = this.#host, path = script.name ?? "fwsh";
    this.#home = homeOf(script, volumes);
    const seenAs = volumes.pathOfHost(path);
    if (seenAs !== undefined) return seenAs;
    const name = baseNameOf(path), drive = volumes.mappings.get("FS0:")?.drive;
    let guest = script.keepsBugs && !isSessionText(script) ? name : undefined;
    for (let number = 1; guest && isFile(folderOf(path) + guest); guest = dataNameOf(name, number++)) {
      drive?.admit(guest, readHostFile(folderOf(path) + guest));
    }
    return `FS0:\\${name}`;
  }
}
