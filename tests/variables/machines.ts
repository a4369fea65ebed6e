// Small machines on every backend, for the tests of this folder.
import { guidBytes } from "../../backends/common/guid.ts";
import { openStore } from "../../backends/variables/open.ts";
import { keyOf } from "../../backends/variables/store.ts";

export const GUID = "11111111-2222-3333-4444-555555555555";
export const OTHER_GUID = "99999999-2222-3333-4444-555555555555";
export const OVMF_VARS = "/usr/share/OVMF/OVMF_VARS_4M.fd";
export const SMALL_OVMF_VARS = "/usr/share/OVMF/OVMF_VARS.fd";
export const AAVMF_VARS = "/usr/share/AAVMF/AAVMF_VARS.ms.fd";
export const FIXTURES = `${import.meta.dirname}/../fixtures/variables/`;

export const variable = (name, data, attributes = 7, guid = GUID) => ({
  name,
  guid,
  attributes,
  data: Uint8Array.from(data),
});

/** A copy with some bytes replaced: `patched(setup, { 3: 0xFF })`. */
export const patched = (old, bytes) => ({ ...old, data: Object.assign(old.data.slice(), bytes) });

/** Every variable as text, so that two machines can be compared whatever their order. */
export const textOf = (variables) =>
  Object.fromEntries(variables.map((each) => [keyOf(each), `${each.attributes} ${each.data.toHex()}`]));

export const contentsOf = (store) => textOf(store.list().map((id) => store.read(id)));

/** The bytes of a variable's efivarfs file. */
export const fileOf = ({ attributes, data }) => Uint8Array.from([attributes, 0, 0, 0, ...data]);

export function writeFolder(folder, name, variables) {
  Deno.mkdirSync(folder.at(name), { recursive: true });
  for (const each of variables) folder.write(`${name}/${keyOf(each)}`, fileOf(each));
  return `efivarfs:${folder.at(name)}`;
}

/** Debian ships no image with 32-byte records, but its firmware boots one that has their signature. */
export function plainImage() {
  const bytes = Deno.readFileSync(OVMF_VARS);
  bytes.set(guidBytes("ddcf3616-3275-4164-98b6-fe85707ffe7d"), 0x48);
  return bytes;
}

/** Opens a backend whose backups stay inside the scratch folder, where `isolated` also puts them. */
export const open = (folder, spec, variables = []) =>
  openStore(spec, { variables: () => variables, isDemo: false }, { stateDirectory: folder.at("state/fwsh") });

export async function writeImage(folder, name, variables, bytes = Deno.readFileSync(OVMF_VARS)) {
  folder.write(name, bytes);
  const spec = `ovmf:${folder.at(name)}`;
  (await open(folder, spec)).writeTogether(variables.map((after) => ({ id: after, after })));
  return spec;
}

/** Stages changes given as `{ id, after }`. */
export function stageAll(stage, changes) {
  for (const { id, after } of changes) after ? stage.write(after) : stage.remove(id);
  return stage;
}

/** A seeded machine and a commit that patches most of its variables, and resizes, deletes and creates one. */
export function scenario(random) {
  const bytes = (length) => Array.from({ length }, () => random(256));
  const variables = Array.from(
    { length: 5 + random(3) },
    (_, n) => variable(`Var${n}`, bytes(8 + random(6000))),
  );
  const flipped = ({ data }) => {
    const offsets = [0, random(data.length), data.length - 1];
    return Object.fromEntries(offsets.map((offset) => [offset, data[offset] ^ 0xA5]));
  };
  const [, resized, deleted, ...rest] = variables;
  const created = variable("Created", bytes(1 + random(40)));
  const changes = [
    { id: resized, before: resized, after: variable(resized.name, bytes(1 + random(7))) },
    { id: deleted, before: deleted, after: undefined },
    { id: created, before: undefined, after: created },
  ];
  for (const before of rest) {
    changes.splice(random(changes.length + 1), 0, {
      id: before,
      before,
      after: patched(before, flipped(before)),
    });
  }
  const untouched = variables[0];
  return {
    variables,
    changes,
    old: textOf(variables),
    new: textOf([untouched, ...changes.flatMap((c) => c.after ?? [])]),
  };
}
