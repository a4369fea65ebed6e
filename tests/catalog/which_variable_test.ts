// Every user of "which variable is this?" must give one answer, and every reader of an address one place.
import assert from "node:assert/strict";
import { startingVariables } from "../../backends/catalog/defaults.ts";
import { settingsAt } from "../../backends/catalog/owners.ts";
import { nameInFirmware } from "../../backends/catalog/variable_choice.ts";
import { formatAddress } from "../../backends/common/address.ts";
import { readField, withField } from "../../backends/common/field.ts";
import { MemoryStore } from "../../backends/variables/memory_store.ts";
import { Stage } from "../../backends/variables/stage.ts";
import { check } from "../../lang/session/check.ts";
import { transpile } from "../../lang/session/transpile.ts";
import { parseOperations, readAddress } from "../../lang/syntax/operation.ts";
import { scriptOf } from "../../lang/syntax/script.ts";
import { batch } from "../operations/batch.ts";
import { scratch, seeded } from "../support.ts";
import { GUID, variable } from "../variables/machines.ts";
import { batch as batchIn } from "../variables/sessions.ts";
import { catalogFrom, fixtureText } from "./dumps.ts";

const INSYDE = "a04a27f4-df00-4d42-b552-39511302113d";
const forms = fixtureText("insyde.rs");
const held = (name, guid = INSYDE) => variable(name, new Uint8Array(0x2BC), 7, guid);
const machineOf = (variables) => new MemoryStore(variables, { identity: { board: "Made up" } });
const EXPORT = "Setup Question\t= Wake on Lid\nToken\t=2A\nOffset\t=43\nWidth\t=01\n" +
  "Options\t=*[00]Disabled\n         [01]Enabled\n";

const machines = [
  { name: "the firmware's name", has: [held("Setup")] },
  { name: "beside a namesake", has: [held("Setup"), held("Setup", GUID)] },
  { name: "the forms' name", has: [held("SystemConfig"), held("Setup", GUID)] },
  { name: "under both names", has: [held("SystemConfig"), held("Setup")] },
];
for (const { name, has } of machines) {
  Deno.test(`which variable: ${name}`, async () => {
    const [meant] = has, word = `${meant.name}-${INSYDE}`;
    const catalog = await catalogFrom(forms, EXPORT);
    const writes = ["$WakeOnLid=Enabled", "SystemConfig:0x43=Enabled", `${word}:0x43=Enabled`];
    for (const line of writes) {
      const store = machineOf(has);
      const { lines } = await batch(line, { backend: store, catalog });
      assert.match(lines[0], /Wake on Lid: Enabled/);
      assert.deepEqual(has.map((id) => store.read(id).data[0x43]), has.map((id) => +(id === meant)), line);

      const report = await check(scriptOf(line), { catalog });
      assert.deepEqual([report.findings, report.writes.map(({ prompt }) => prompt)], [[], ["Wake on Lid"]]);
      const options = { name: "t.nsh", catalog, store: machineOf(has) };
      const { changes } = await transpile(scriptOf(line), { ...options, target: "fwsh.efi" });
      assert.deepEqual(changes, [`${meant.name}:0x43=0x01  # Wake on Lid: Enabled`]);
      const lifted = await transpile(scriptOf(line), { ...options, target: "names" });
      assert.match(new TextDecoder().decode(lifted.files[0].content), /^\$WakeOnLid=Enabled$/m);
    }
    using folder = scratch();
    const looks = `$WakeOnLid=1\nvars\ndump ${word} 0x43 1\nfind ${word}:0x43\ndiff\namisce out.txt`;
    const { events } = await batchIn(machineOf(has), looks, { catalog, folder });
    const [, listed, dumped, found, differs] = [
      events[0],
      events.find((one) => one.variable === meant.name && one.guid === INSYDE && "settings" in one),
      events.find((one) => "stagedOffsets" in one),
      events.find((one) => one.kind === "setting"),
      events.findLast((one) => one.kind === "value"),
    ];
    assert.equal(listed.settings, 1);
    for (const { text } of [dumped, found, differs]) assert.match(text, /Wake on Lid: Enabled/);
    assert.match(folder.text("out.txt"), /\*\[01\]Enabled/);
    assert.equal(nameInFirmware(catalog, { name: "SystemConfig" }, new Stage(machineOf(has))), meant.name);
  });
}

Deno.test("which variable: a Setup of another GUID is never SystemConfig", async () => {
  const catalog = await catalogFrom(forms), stranger = held("Setup", GUID);
  for (const line of ["$WakeOnLid=1", "SystemConfig:0x43=1", "Setup:0x43=1"]) {
    const store = machineOf([stranger]);
    assert.ok((await batch(line, { backend: store, catalog })).error, line);
    assert.equal(store.read(stranger).data[0x43], 0);
  }
  assert.equal(catalog.storeOf(stranger), undefined);
});

Deno.test("which variable: without a machine, only Insyde's GUID renames", async () => {
  const nameIn = async (dump, store) => {
    const options = { name: "t.nsh", catalog: await catalogFrom(dump), target: "fwsh.efi", store };
    return (await transpile(scriptOf("$WakeOnLid=1"), options)).changes[0].split(":")[0];
  };
  assert.equal(await nameIn(forms), "Setup");
  assert.equal(await nameIn(forms, new MemoryStore([held("SystemConfig")])), "Setup");
  const others = forms.replace(INSYDE.toUpperCase(), GUID);
  assert.equal(await nameIn(others), "SystemConfig");
  assert.equal(await nameIn(others, new MemoryStore([held("Setup", GUID)])), "Setup");
});

Deno.test("which variable: a simulator of an image holds it once", async () => {
  const catalog = await catalogFrom(forms);
  Object.assign(catalog, { variables: [held("Setup")] });
  assert.deepEqual(startingVariables(catalog).map(({ name }) => name), ["Setup"]);
});

Deno.test("address: what is written reads back, in an operation and in a search", async () => {
  const random = seeded(12);
  for (const name of ["Setup", "My Var", 'A"B', "50%", "a:b", "fs0", "x#y"]) {
    const catalog = await catalogFrom(forms);
    Object.assign(catalog.stores[0], { name });
    for (let round = 0; round < 40; round++) {
      const size = 1 + random(8), shift = random(8 * size);
      const bits = random(2) ? { shift, width: 1 + random(8 * size - shift) } : undefined;
      const guid = random(2) ? INSYDE : undefined;
      const address = { name, guid, index: undefined, offset: 0x3C + random(10), size, bits };
      const text = formatAddress(address);
      assert.deepEqual(readAddress(parseOperations(text)[0].subject), address);
      const first = 8 * address.offset + (bits?.shift ?? 0), end = first + (bits?.width ?? 8 * size);
      assert.equal(settingsAt(catalog, text).length, +(first < 8 * 0x44 && end > 8 * 0x43), text);
    }
  }
});

Deno.test("field: a bit field across bytes changes only its own bits", () => {
  const field = { offset: 1, size: 2, bits: { shift: 6, width: 5 } };
  const data = withField(Uint8Array.of(0xFF, 0xFF, 0xFF, 0xFF), field, 0b01010n);
  assert.deepEqual([...data], [0xFF, 0b10111111, 0b11111010, 0xFF]);
  assert.equal(readField(data, field), 0b01010n);
});

Deno.test("capture: a name that looks like a remark is kept whole", async () => {
  const store = new MemoryStore([variable("A  # B", [7])]);
  const { lines } = await batch('N:="A  ^# B":0\n$N >v got\nset got', { backend: store });
  assert.match(lines.join("\n"), /B":0x00=0x07$/m);
});
