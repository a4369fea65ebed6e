import { defineStructure, defineTable } from "../engine/definitions.ts";
import { i16, text, u16, u32, u8, uuid } from "../engine/fields.ts";
import { decimal, named } from "../engine/formats.ts";

const CAPABILITIES_SIZE = "Capabilities Size";

const Microphone = defineStructure({
  name: "Microphone",
  fields: [
    u8(
      0,
      "Type",
      named([
        "Omnidirectional",
        "Subcardioid",
        "Cardioid",
        "Supercardioid",
        "Hypercardioid",
        "8-shaped",
        "Reserved",
        "Vendor-defined",
      ]),
    ),
    u8(1, "Panel", named(["Top", "Bottom", "Left", "Right", "Front", "Rear"])),
    u16(2, "Speaker Position Distance", decimal),
    i16(4, "Horizontal Offset"),
    i16(6, "Vertical Offset"),
    u8(8, "Frequency Low Band", decimal),
    u8(9, "Frequency High Band", decimal),
    i16(10, "Direction Angle"),
    i16(12, "Elevation Angle"),
    i16(14, "Work Vertical Angle Begin"),
    i16(16, "Work Vertical Angle End"),
    i16(18, "Work Horizontal Angle Begin"),
    i16(20, "Work Horizontal Angle End"),
  ],
});

const MICROPHONE_ARRAY = 1, VENDOR_ARRAY = 0xF;
const ARRAYS = {
  0xA: "Linear, 2 small",
  0xB: "Linear, 2 big",
  0xC: "Linear, 4, first geometry",
  0xD: "Planar, 4, L-shaped",
  0xE: "Linear, 4, second geometry",
  [VENDOR_ARRAY]: "Vendor-defined",
};

const DeviceConfiguration = defineStructure({
  name: "Device Configuration",
  fields: [u32(0, CAPABILITIES_SIZE, decimal)],
  rest: CAPABILITIES_SIZE,
  body(device) {
    const fields = [u8(4, "Virtual Slot"), u8(5, "Config Type", named(["Generic", "Microphone array"]))];
    device.add(...fields.filter(({ offset }) => offset < device.size));
    if (device.size < 7 || device.peek(fields[1]) !== MICROPHONE_ARRAY) return;
    const array = device.add(u8(6, "Array Type", named(ARRAYS)));
    if (array?.["Array Type"] !== VENDOR_ARRAY || device.size < 8) return;
    const count = device.add(u8(7, "Number of Microphones", decimal))!["Number of Microphones"];
    device.walk(Microphone, { at: 8, count });
  },
});

/** The capabilities that follow it are a blob for the audio firmware. */
const Format = defineStructure({
  name: "Format Configuration",
  fields: [
    u16(0, "Format Tag"),
    u16(2, "Channels", decimal),
    u32(4, "Samples Per Second", decimal),
    u32(8, "Average Bytes Per Second", decimal),
    u16(12, "Block Align", decimal),
    u16(14, "Bits Per Sample", decimal),
    u16(16, "Extra Format Size", decimal),
    u16(18, "Valid Bits Per Sample", decimal),
    u32(20, "Channel Mask"),
    uuid(24, "Subformat"),
    u32(40, CAPABILITIES_SIZE, decimal),
  ],
  rest: CAPABILITIES_SIZE,
});

const DeviceInformation = defineStructure({
  name: "Device Information",
  fields: [text(0, 16, "Device ID"), u8(16, "Device Instance ID"), u8(17, "Device Port ID")],
});

const Endpoint = defineStructure({
  name: "Endpoint Descriptor",
  fields: [
    u32(0, "Length", decimal),
    u8(4, "Link Type", named(["HD Audio", "DSP", "PDM", "SSP", "SLIMbus", "SoundWire", "USB audio offload"])),
    u8(5, "Instance ID"),
    u16(6, "Vendor ID"),
    u16(8, "Device ID", named({ 0xAE20: "Digital microphone", 0xAE30: "Bluetooth", 0xAE34: "I2S" })),
    u16(10, "Revision ID"),
    u32(12, "Subsystem ID"),
    u8(16, "Device Type"),
    u8(17, "Direction", named(["Render", "Capture"])),
    u8(18, "Virtual Bus ID"),
  ],
  body(endpoint) {
    const formatsAt = endpoint.walk(DeviceConfiguration, { count: 1 });
    const formats = formatsAt && endpoint.add(u8(formatsAt, "Formats Count", decimal));
    const end = formats && endpoint.walk(Format, { at: formatsAt + 1, count: formats["Formats Count"] });
    if (!end || end >= endpoint.size) return;
    // The list of devices is optional, and firmware without one may leave other bytes here.
    const devices = u8(end, "Devices Count", decimal), count = endpoint.peek(devices);
    if (end + 1 + count * DeviceInformation.size > endpoint.size) return;
    endpoint.add(devices);
    endpoint.walk(DeviceInformation, { at: end + 1, count });
  },
});

export const Nhlt = defineTable({
  signature: "NHLT",
  name: "Non HD Audio Link Table",
  section: "ACPI 6.6, NHLT",
  repeats: true,
  fields: [u8(36, "Endpoints Count", decimal)],
  body: (table) => table.walk(Endpoint, { count: table.fields["Endpoints Count"] }),
});
