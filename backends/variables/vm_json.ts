// The JSON variable store of QEMU's uefi-vars device (qapi/uefi.json) and of virt-fw-vars.
import { decodeText } from "../common/text.ts";
import { type Change, keyOf, type Variable } from "./store.ts";
import { type Fields, JsonReader } from "./stored_json.ts";

const VERSION = 2;

/** Whether JSON text is such a store. fwsh's own files all name their format. */
export function isVmJson(bytes: Uint8Array): boolean {
  const isObject = /^\s*\{/.test(decodeText(bytes.subarray(0, 1024)));
  const text = isObject ? decodeText(bytes) : "";
  return /"version"\s*:\s*2\b|"attr"\s*:/.test(text) && !/"format"\s*:/.test(text);
}

/** A store that keeps the fields which fwsh has no use for, such as a key's time stamp. */
export class VmJson {
  readonly #root: Fields;
  readonly #records = new Map<string, { fields: Fields; variable: Variable }>();

  /** QEMU starts a new store as an empty file. */
  constructor(file: string, bytes: Uint8Array) {
    this.#root = { version: VERSION };
    if (bytes.length === 0) return;
    const json = new JsonReader(file, bytes, [], VERSION);
    if (json.root.version !== VERSION) json.fail("version", String(VERSION));
    this.#root = json.root;
    json.list(json.root.variables, "variables", (value, field) => {
      const fields = json.object(value, field), id = json.id(fields, field);
      if (this.#records.has(keyOf(id))) json.fail(field, `the only ${keyOf(id)}`);
      const attributes = json.integer(fields.attr, `${field}.attr`);
      const variable = fields.data === ""
        ? { ...id, attributes, data: new Uint8Array() }
        : json.variable(id, { attributes, data: fields.data }, field);
      this.#records.set(keyOf(id), { fields, variable });
    });
  }

  variables(): Variable[] {
    return Array.from(this.#records.values(), ({ variable }) => variable).filter(({ data }) =>
      data.length > 0
    );
  }

  /** The file's content with the changes made. */
  encode(changes: readonly Change[]): string {
    const records = new Map(Array.from(this.#records, ([key, { fields }]) => [key, fields]));
    for (const { id, after } of changes) {
      if (!after) records.delete(keyOf(id));
      else {
        const { name, guid, attributes: attr, data } = after;
        records.set(keyOf(id), { name, guid, ...records.get(keyOf(id)), attr, data: data.toHex() });
      }
    }
    return JSON.stringify({ ...this.#root, variables: [...records.values()] }, null, 4) + "\n";
  }
}
