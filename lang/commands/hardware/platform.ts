import { SFO_FLAG } from "../../runtime/shell_messages.ts";
import type { HardwareCommand } from "./define.ts";

/** The commands for memory, buses and tables. */
export const PLATFORM_COMMANDS: HardwareCommand[] = [{
  usage: "dblk DEVICE [LBA] [BLOCKS]",
  summary: "Dumps blocks of a disk.",
  count: { least: 1, most: 3 },
}, {
  usage: "dmem [ADDRESS] [SIZE] [-mmio]",
  summary: "Dumps memory.",
  flags: { "-mmio": "Reads memory-mapped I/O." },
  count: { most: 2 },
}, {
  usage: "getmtc",
  summary: "Shows the next monotonic count.",
  count: { most: 0, ending: "" },
}, {
  usage: "initrd [FILE] [-u]",
  summary: "Offers a file to Linux as its initial RAM disk.",
  flags: { "-u": "Withdraws the file." },
  count: { most: 1 },
  complete: "files",
}, {
  usage: "memmap [-sfo]",
  summary: "Shows the memory map.",
  flags: { "-sfo": SFO_FLAG.summary },
  count: { most: 0 },
}, {
  usage: "mm ADDRESS [VALUE] [-w 1|2|4|8] [-mem | -mmio | -io | -pci | -pcie] [-n]",
  summary: "Reads or writes memory, I/O ports or PCI configuration space.",
  flags: {
    "-w WIDTH": "Accesses this many bytes at once.",
    "-mem": "The address is in memory, which is the default.",
    "-mmio": "The address is memory-mapped I/O.",
    "-io": "The address is an I/O port.",
    "-pci": "The address is in PCI configuration space.",
    "-pcie": "The address is in PCI Express configuration space.",
    "-n": "Does not ask for values.",
  },
  count: { least: 1, most: 2 },
}, {
  usage: "pci [BUS DEVICE [FUNCTION] [-s SEGMENT] [-i [-ec ID]]]",
  summary: "Lists PCI devices, or shows one's configuration space.",
  flags: {
    "-s SEGMENT": "The device's segment.",
    "-i": "Decodes the configuration space.",
    "-ec ID": "Decodes this extended capability.",
  },
  count: ({ words }) => ({ least: words.length === 0 ? 0 : 2, most: 3 }),
}, {
  usage: "sermode [HANDLE [BAUD PARITY DATA-BITS STOP-BITS]]",
  summary: "Shows or sets a serial port's mode.",
  count: ({ words }) => ({ least: words.length <= 1 ? 0 : 5, most: 5 }),
}, {
  usage: "smbiosview [-t TYPE | -h HANDLE | -s | -a]",
  summary: "Shows the SMBIOS tables.",
  flags: {
    "-t TYPE": "Shows the structures of one type.",
    "-h HANDLE": "Shows one structure.",
    "-s": "Shows statistics.",
    "-a": "Shows everything.",
  },
  count: { most: 0 },
}, {
  usage: "err [-dump] [LEVEL]",
  summary: "Shows or sets the level of debug messages.",
  flags: { "-dump": "Shows the saved messages." },
  legacy: true,
}, {
  usage: "guid",
  summary: "Lists the GUIDs that the shell knows by name.",
  legacy: true,
}];
