// fwsh's own file for a machine's variables. A snapshot and a `sim:FILE` simulator are the same thing.
import { attributeJson, readAttributeJson } from "./attributes/attribute_json.ts";
import type { Faults, MemoryStoreOptions } from "./memory_store.ts";
import { isAttribute, keyOf, type Variable } from "./store.ts";
import { contentJson, JsonReader } from "./stored_json.ts";

const FORMAT = "fwsh-variables";
/** With firmware attributes. A release that does not know them must refuse the file, not read half of it. */
const WITH_ATTRIBUTES = "fwsh-attributes";
const VERSION = 1;

/** A machine's variables at one moment, and what is known of the machine. */
export interface Snapshot extends MemoryStoreOptions {
  readonly variables: readonly Variable[];
}

/** It holds no time, so equal machines give equal files. */
export function encodeSnapshot(snapshot: Snapshot): Uint8Array {
  const { variables, isDemo, runtimeOnly, identity, faults, firmwareAttributes } = snapshot;
  const texts = new Map(variables.filter(isAttribute).map((content) => [content.name, content]));
  const file = {
    format: firmwareAttributes ? WITH_ATTRIBUTES : FORMAT,
    version: VERSION,
    demo: isDemo || undefined,
    runtimeOnly: runtimeOnly || undefined,
    identity,
    faults,
    firmwareAttributes: firmwareAttributes?.map((each) => attributeJson(each, texts.get(each.name))),
    variables: variables.filter((id) => !isAttribute(id)).map((variable) => ({
      name: variable.name,
      guid: variable.guid,
      ...contentJson(variable),
    })),
  };
  return new TextEncoder().encode(JSON.stringify(file, null, 2) + "\n");
}

export function decodeSnapshot(file: string, bytes: Uint8Array): Snapshot {
  const json = new JsonReader(file, bytes, [FORMAT, WITH_ATTRIBUTES], VERSION);
  const keys = new Set<string>();
  const variables = json.list(json.root.variables, "variables", (value, field) => {
    const id = json.id(json.object(value, field), field);
    if (keys.has(keyOf(id))) json.fail(field, `the only ${keyOf(id)}`);
    keys.add(keyOf(id));
    return json.variable(id, value, field);
  });
  const named = json.root.firmwareAttributes === undefined
    ? undefined
    : json.list(json.root.firmwareAttributes, "firmwareAttributes", (value, field) =>
      readAttributeJson(json, value, field));
  return {
    variables: [...named?.flatMap(({ content }) => content ?? []) ?? [], ...variables],
    ...named && { firmwareAttributes: named.map(({ attribute }) => attribute) },
    isDemo: json.flag(json.root.demo, "demo"),
    runtimeOnly: json.flag(json.root.runtimeOnly, "runtimeOnly"),
    identity: json.identity(),
    faults: json.root.faults === undefined ? undefined : decodeFaults(json),
  };
}

/** People write these by hand, and a mistyped fault that did nothing would pass for a machine that copes. */
function decodeFaults(json: JsonReader): Faults {
  const entries = Object.entries(json.object(json.root.faults, "faults")).map(([name, value]) => {
    const field = `faults.${name}`;
    if (name === "locked") return [name, json.list(value, field, (word, at) => json.text(word, at))];
    if (name === "freeBytes") return [name, json.integer(value, field)];
    if (name === "failOnWrite" || name === "dropWrite") return [name, json.integer(value, field, 1)];
    return json.fail(field, "one of locked, freeBytes, failOnWrite and dropWrite");
  });
  return Object.fromEntries(entries);
}
