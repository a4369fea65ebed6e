import { hasText, type ImageNode, type Part } from "../node.ts";
import { SignatureSet } from "../signatures.ts";
import { ARCHIVE_FINDERS, wholeArchiveOf } from "./archives.ts";
import { FIRMWARE_FINDERS, partsOfArea } from "./area.ts";
import { capsuleOf } from "./capsule.ts";
import { flashOf } from "./descriptor.ts";
import { diskOf } from "./disks.ts";
import { IFLASH_FINDER } from "./iflash.ts";
import { innoSetupOf } from "./inno.ts";
import { compressedBy } from "./packings.ts";
import { isSectionRun, sectionsOf } from "./sections.ts";
import { UCP_FINDERS } from "./ucp.ts";
import { loneFileOf } from "./volume.ts";
import { ZIP_FINDER, zipOf } from "./zip.ts";

/** What a whole file may hold at any offset, as an updater does after its code. */
const IN_FILES = new SignatureSet([
  ...FIRMWARE_FINDERS,
  ...ARCHIVE_FINDERS,
  ...UCP_FINDERS,
  IFLASH_FINDER,
  ZIP_FINDER,
]);

/** The parts of a whole file, which is told by its content and never by its name. */
export function partsOfAnything(node: ImageNode): Iterable<Part> {
  const { body } = node;
  const whole = wholeArchiveOf(body) ?? diskOf(body) ?? capsuleOf(body) ?? flashOf(body) ??
    loneFileOf(body) ??
    compressedFileOf(body) ?? innoSetupOf(body);
  if (whole) return [whole];
  if (isSectionRun(body)) return sectionsOf(node);
  const zip = zipOf(body);
  return zip ? [zip] : partsOfArea(body, IN_FILES);
}

function compressedFileOf(bytes: Uint8Array): Part | undefined {
  const format = hasText(bytes, 0, "\x1F\x8B\x08")
    ? "gzip"
    : hasText(bytes, 0, "\x5D\0\0")
    ? "LZMA"
    : undefined;
  return format &&
    {
      kind: "wrapper",
      type: `${format} file`,
      offset: 0,
      bytes,
      ...compressedBy(format, bytes),
      holds: "anything",
    };
}
