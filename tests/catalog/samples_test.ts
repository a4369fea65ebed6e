// Real dumps. Expected values are the samples' known-right facts, or come from a second reading of the same file.
import assert from "node:assert/strict";
import { compareCatalogs } from "../../backends/catalog/compare.ts";
import { catalogOf } from "../../backends/catalog/merge.ts";
import { conditionInWords } from "../../backends/catalog/reasons.ts";
import { addressOf, holdsNumber } from "../../backends/catalog/values.ts";
import { fwsh, HP_DUMP, testNeeding } from "../support.ts";
import { catalogFrom, HP, listing, sample, sessionOn } from "./dumps.ts";

const SLIM = "ifr/hp-omen-8a14.slim";
const AMISCE = "amisce/intel-5.05.nvram";
const test = (name, body) => testNeeding(["shared"], `samples: ${name}`, body);

/** By file: how many one-ofs, numbers and checkboxes, and where some prompts are. */
const FACTS = {
  [HP]: [[2545, 1897, 139], { "CFG Lock": "CpuSetup:0x43", "Overclocking Lock": "CpuSetup:0x10E" }],
  "ifr/lenovo-ideapad-330-15arr-pbs.ifr": [[52, 9, 0], { "Above 4GB MMIO Limit": "AMD_PBS_SETUP:0x3D" }],
  "ifr/lenovo-ideapad-330-15arr-setup.ifr": [[21, 26, 6], {}],
  "ifr/dell-xps-9365.universal": [[1752, 1181, 76], {
    "CFG Lock": "CpuSetup:0x3C",
    "DVMT Pre-Allocated": "SaSetup:0xDF",
  }],
  "ifr/dell-xps-9570.universal": [[2015, 1605, 268], {
    "CFG Lock": "Setup:0x5BD",
    "DVMT Pre-Allocated": "Setup:0x8E6",
  }],
  "ifr/asus-b550-f.universal": [[668, 451, 7], {
    "SVM Mode": "Setup:0x52",
    "UMA Frame Buffer Size": "Setup:0x151(4)",
  }],
  "ifr/dell-optiplex-7020.universal": [[647, 295, 260], { "CFG lock": "Setup:0xDA2" }],
  "ifr/dell-optiplex-7020.early-rs": [[647, 295, 260], {
    "CFG lock": "Setup:0xDA2",
    "DVMT Pre-Allocated": "Setup:0x263",
  }],
  "ifr/chuwi-minibook.setting": [[1864, 1386, 82], { "CFG Lock": "Setup:0x5A5" }],
};

for (const [name, [counts, addresses]] of Object.entries(FACTS)) {
  test(`${name} is read whole`, async () => {
    const { part, catalog } = await sample(name);
    const counted = (kind) => part.questions.filter((question) => question.kind === kind).length;
    assert.deepEqual(["one-of", "numeric", "checkbox"].map(counted), counts);
    assert.deepEqual(catalog.notes, []);
    for (const [prompt, address] of Object.entries(addresses)) {
      const found = catalog.matching(prompt).map((setting) => addressOf(catalog, setting));
      assert.ok(found.includes(address), `${prompt} is at ${found}`);
    }
    const texts = part.questions.flatMap((
      { prompt, options },
    ) => [prompt, ...options.map(({ label }) => label)]);
    assert.deepEqual(texts.filter((text) => /^en-US$|Value: |VarStore|Variable: 0x|\uFFFD/.test(text)), []);
  });
}

test("variables have their declared sizes", async () => {
  const sizeOf = async (name, variable) => (await sample(name)).catalog.storesNamed(variable)[0].size;
  assert.equal(await sizeOf(HP, "CpuSetup"), 0x3B8);
  assert.equal(await sizeOf("ifr/chuwi-minibook.setting", "Setup"), 4338);
  assert.equal(await sizeOf("ifr/lenovo-ideapad-330-15arr-setup.ifr", "SystemConfig"), 0x2BC);
  assert.equal((await sample(HP)).part.stores.length, 84 + 1);
  const efiStores = (await sample("ifr/dell-xps-9365.universal")).part.stores.filter((store) =>
    store.attributes
  );
  assert.equal(efiStores.length, 8);
  assert.ok(efiStores.some(({ size }) => size === 0x20B), "a size without 0x is hex");
  const lenovo = (await sample("ifr/lenovo-ideapad-330-15arr-setup.ifr")).part.stores;
  assert.equal(lenovo.filter(({ name }) => name === null).length, 1);
});

test("option values are decimal in IFRExtractor-RS", async () => {
  const { catalog } = await sample("ifr/lenovo-ideapad-330-15arr-pbs.ifr");
  const { options } = catalog.resolve("Above 4GB MMIO Limit");
  assert.equal(options.find(({ label }) => label === "35bit (32GB)").value, 35n);
});

test("help keeps its lines and quotes, and repeated prompts and addresses are all there", async () => {
  const { part, catalog } = await sample(HP);
  const numbers = part.questions.filter(holdsNumber);
  assert.equal(numbers.filter(({ help }) => /^0x00: (ROM|VCM)_NONE/m.test(help)).length, 12);
  assert.equal(part.questions.filter(({ help }) => help.includes('"')).length, 4);
  assert.equal(numbers.filter(({ prompt }) => prompt === "I2C Address").length, 84);
  // Of the 40 addresses that several questions share, one is the placeholder in BootOrder.
  assert.equal(catalog.settings.filter((one) => holdsNumber(one) && one.questions.length > 1).length, 39);
  assert.deepEqual(numbers.filter(({ prompt, help }) => /^\s/.test(prompt) || help.includes("\r")), []);
});

const conditions = (one) =>
  one ? `${conditions(one.outer)} ${one.effect} ${conditionInWords(one.terms)}` : "";
const place = ({ offset, size }) => `${offset} ${size}`;

test("the HP dump's printed numbers agree with its opcodes' bytes", async () => {
  const { text, part } = await sample(HP);
  const fromBytes = [...text.matchAll(/\{ (0[567](?: \w\w){13,}) \}$/gm)].map(([, pairs]) => {
    const op = Uint8Array.fromHex(pairs.replaceAll(" ", ""));
    return place({ offset: op[10] | op[11] << 8, size: op[0] === 6 ? 1 : 1 << (op[13] & 3) });
  });
  assert.deepEqual(part.questions.filter(holdsNumber).map(place), fromBytes);
});

test("the HP dump reads the same line by line as by the reader's shortcut", async () => {
  const { text, catalog } = await sample(HP);
  // The shortcut takes no record that holds a blank line.
  const slow = await catalogFrom(text.replaceAll("}\n", "}\n\n"));
  const whole = ({ settings }) =>
    settings.map((
      { help, manufacturingDefault, condition },
    ) => [help, manufacturingDefault, conditions(condition)]);
  assert.deepEqual([listing(slow), whole(slow)], [listing(catalog), whole(catalog)]);
});

for (const name of ["dell-xps-9365", "dell-xps-9570", "dell-optiplex-7020"]) {
  test(`${name}'s bytes agree with its printed numbers`, async () => {
    const { text, part } = await sample(`ifr/${name}.universal`);
    const stores = new Map();
    const printed = [];
    for (const line of text.split(/\n(?=0x\w+ )/)) {
      const store = /VarStoreId: (\w+) \[.*Name: (\w+)/.exec(line);
      if (store) stores.set(store[1], store[2]);
      const [, offset, id, size = 1] =
        /^\w+\s+(?:One Of|Numeric|Checkbox): [^]*VarName\): (\w+), VarStore: (\w+), QuestionId: \w+(?:, Size: (\d))?/
          .exec(line) ?? [];
      if (offset) printed.push(stores.has(id) ? `${stores.get(id)} ${+offset} ${size}` : `none ${size}`);
    }
    const read = part.questions.filter(holdsNumber)
      .map((one) => one.store?.name ? `${one.store.name} ${place(one)}` : `none ${one.size}`);
    assert.deepEqual(read, printed);
  });
}

test("SlimIFR's output gives the HP dump's addresses, prompts, options and ranges", async () => {
  const [full, slim] = [await sample(HP), await sample(SLIM)];
  assert.equal(slim.part.questions.length, 4604);
  const described = ({ part }) =>
    part.questions.filter((one) => holdsNumber(one) && one.store && one.store.attributes === undefined).map(
      (one) => {
        const values = one.range
          ? `${one.range.min}-${one.range.max}`
          : one.options.map(({ value }) => value);
        return `${one.store.name} ${place(one)} ${one.prompt.replace(/\s+/g, " ")} ${values}`;
      },
    ).sort();
  assert.deepEqual(described(slim), described(full));
  const changes = compareCatalogs(full.catalog, slim.catalog).map(({ change }) => change);
  assert.ok(!changes.includes("moved") && !changes.includes("ambiguous"));
});

test("each line of SlimIFR's output runs once =V follows its address", async () => {
  const { type } = await sessionOn((await sample(HP)).catalog);
  const lines = (await sample(SLIM)).text.split("\n").filter((line) =>
    /^(Cpu|Pch)Setup:\w+(\(0x0[248]\))? /.test(line)
  );
  assert.ok(lines.length > 1500);
  const { events, errors } = await type(...lines.map((line) => line.replace(" ", "=0 ")));
  assert.equal(errors, "");
  assert.equal(events.filter(({ kind }) => kind === "value").length, lines.length);
});

test("the two OptiPlex dumps are the same BIOS", async () => {
  const ascii = (text) => text.replace(/[^!-~]/g, "");
  const described = async (format) =>
    (await sample(`ifr/dell-optiplex-7020.${format}`)).part.questions.map((one) =>
      ascii([
        one.kind,
        one.store?.name,
        one.store?.guid,
        place(one),
        one.prompt,
        one.path,
        // The early extractor does not print which option is the default.
        one.kind === "one-of" ? "" : one.default,
        one.range && `${one.range.min}-${one.range.max}`,
        one.options.map(({ value, label }) => `${value}${label}`),
        conditions(one.condition),
      ].join("|"))
    );
  assert.deepEqual(await described("early-rs"), await described("universal"));
});

test("AMISCE exports give their live questions and current values", async () => {
  const { part, catalog } = await sample(AMISCE);
  assert.equal(part.questions.length, 5236);
  assert.equal(part.questions.filter(({ kind }) => kind === "one-of").length, 2895);
  const [stars, commented, other] = catalog.notes;
  assert.match(stars, /the current value of 16 questions is unknown/);
  assert.match(commented, /left out 455 questions that the export comments out$/);
  assert.equal(other, undefined);
  const { store, offset, size, amisce } = catalog.resolve("CFG Lock");
  assert.deepEqual([store, offset, size, amisce.token, amisce.value], [null, 0x43, 1, "2C4", 1n]);

  const amd = await sample("amisce/amd-5.03-excerpt.nvram");
  assert.equal(amd.part.questions.length, 43);
  assert.match(amd.catalog.notes.join(), /left out 9 /);
  const states = amd.catalog.matching("Global C-state Control");
  assert.deepEqual([amd.catalog.matching("SMT Control").length, states.length], [7, 5]);
  assert.deepEqual([states[0].amisce.token, states[0].offset], ["12", 0x24]);
});

test("AMISCE joins to the forms' address", async () => {
  const catalog = catalogOf([(await sample(HP)).part, (await sample(AMISCE)).part]);
  const setting = catalog.resolve("CFG Lock");
  assert.deepEqual([addressOf(catalog, setting), setting.amisce.token], ["CpuSetup:0x43", "2C4"]);
});

test("find gives first what people mean", async () => {
  const wanted = {
    [HP]: {
      "overclock lock": "CpuSetup:0x10E",
      "LOCK overclocking": "CpuSetup:0x10E",
      "cgf lock": "CpuSetup:0x43",
      "cfglock": "CpuSetup:0x43",
      "ReBAR": "SaSetup:0x42B",
      "VT-x": "Setup:0xCAF",
      "vt-d": "SaSetup:0x7D",
      "DVMT": "SaSetup:0x7A",
      "xmp": "SaSetup:0x18D",
      "pl1": "CpuSetup:0x17(4)",
      "SaSetup:0x10": "SaSetup:0x0F(2)",
    },
    "ifr/asus-b550-f.universal": {
      "svm": "Setup:0x52",
      "VT-x": "Setup:0x52",
      "resizable bar": "Setup:0x1B9",
    },
  };
  for (const [name, queries] of Object.entries(wanted)) {
    const { type } = await sessionOn((await sample(name)).catalog);
    for (const [query, address] of Object.entries(queries)) {
      assert.equal((await type(`find ${query}`)).events[0].address, address, query);
    }
  }
});

test("every short name means its own setting", async () => {
  for (const name of [HP, "ifr/asus-b550-f.universal", "ifr/dell-xps-9365.universal"]) {
    const { catalog } = await sample(name);
    for (const setting of catalog.settings) {
      const reference = catalog.referenceTo(setting);
      if (reference) assert.ok(catalog.resolve(reference.replace(/^\$"?|"$/g, "")) === setting, reference);
    }
  }
});

test("fwsh catalog lists valid input, and JSON with the fixed fields", async () => {
  const path = HP_DUMP;
  const listed = await fwsh(["catalog", path]);
  const read = await fwsh(["--catalog", path], { stdin: listed.stdout });
  assert.equal(read.code, 0, read.stderr);
  assert.equal(
    read.stdout.split("\n").length,
    listed.stdout.split("\n").filter((line) => line[0] !== "#").length,
  );
  const { kind, variable, guid, offset, size, path: menus, options, default: standard } =
    (await fwsh(["catalog", "--json", path])).json().find(({ prompt }) => prompt === "CFG Lock");
  assert.deepEqual(
    [kind, variable, guid, offset, size, menus.at(-1), standard],
    [
      "setting",
      "CpuSetup",
      "b08f97ff-e6e8-4193-a997-5e9e9b0adb32",
      0x43,
      1,
      "View/Configure CPU Lock Options",
      1,
    ],
  );
  assert.deepEqual(options, [{ value: 0, label: "Disabled" }, { value: 1, label: "Enabled" }]);
});
