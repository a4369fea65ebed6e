import { readUnsigned } from "../../common/bytes.ts";
import type { Range, Term } from "../model.ts";

/** The sizes of EFI_IFR_TYPE_NUM_SIZE_8 to 64, and of BOOLEAN. */
export const TYPE_SIZES: readonly number[] = [1, 2, 4, 8, 1];

/** The minimum, maximum and step that start `data`, each of `size` bytes. */
export function rangeOf(data: Uint8Array, size: number): Range | undefined {
  if (data.length < 3 * size) return undefined;
  const [min, max, step] = [0, 1, 2].map((index) => readUnsigned(data, index * size, size));
  return { min, max, step };
}

/** The value of the question that an expression stands in. */
export const OWN_VALUE: Term = { op: "unknown", name: "its own value", operands: 0 };

const constant = (value: bigint | boolean): Term => ({ op: "constant", value });
const unknown = (name: string, operands: number): Term => ({ op: "unknown", name, operands });

/** The expression opcodes whose operands do not matter here (UEFI 2.10, 33.3.8.3), with IFRExtractor-RS's names. */
export const PLAIN_TERMS: readonly (readonly [opcode: number, name: string, term: Term])[] = [
  [0x15, "And", { op: "and" }],
  [0x16, "Or", { op: "or" }],
  [0x17, "Not", { op: "not" }],
  [0x20, "ToLower", unknown("lower case", 1)],
  [0x21, "ToUpper", unknown("upper case", 1)],
  // Its pairs follow in a scope of their own, so the whole expression becomes unknown.
  [0x22, "Map", unknown("map", Infinity)],
  [0x28, "Version", unknown("the UEFI version", 0)],
  [0x2A, "Match", { op: "match" }],
  [0x2C, "Set", unknown("set", 1)],
  [0x2F, "Equal", { op: "==" }],
  [0x30, "NotEqual", { op: "!=" }],
  [0x31, "GreaterThan", { op: ">" }],
  [0x32, "GreaterEqual", { op: ">=" }],
  [0x33, "LessThan", { op: "<" }],
  [0x34, "LessEqual", { op: "<=" }],
  [0x35, "BitwiseAnd", { op: "&" }],
  [0x36, "BitwiseOr", { op: "|" }],
  [0x37, "BitwiseNot", { op: "~" }],
  [0x38, "ShiftLeft", { op: "<<" }],
  [0x39, "ShiftRight", { op: ">>" }],
  [0x3A, "Add", { op: "+" }],
  [0x3B, "Subtract", { op: "-" }],
  [0x3B, "Substract", { op: "-" }],
  [0x3C, "Multiply", { op: "*" }],
  [0x3D, "Divide", { op: "/" }],
  [0x3E, "Modulo", { op: "%" }],
  [0x41, "QuestionRef2", unknown("question", 1)],
  [0x46, "True", constant(true)],
  [0x47, "False", constant(false)],
  [0x48, "ToUint", { op: "unsigned" }],
  [0x49, "ToString", unknown("text", 1)],
  [0x4A, "ToBoolean", { op: "boolean" }],
  [0x4B, "Mid", unknown("mid", 3)],
  [0x4C, "Find", unknown("find", 3)],
  [0x4D, "Token", unknown("token", 3)],
  [0x4F, "StringRef2", unknown("string", 1)],
  [0x50, "Conditional", { op: "?:" }],
  [0x51, "QuestionRef3", unknown("another driver's question", 1)],
  [0x52, "Zero", constant(0n)],
  [0x53, "One", constant(1n)],
  [0x54, "Ones", constant(0xFFFF_FFFF_FFFF_FFFFn)],
  [0x55, "Undefined", unknown("undefined", 0)],
  [0x56, "Length", unknown("length", 1)],
  [0x57, "Dup", { op: "duplicate" }],
  [0x58, "This", OWN_VALUE],
  [0x59, "Span", unknown("span", 3)],
  [0x5E, "Catenate", unknown("join", 2)],
  [0x60, "Security", unknown("the user's permission", 0)],
  [0x64, "Match2", { op: "match" }],
];
