// Device paths to and from the short text that the UEFI Shell prints.
import { concatBytes, fromHexPairs, toHexPairs } from "../../common/bytes.ts";
import { FwshError, Status } from "../../common/errors.ts";
import { fileNode, fileOf, type PathNode, splitNodes } from "./device_path.ts";
import { NODE_KINDS, type NodeKind, parseNodeNumber } from "./node_kinds.ts";

const GENERIC_NAMES = ["", "HardwarePath", "AcpiPath", "Msg", "MediaPath", "BbsPath"];

/** Undefined if the path is malformed. */
export function devicePathText(path: Uint8Array): string | undefined {
  return splitNodes(path)?.reduce((text, node) => {
    const endsInstance = node.type === 0x7F && node.subtype === 1;
    return endsInstance ? `${text},` : text + (text && "/") + nodeText(node);
  }, "");
}

export function nodeText(node: PathNode): string {
  const { type, subtype, body } = node;
  const call = (name: string, ...args: unknown[]) => `${name}(${args.filter((arg) => arg !== undefined)})`;
  const kind = NODE_KINDS.find((kind) => isOfKind(node, kind));
  if (kind) {
    const [name, , , , fields] = kind;
    const args = fields.map(({ at, size = Infinity, show }) => show(body.subarray(at, at + size)));
    return call(typeof name === "string" ? name : name(body), ...args);
  }
  const data = toHexPairs(body) || undefined;
  return fileOf(node) ??
    (GENERIC_NAMES[type] ? call(GENERIC_NAMES[type], subtype, data) : call("Path", type, subtype, data));
}

function isOfKind(node: PathNode, [, type, subtype, size, , [at, marks] = [0, []]]: NodeKind): boolean {
  return node.type === type && node.subtype === subtype && node.body.length >= size &&
    Array.from(marks).every((byte, index) => node.body[at + index] === byte);
}

/** The nodes that a text spells. Throws at one that fwsh cannot build as the firmware would. */
export function parseDevicePath(text: string): PathNode[] {
  return (text.match(/(?:\([^()]*\)|[^/])+/g) ?? []).map(parseNode);
}

function parseNode(text: string): PathNode {
  const [, name, list] = /^([a-z0-9-]+)\((.*)\)$/is.exec(text) ?? [];
  if (!name) return fileNode(text);
  const args = list.split(",");
  const node = NODE_KINDS.filter((kind) => kind[0] === name).map((kind) => build(kind, args)).find(Boolean) ??
    buildGeneric(name === "Path" ? args : [String(GENERIC_NAMES.indexOf(name)), ...args]);
  if (node) return node;
  throw new FwshError(`Cannot build the device path node ${text}`, {
    status: Status.Unsupported,
    hint: "Check its arguments, or give it as Path(TYPE,SUBTYPE,HEX).",
  });
}

function build(kind: NodeKind, args: string[]): PathNode | undefined {
  const [, type, subtype, size, fields, marks] = kind;
  if (args.length > fields.length) return undefined;
  let body: Uint8Array = new Uint8Array(size);
  if (marks) body.set(marks[1], marks[0]);
  for (const [index, field] of fields.entries()) {
    const bytes = field.parse?.(args[index] ?? "");
    if (!bytes || bytes.length !== (field.size ?? bytes.length)) return undefined;
    if (field.size === undefined) body = concatBytes([body, bytes]);
    else body.set(bytes, field.at);
  }
  return { type, subtype, body };
}

function buildGeneric([typeText, subtypeText = "", data = ""]: string[]): PathNode | undefined {
  const [type, subtype] = [typeText, subtypeText].map((text) => Number(parseNodeNumber(text)));
  const body = fromHexPairs(data);
  return body && type <= 0xFF && subtype <= 0xFF ? { type, subtype, body } : undefined;
}
