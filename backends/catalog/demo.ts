// The demo machine. Its menus, GUIDs and offsets are invented, and fit no real BIOS.
import { putField } from "../common/field.ts";
import type { Variable } from "../variables/store.ts";
import { Catalog } from "./catalog.ts";
import type { Condition, Option, Setting, Term, VarStore } from "./model.ts";
import { fieldOf } from "./values.ts";

const store = (name: string, serial: number, size: number) => ({
  name,
  guid: `de30de30-0000-4000-8000-00000000000${serial}`,
  size,
});
const SETUP = store("Setup", 1, 0xCC0);
const CPU = store("CpuSetup", 2, 0x3B8);
const SA = store("SaSetup", 3, 0x480);
const PCH = store("PchSetup", 4, 0x100);
const TSE = store("AMITSESetup", 5, 0x41);
const STORES = [SETUP, CPU, SA, PCH, TSE];

type Values = Partial<Setting> & Pick<Setting, "kind" | "default">;

/** Options numbered from zero. */
function choice(labels: string[], chosen: number, more?: Partial<Setting>): Values {
  const options: Option[] = labels.map((label, index) => ({ value: BigInt(index), label }));
  return { kind: "one-of", options, default: BigInt(chosen), ...more };
}

const toggle = (chosen: number, more?: Partial<Setting>) => choice(["Disabled", "Enabled"], chosen, more);

function number(min: bigint, max: bigint, chosen: bigint, more?: Partial<Setting>): Values {
  return { kind: "numeric", range: { min, max, step: 1n }, default: chosen, ...more };
}

function when(effect: Condition["effect"], source: Setting, ...values: number[]): Partial<Setting> {
  const terms: Term[] = [{ op: "read", source }, { op: "in", values }];
  return { condition: { effect, terms } };
}

function demoSettings(): Setting[] {
  const settings: Setting[] = [];
  let path: string[] = [];
  const add = (varStore: VarStore, offset: number, prompt: string, values: Values, help: string) => {
    const question = {
      prompt,
      help,
      path,
      menu: { path, isRoot: true, links: [] },
      condition: values.condition,
    };
    settings.push({
      ...question,
      store: varStore,
      offset,
      size: 1,
      options: [],
      ...values,
      questions: [question],
    });
    return settings[settings.length - 1];
  };
  const always: Partial<Setting> = {
    condition: { effect: "hidden", terms: [{ op: "constant", value: true }] },
  };
  const auto = { options: [{ value: 0n, label: "Auto" }] };

  path = ["Advanced", "CPU Configuration"];
  add(CPU, 0x05, "Hyper-Threading", toggle(1), "Runs two threads on each core.");
  add(CPU, 0x06, "Active Cores", choice(["All", "1", "2", "3"], 0), "How many cores start.");
  add(
    CPU,
    0xB9,
    "Intel (VMX) Virtualization Technology",
    toggle(1),
    "Lets a hypervisor run virtual machines.",
  );

  path = ["Advanced", "Graphics"];
  add(
    SA,
    0x84,
    "DVMT Pre-Allocated",
    choice(["0M", "32M", "64M", "96M", "128M"], 1, always),
    "Fixed video memory.",
  );
  add(SA, 0x7D, "VT-d", toggle(1), "Remaps device DMA, so that a virtual machine can own a device.");

  path = ["Advanced", "PCI Subsystem"];
  const above4g = add(SETUP, 0x120, "Above 4G Decoding", toggle(0), "Lets devices map memory past 4 GB.");
  add(
    SETUP,
    0x121,
    "Re-Size BAR Support",
    toggle(0, when("hidden", above4g, 0)),
    "Maps all video memory at once.",
  );

  path = ["Advanced", "Onboard Devices"];
  add(PCH, 0x10, "HD Audio", toggle(1, { bits: { shift: 0, width: 1 } }), "The built-in sound.");
  const lan = add(
    PCH,
    0x10,
    "LAN Controller",
    toggle(1, { bits: { shift: 1, width: 1 } }),
    "The built-in Ethernet.",
  );
  const wake = { bits: { shift: 4, width: 2 }, ...when("greyed", lan, 0) };
  add(
    PCH,
    0x10,
    "Wake on LAN",
    choice(["Disabled", "From sleep", "From power off"], 0, wake),
    "What a packet ends.",
  );
  add(
    PCH,
    0x43,
    "SATA Mode",
    choice(["AHCI", "RAID"], 0),
    "Changing it can stop an installed system from starting.",
  );

  path = ["Power & Performance", "CPU Power Management"];
  const speedStep = add(CPU, 0x09, "SpeedStep", toggle(1), "Slows the processor when it has little to do.");
  add(
    CPU,
    0x16,
    "Turbo Mode",
    toggle(1, when("hidden", speedStep, 0)),
    "Runs above the base speed while cool.",
  );
  add(CPU, 0x14, "C States", toggle(1), "Lets idle cores sleep.");
  const watts = (max: bigint, override: Setting) => ({
    size: 4,
    range: { min: 0n, max, step: 125n },
    ...when("hidden", override, 0),
  });
  const override1 = add(
    CPU,
    0x1B,
    "Power Limit 1 Override",
    toggle(0),
    "Uses the limit below, not the processor's own.",
  );
  add(
    CPU,
    0x17,
    "Power Limit 1",
    number(0n, 125000n, 45000n, watts(125000n, override1)),
    "Sustained power in milliwatts.",
  );
  const override2 = add(
    CPU,
    0x1D,
    "Power Limit 2 Override",
    toggle(0),
    "Uses the limit below, not the processor's own.",
  );
  add(
    CPU,
    0x1E,
    "Power Limit 2",
    number(0n, 160000n, 0n, watts(160000n, override2)),
    "Short-term power in milliwatts; 0 is automatic.",
  );

  path = ["Power & Performance", "CPU Lock Configuration"];
  add(CPU, 0x43, "CFG Lock", toggle(1, always), "Locks the package C-state register (MSR 0xE2) until reset.");
  const lock = add(
    CPU,
    0x10E,
    "Overclocking Lock",
    toggle(1),
    "Locks the ratio and voltage controls until reset.",
  );

  path = ["Overclocking", "Processor"];
  add(
    CPU,
    0x1E0,
    "Core Voltage Offset",
    number(0n, 250n, 0n, { size: 2, ...when("greyed", lock, 1) }),
    "In mV.",
  );
  add(
    CPU,
    0x1E2,
    "Offset Prefix",
    choice(["+", "-"], 0, when("greyed", lock, 1)),
    "A minus sign undervolts.",
  );
  add(
    CPU,
    0x1EC,
    "Cache Voltage Offset",
    number(0n, 250n, 0n, { size: 2, ...when("greyed", lock, 1) }),
    "In mV.",
  );
  add(
    CPU,
    0x1EE,
    "Cache Offset Prefix",
    choice(["+", "-"], 0, when("greyed", lock, 1)),
    "A minus sign undervolts.",
  );

  path = ["Overclocking", "Memory"];
  const profiles = choice(["Default", "Custom", "XMP 1", "XMP 2"], 0);
  const profile = add(
    SA,
    0x18D,
    "Memory Profile",
    profiles,
    "Where the timings come from. Custom shows them.",
  );
  const custom = when("hidden", profile, 0, 2, 3);
  add(
    SA,
    0x05,
    "Memory Reference Clock",
    choice(["133 MHz", "100 MHz"], 0, custom),
    "The ratio multiplies it.",
  );
  add(SA, 0x06, "Memory Ratio", number(0n, 100n, 0n, { ...auto, ...custom }), "Times the reference clock.");
  add(SA, 0x08, "tCL", number(0n, 80n, 0n, custom), "CAS latency in clocks; 0 is automatic.");
  add(
    SA,
    0x0A,
    "tFAW",
    number(0n, 88n, 0n, { size: 2, ...custom }),
    "The four-activate window; 0 is automatic.",
  );
  add(SA, 0x0C, "tRAS", number(0n, 136n, 0n, { size: 2, ...custom }), "Row active time; 0 is automatic.");
  add(SA, 0x0E, "tRCD/tRP", number(0n, 80n, 0n, custom), "Row delay and precharge; 0 is automatic.");
  add(
    SA,
    0x0F,
    "tREFI",
    number(0n, 65535n, 0n, { size: 2, ...custom }),
    "The refresh interval; 0 is automatic.",
  );
  add(SA, 0x03, "Memory Voltage", number(0n, 1435n, 0n, { size: 2, ...auto, ...custom }), "In mV.");

  path = ["Boot"];
  add(
    TSE,
    0x40,
    "Quiet Boot",
    toggle(1, { kind: "checkbox" }),
    "Shows the logo in place of start-up messages.",
  );
  add(SETUP, 0xCA9, "Network Stack", toggle(0), "Lets the machine start from the network.");
  add(SETUP, 0x02, "Fast Boot", toggle(0), "Starts only the devices that booting needs.");
  add(
    SETUP,
    0x04,
    "Setup Prompt Timeout",
    number(1n, 65535n, 1n, { size: 2 }),
    "Seconds to wait for the setup key.",
  );
  add(SETUP, 0x200, "Asset Tag", { kind: "string", size: 24 }, "The name that the owner gives this machine.");
  return settings;
}

let catalog: Catalog | undefined;

export function demoCatalog(): Catalog {
  return catalog ??= new Catalog({
    settings: demoSettings(),
    stores: STORES,
    sources: ["demo"],
    isDemo: true,
  });
}

/** The demo machine at its defaults. `startingVariables` gives the same, but costs start-up time to load. */
export function demoVariables(): Variable[] {
  return STORES.map((store) => {
    const data = new Uint8Array(store.size);
    for (const setting of demoCatalog().settingsIn(store)) {
      putField(data, fieldOf(setting), setting.default ?? 0n);
    }
    return { name: store.name, guid: store.guid, attributes: 7, data };
  });
}
