import { FwshError, Status } from "../../backends/common/errors.ts";
import { isFile, readHostFile, writeHostFile } from "../../backends/host/files.ts";
import { typedPath } from "../../backends/host/typed_paths.ts";
import type { Destination, Shell } from "./shell.ts";

interface FilesHost extends Pick<Shell, "volumes" | "inScript" | "note"> {
  readonly options: { readonly onlyCompares?: boolean };
}

/** The files that fwsh's own commands name: host paths when typed at a terminal, else paths in the volumes. */
export class UserFiles implements Destination {
  readonly #host: FilesHost;

  constructor(host: FilesHost) {
    this.#host = host;
  }

  read(path: string): Uint8Array {
    return this.#isHost(path)
      ? readHostFile(typedPath(path))
      : this.#inVolumes(path, (full) => this.#host.volumes.read(full));
  }

  get onlyCompares(): boolean {
    return this.#host.options.onlyCompares ?? false;
  }

  readOld(path: string): Uint8Array | undefined {
    const isThere = this.#isHost(path)
      ? isFile(typedPath(path))
      : this.#inVolumes(path, (full) => this.#host.volumes.open(full)?.isFolder === false);
    return isThere ? this.read(path) : undefined;
  }

  note(message: string): void {
    this.#host.note(message);
  }

  write(path: string, content: Uint8Array): void {
    const host = this.#host;
    if (this.onlyCompares) return this.note(`--check: ${path} was not written.`);
    if (this.#isHost(path)) return writeHostFile(typedPath(path), content);
    this.#inVolumes(path, (full) => host.volumes.write(full, content));
  }

  hostPath(path: string): string {
    return this.#isHost(path) ? typedPath(path) : this.#inVolumes(path, (full) => {
      const found = this.#host.volumes.hostPath(full) ?? this.#intoPackage(full);
      if (found === undefined) {
        throw new FwshError(`Cannot find ${full} on the host`, { status: Status.NotFound });
      }
      return found;
    });
  }

  /** A path that leads on into a file, as `update.zip\a.rom` does. */
  #intoPackage(full: string): string | undefined {
    for (const { index } of full.matchAll(/(?<!:)\\/g)) {
      const outer = this.#host.volumes.hostPath(full.slice(0, index));
      if (outer !== undefined && isFile(outer)) return outer + full.slice(index).replaceAll("\\", "/");
    }
  }

  #isHost(path: string): boolean {
    return !this.#host.inScript && !/^fs\d+:/i.test(path);
  }

  #inVolumes<T>(path: string, work: (full: string) => T): T {
    try {
      return work(this.#host.volumes.resolve(path) ?? path);
    } catch (error) {
      if (!(error instanceof FwshError) || !/^[\\/~]|\.\.|^[a-z]:/i.test(path)) throw error;
      const hint =
        "In a script or a batch, paths stay inside FS0:. Put the folder behind a drive with --fs0 or --fs1.";
      throw new FwshError(error.message, { status: error.status, hint });
    }
  }
}
