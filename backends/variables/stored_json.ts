// What the simulator file and the journal share: a versioned JSON object, and variables within it.
import { fromHexPairs } from "../common/bytes.ts";
import { FwshError, Status } from "../common/errors.ts";
import { parseGuid } from "../common/guid.ts";
import { decodeText } from "../common/text.ts";
import type { MachineIdentity, Variable, VariableId } from "./store.ts";

export type Fields = Readonly<Record<string, unknown>>;

export function damaged(file: string, fault: string, hint?: string): FwshError {
  return new FwshError(`Cannot read ${file}: ${fault}`, {
    status: Status.VolumeCorrupted,
    hint: hint ?? "The file was left as it is. Repair it, or use another copy.",
  });
}

export function contentJson({ attributes, data }: Variable): Fields {
  return { attributes, data: data.toHex() };
}

/** Checks each field of a stored file as it is read, and names the one that is wrong. */
export class JsonReader {
  readonly root: Fields;
  #file: string;

  /** `formats` are the names that it may give itself, the usual one first. Another program's file has none. */
  constructor(file: string, bytes: Uint8Array, formats: readonly string[], version: number) {
    this.#file = file;
    let parsed: unknown;
    try {
      parsed = JSON.parse(decodeText(bytes));
    } catch (error) {
      throw damaged(file, `it is not valid JSON (${(error as Error).message})`);
    }
    this.root = this.object(parsed, "the file");
    if (formats.length > 0 && !formats.some((format) => format === this.root.format)) {
      this.fail("format", `"${formats[0]}"`);
    }
    const found = this.integer(this.root.version, "version", 1);
    if (found > version) {
      throw new FwshError(
        `Cannot read ${file}: it has version ${found}, and this fwsh reads up to ${version}`,
        {
          status: Status.IncompatibleVersion,
          hint: "Update fwsh.",
        },
      );
    }
  }

  fail(field: string, wanted: string): never {
    throw damaged(this.#file, `${field} must be ${wanted}`);
  }

  object(value: unknown, field: string): Fields {
    const isObject = typeof value === "object" && value !== null && !Array.isArray(value);
    return isObject ? value as Fields : this.fail(field, "an object");
  }

  list<T>(value: unknown, field: string, item: (value: unknown, field: string) => T): T[] {
    if (!Array.isArray(value)) this.fail(field, "a list");
    return value.map((each, index) => item(each, `${field}[${index}]`));
  }

  text(value: unknown, field: string): string {
    return typeof value === "string" ? value : this.fail(field, "text");
  }

  optionalText(value: unknown, field: string): string | undefined {
    return value === undefined ? undefined : this.text(value, field);
  }

  flag(value: unknown, field: string): boolean {
    return value === undefined || typeof value === "boolean" ? !!value : this.fail(field, "true or false");
  }

  integer(value: unknown, field: string, least = 0): number {
    const fits = typeof value === "number" && Number.isInteger(value) && value >= least && value < 2 ** 32;
    return fits ? value : this.fail(field, `a whole number from ${least}`);
  }

  id(fields: Fields, field: string): VariableId {
    return {
      name: this.text(fields.name, `${field}.name`) || this.fail(`${field}.name`, "a name"),
      guid: parseGuid(this.text(fields.guid, `${field}.guid`)) ?? this.fail(`${field}.guid`, "a GUID"),
    };
  }

  variable(id: VariableId, value: unknown, field: string): Variable {
    const fields = this.object(value, field);
    const data = fromHexPairs(this.text(fields.data, `${field}.data`));
    if (!data?.length) this.fail(`${field}.data`, "one or more pairs of hex digits");
    return { ...id, attributes: this.integer(fields.attributes, `${field}.attributes`), data };
  }

  identity(): MachineIdentity | undefined {
    if (this.root.identity === undefined) return undefined;
    const { board, biosVersion } = this.object(this.root.identity, "identity");
    return {
      board: this.optionalText(board, "identity.board"),
      biosVersion: this.optionalText(biosVersion, "identity.biosVersion"),
    };
  }
}
