// Discs and disks: ISO 9660 with El Torito's boot images, partition tables, and FAT. Lenovo's update discs show no
// file at all: the BIOS is in a partition of their boot image.
import { hasText, type ImageNode, type Part, uint } from "../node.ts";
import { archivePart, filesIn } from "./archives.ts";

const SECTOR = 512;
const DISC_SECTOR = 2048;
const FIRST_DESCRIPTOR = 16 * DISC_SECTOR;
const BOOT_RECORD = 17 * DISC_SECTOR;
const CATALOG_ENTRY = 32;
const BOOTABLE = 0x88;
const GPT_PROTECTOR = 0xEE;
const MAX_PARTITIONS = 128;

export function diskOf(bytes: Uint8Array): Part | undefined {
  const hasDescriptor = (name: string) =>
    Array.from({ length: 16 }).some((_, index) =>
      hasText(bytes, FIRST_DESCRIPTOR + index * DISC_SECTOR + 1, name)
    );
  if (["CD001", "BEA01"].some((name) => hasText(bytes, FIRST_DESCRIPTOR + 1, name))) {
    // A disc that has both keeps its files in UDF, and only a notice in ISO 9660.
    const format = hasDescriptor("NSR0") ? "Udf" : "Iso";
    return archivePart("ISO image", 0, bytes, async (limit, part) => [
      // 7-Zip takes a boot image to be as long as the firmware loads, which is often one sector.
      ...(await filesIn({ format, bytes }, limit, part)).filter(({ name }) => !name?.startsWith("[BOOT]/")),
      ...bootImagesOf(bytes),
    ]);
  }
  // A disk's image often stops where its files do, which is no damage.
  if (fatSize(bytes) > 0) {
    return archivePart("FAT volume", 0, bytes, (limit) => filesIn({ format: "FAT", bytes }, limit));
  }
  if (fatPartitions(bytes).length === 0) return undefined;
  return { kind: "wrapper", type: "disk image", offset: 0, bytes, body: bytes, holds: "disk" };
}

export function* partitionsOf({ body }: ImageNode): Generator<Part> {
  for (const offset of fatPartitions(body)) {
    const bytes = body.subarray(offset, offset + fatSize(body.subarray(offset)));
    yield { kind: "region", type: "partition", offset, bytes, body: bytes, holds: "anything" };
  }
}

/** The size of the FAT volume that starts here; 0 if none does. */
function fatSize(bytes: Uint8Array): number {
  const sectorSize = uint(bytes, 11, 2);
  const isFat = (bytes[0] === 0xEB || bytes[0] === 0xE9) && hasText(bytes, 510, "\x55\xAA") &&
    [512, 1024, 2048, 4096].includes(sectorSize) && (bytes[16] === 1 || bytes[16] === 2) && bytes[21] >= 0xF0;
  return isFat ? sectorSize * (uint(bytes, 19, 2) || uint(bytes, 32, 4)) : 0;
}

/** Where the FAT volumes of a disk start, by its MBR or GPT. */
function fatPartitions(disk: Uint8Array): number[] {
  if (!hasText(disk, 510, "\x55\xAA")) return [];
  const isGpt = disk[450] === GPT_PROTECTOR && hasText(disk, SECTOR, "EFI PART");
  const [first, step, length, width] = isGpt
    ? [uint(disk, SECTOR + 72, 6) * SECTOR + 32, uint(disk, SECTOR + 84, 4), MAX_PARTITIONS, 6]
    : [454, 16, 4, 4];
  const starts = Array.from({ length }, (_, index) => uint(disk, first + index * step, width) * SECTOR);
  return [...new Set(starts)].filter((start) => start > 0 && fatSize(disk.subarray(start)) > 0);
}

/** El Torito 1.0, 2.0 to 2.4. The catalog gives only where an image starts, so its own tables give its end. */
function bootImagesOf(disc: Uint8Array): Part[] {
  if (!hasText(disc, BOOT_RECORD, "\0CD001\x01EL TORITO SPECIFICATION")) return [];
  const catalog = uint(disc, BOOT_RECORD + 0x47, 4) * DISC_SECTOR;
  const starts = new Set<number>();
  for (let at = catalog + CATALOG_ENTRY; at < catalog + DISC_SECTOR; at += CATALOG_ENTRY) {
    if (disc[at] === BOOTABLE || disc[at] === 0) starts.add(uint(disc, at + 8, 4) * DISC_SECTOR);
  }
  return [...starts].filter((start) => start > BOOT_RECORD).flatMap((offset, index) => {
    const rest = disc.subarray(offset);
    const size = Math.max(
      ...[0, ...fatPartitions(rest)].map((start) => start + fatSize(rest.subarray(start))),
    );
    const bytes = rest.subarray(0, size);
    const image = { kind: "entry", type: "boot image", name: `boot${index + 1}.img`, offset, bytes } as const;
    return size > 0 ? { ...image, body: bytes, holds: "anything" } : [];
  });
}
