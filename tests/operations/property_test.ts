import assert from "node:assert/strict";
import * as fc from "fast-check";
import { formatAddress } from "../../backends/common/address.ts";
import { parseOperations, readAddress } from "../../lang/syntax/operation.ts";
import { Catalog, MemoryStore } from "../../mod.ts";
import { FUZZ_SCALE } from "../support.ts";
import { batch, contentsOf, GUID, machine } from "./batch.ts";

const rounds = (count) => ({ seed: 1225, numRuns: count * FUZZ_SCALE });

const pieces = (choices, maxLength) =>
  fc.array(fc.constantFrom(...choices), { minLength: 1, maxLength }).map((parts) => parts.join(""));

/** Everything that means something to the shell. */
const HOSTILE = [...'aB1 "^#%|<>:=()[].,-$@!\\/é中', "%x%", "%1", "%N", " > ", " | ", "-?", "fs0"];
const names = pieces(HOSTILE, 6);

const places = (length) =>
  fc.tuple(
    fc.nat(length - 8),
    fc.integer({ min: 1, max: 8 }),
    fc.option(fc.tuple(fc.nat(63), fc.nat(63)), { freq: 2 }),
  )
    .map(([offset, size, ends]) => {
      const [low, high] = (ends ?? []).map((bit) => bit % (8 * size)).sort((a, b) => a - b);
      return { offset, size, bits: ends ? { shift: low, width: high - low + 1 } : undefined };
    });

const writes = fc.tuple(places(24), fc.bigInt({ min: 0n, max: 2n ** 64n - 1n }))
  .map(([place, value]) => ({ ...place, value: BigInt.asUintN(place.bits?.width ?? 8 * place.size, value) }));
const bytes = fc.array(fc.nat(255), { minLength: 24, maxLength: 24 });

Deno.test("fuzz: an address, printed and parsed, is the same address", async () => {
  const choice = fc.constantFrom({}, { guid: GUID }, { index: 0 }, { index: 12 });
  await fc.assert(
    fc.property(names, choice, places(0x10000), (name, which, place) => {
      const address = { name, guid: undefined, index: undefined, ...which, ...place };
      const [{ subject }, ...rest] = parseOperations(formatAddress(address));
      assert.deepEqual([readAddress(subject), rest], [address, []]);
    }),
    rounds(1000),
  );
});

Deno.test("fuzz: a write changes its own bits and no others", async () => {
  await fc.assert(
    fc.asyncProperty(bytes, writes, async (start, write) => {
      const backend = machine({ V: start });
      await batch(`${formatAddress({ name: "V", ...write })}=${write.value}`, { backend });
      const wanted = [...start];
      const first = 8 * write.offset + (write.bits?.shift ?? 0);
      for (let bit = 0; bit < (write.bits?.width ?? 8 * write.size); bit++) {
        const [byte, mask] = [first + bit >> 3, 1 << (first + bit) % 8];
        wanted[byte] = write.value >> BigInt(bit) & 1n ? wanted[byte] | mask : wanted[byte] & ~mask;
      }
      assert.deepEqual(contentsOf(backend), contentsOf(machine({ V: wanted })));
    }),
    rounds(200),
  );
});

Deno.test("fuzz: a read's output restores, whatever the variable, the prompt and the labels are called", async () => {
  const words = pieces([...HOSTILE, "\n", "\r", "\x1b[2J", "\nV:0=9\n"], 6);
  await fc.assert(
    fc.asyncProperty(
      names,
      words,
      words,
      bytes,
      fc.array(writes, { minLength: 1, maxLength: 4 }),
      async (name, prompt, label, start, changes) => {
        const backend = machine({ [name]: start, V: [1] });
        const store = { name, guid: GUID, size: start.length };
        const question = { prompt, help: "", path: [] };
        const options = Array.from({ length: 256 }, (_, value) => ({ value: BigInt(value), label }));
        const settings = changes.map(({ offset, size, bits }) => (
          { ...question, kind: "one-of", store, offset, size, bits, options, questions: [question] }
        ));
        const catalog = new Catalog({ stores: [store], settings });
        const before = contentsOf(backend);
        const addresses = changes.map((change) => formatAddress({ name, ...change }));
        const run = async (lines) => {
          const result = await batch(lines.join("\n"), { backend, catalog });
          assert.equal(result.exitCode, 0, `${lines.join("\n")}\n${result.said}`);
          return result.lines;
        };
        const saved = await run(addresses);
        assert.equal(saved.length, addresses.length);
        await run(addresses.map((address, index) => `${address}=0x${changes[index].value.toString(16)}`));
        await run(saved);
        assert.deepEqual(contentsOf(backend), before);
      },
    ),
    rounds(300),
  );
});

Deno.test("fuzz: undo leaves what the earlier lines left", async () => {
  const line = fc.array(writes, { minLength: 1, maxLength: 3 })
    .map((all) => all.map((write) => `${formatAddress({ name: "V", ...write })}=${write.value}`).join(" "));
  await fc.assert(
    fc.asyncProperty(
      bytes,
      fc.array(line, { maxLength: 3 }),
      fc.array(line, { maxLength: 4 }),
      async (start, kept, undone) => {
        const [one, other] = [machine({ V: start }), machine({ V: start })];
        await batch([...kept, ...undone, ...undone.map(() => "undo")].join("\n"), { backend: one });
        await batch(kept.join("\n"), { backend: other });
        assert.deepEqual(contentsOf(one), contentsOf(other));
      },
    ),
    rounds(100),
  );
});

Deno.test("fuzz: no line of operations crashes, and one that fails stores nothing", async () => {
  const parts = [
    "V",
    "V:",
    "V:1",
    ":",
    "=",
    "=1",
    ":=",
    ",",
    "$",
    "@",
    "!",
    "(",
    ")",
    "[2]",
    ".",
    "-",
    "0x",
    "9",
    '"',
    "^",
    " ",
    "%",
    GUID,
  ];
  await fc.assert(
    fc.asyncProperty(pieces(parts, 10), async (rest) => {
      const backend = new MemoryStore([{ name: "V", guid: GUID, attributes: 7, data: new Uint8Array(4) }]);
      const { error, written } = await batch(`V:0=1 ${rest}`, { backend });
      assert.equal(written, !error, rest);
    }),
    rounds(1000),
  );
});
