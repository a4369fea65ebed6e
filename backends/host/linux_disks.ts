// Which disk and partition a device or a file is on. Only Linux says, and elsewhere the answer is undefined.

/** A partition of one of this machine's disks. */
export interface HostPartition {
  /** The whole disk's device, such as `/dev/nvme0n1`. */
  readonly disk: string;
  /** From 1. */
  readonly number: number;
}

/** The partition that a device such as `/dev/sda1` is. */
export function partitionOfDevice(device: string): HostPartition | undefined {
  return orUndefined(() => {
    const name = /^\/dev\/([^/]+)$/.exec(Deno.realPathSync(device))?.[1];
    return name === undefined ? undefined : partitionAt(`/sys/class/block/${name}`);
  });
}

/** The mounted FAT partition that holds a file, and the file's path from that partition's root. */
export function fatPartitionOf(file: string): HostPartition & { path: string } | undefined {
  return orUndefined(() => {
    const real = Deno.realPathSync(file);
    const mounts = Deno.readTextFileSync("/proc/self/mountinfo").trim().split("\n").map((line) => {
      const fields = line.split(" ")
        .map((field) =>
          field.replace(/\\([0-7]{3})/g, (_, octal) => String.fromCharCode(parseInt(octal, 8)))
        );
      const [root, point] = fields.slice(3, 5).map((folder) => folder.replace(/\/$/, ""));
      return { device: fields[2], root, point, type: fields[fields.indexOf("-") + 1] };
    });
    // Of two mounts on one folder, the later hides the earlier.
    const mount = mounts.filter(({ point }) => `${real}/`.startsWith(`${point}/`))
      .sort((a, b) => a.point.length - b.point.length).at(-1);
    if (mount?.type !== "vfat") return undefined;
    return {
      ...partitionAt(`/sys/dev/block/${mount.device}`),
      path: mount.root + real.slice(mount.point.length),
    };
  });
}

function partitionAt(sysfsFolder: string): HostPartition {
  const disk = Deno.realPathSync(sysfsFolder).split("/").at(-2)!;
  return { disk: `/dev/${disk}`, number: Number(Deno.readTextFileSync(`${sysfsFolder}/partition`)) };
}

function orUndefined<T>(look: () => T): T | undefined {
  try {
    return Deno.build.os === "linux" ? look() : undefined;
  } catch {
    // No such file, no partition, or no leave to read /sys.
    return undefined;
  }
}
