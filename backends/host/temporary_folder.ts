import { hostError } from "../common/errors.ts";
import { folderOf, pathIn } from "./files.ts";

/** A private folder in the system's temporary one. Declare it with `using`. */
export function temporaryFolder(): Disposable & {
  path: string;
  write(name: string, content: Uint8Array): string;
} {
  let path: string;
  try {
    path = Deno.makeTempDirSync({ prefix: "fwsh-" });
  } catch (error) {
    throw hostError("make", "a temporary folder", error);
  }
  return {
    path,
    write(name, content) {
      const file = pathIn(path, name);
      try {
        Deno.mkdirSync(folderOf(file), { recursive: true });
        if (!name.endsWith("/")) Deno.writeFileSync(file, content);
      } catch (error) {
        throw hostError("write", file, error);
      }
      return file;
    },
    [Symbol.dispose]: () => Deno.removeSync(path, { recursive: true }),
  };
}
