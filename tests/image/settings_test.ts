// What an image's forms declare is not always a setting, and not always what its menus show.
import assert from "node:assert/strict";
import { GLOBAL_GUID } from "../../backends/common/guid.ts";
import { sessionOn } from "../catalog/dumps.ts";
import { fwsh, scratch } from "../support.ts";
import {
  BIOS,
  bytes,
  driver,
  ENGLISH,
  file,
  fill,
  formPackage,
  FORMS,
  guid,
  numbered,
  nvar,
  nvarFile,
  nvarStore,
  packageList,
  section,
  SETUP,
  stringPackage,
  u16,
  u32,
  volume,
} from "./build.ts";
import { assertHasCfgLock, catalogIn } from "./read.ts";

const STRINGS = stringPackage("en-US", [...ENGLISH, "Other", "Language"]);
const withForms = (...forms) => volume([driver(1, "Setup", packageList(...forms, STRINGS))]);
const inNvram = (name, data) => volume([nvarFile(nvarStore(nvar(0x83, [0, name, 0, data])))]);

Deno.test("AMI's two bytes of PlatformLang or BootOrder are no setting", async () => {
  for (const store of ["PlatformLang", "BootOrder"]) {
    const placeholder = formPackage(7, [[8, 4, 0, 5, 6]], { store, size: 2, storeGuid: GLOBAL_GUID });
    const catalog = await assertHasCfgLock(withForms(FORMS, placeholder));
    assert.deepEqual(catalog.stores.map(({ name }) => name), ["Setup"]);
  }
});

Deno.test("of two questions at one address, the one with distinct labels names the values", async () => {
  const [same, distinct] = [[3, 4, 0x10, 5, 5], [3, 4, 0x10, 5, 6]];
  await assertHasCfgLock(withForms(formPackage(2, [same, distinct])));
  await assertHasCfgLock(withForms(formPackage(2, [distinct, same])));
});

Deno.test("a write to a variable that the flash dump lacks says so", async () => {
  const forms = withForms(FORMS, formPackage(7, [[7, 4, 1, 5, 6]], { store: "Absent" }));
  const dump = bytes(inNvram("Setup", fill(0x20)), forms);
  const ofDump = await sessionOn(await catalogIn(dump));
  assert.match((await ofDump.type("Absent:1=0")).notes, /flash dump has no variable Absent/);
  assert.doesNotMatch((await ofDump.type("Setup:0x10=1")).notes, /flash dump/);
  using folder = scratch({ "dump.bin": dump, "a.fwsh": "Absent:1=0\n" });
  for (const subcommand of ["check", "transpile"]) {
    const { stdout, stderr } = await fwsh([subcommand, "--catalog", "dump.bin", "a.fwsh"], {
      cwd: folder.path,
    });
    assert.match(stdout + stderr, /warning.*flash dump has no variable Absent/, subcommand);
  }
  // An update has no variables of its own to lack.
  const ofUpdate = await sessionOn(await catalogIn(forms));
  assert.doesNotMatch((await ofUpdate.type("Absent:1=0")).notes, /flash dump/);
});

/** AMI's setup data with one page and one item, CFG Lock. Bit 0 of `flags` shows it, and the next two are its level. */
function withAccess(flags) {
  const [pages, page, controls, formSets] = [0x50, 0x60, 0x90, 0xE0];
  const data = fill(0x100);
  const fields = [
    [0, "$SPF"],
    [0x2C, u32(pages), u32(controls)],
    [0x40, u32(formSets)],
    [pages, u32(1), u32(page)],
    [page + 10, u16(1)],
    [page + 28, u32(1), u32(8)],
    [controls + 8 + 12, u16(1)],
    [controls + 8 + 28, flags],
    [controls + 8 + 60, u16(3)],
    [formSets, u32(1), u32(8), guid(numbered(0x102))],
  ];
  for (const [at, ...content] of fields) data.set(bytes(content), at);
  const id = "fe612b72-203c-47b1-8560-a66d946eb371";
  return volume([SETUP, file(id, 0x02, section(0x18, bytes(guid(id), data)))]);
}

Deno.test("AMI's access levels show in info and find", async () => {
  const info = async (image) => {
    const { type } = await sessionOn(await catalogIn(image));
    return (await type("info CFG Lock")).text;
  };
  assert.match(await info(withAccess(0)), /State +hidden[^]*AMI's setup data/);
  assert.match(await info(withAccess(5)), /State +shown[^]*access level, User/);
  assert.equal(await info(withAccess(1)), await info(BIOS));
  const { type } = await sessionOn(await catalogIn(withAccess(0)));
  assert.match((await type("find -hidden")).text, /CFG Lock/);
});

Deno.test("catalog --diff tells a BIOS from one whose access levels were edited", async () => {
  using folder = scratch({ "stock.bin": withAccess(1), "mod.bin": withAccess(5) });
  const diff = await fwsh(["catalog", "--diff", "stock.bin", "mod.bin", "--json"], { cwd: folder.path });
  const changed = diff.json().filter(({ access }) => access);
  assert.deepEqual(changed.map(({ oldAccess, access }) => [oldAccess, access]), [["default", "user"]]);
});
