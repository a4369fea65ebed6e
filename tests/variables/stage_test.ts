import assert from "node:assert/strict";
import { MemoryStore } from "../../backends/variables/memory_store.ts";
import { Stage } from "../../backends/variables/stage.ts";
import { FUZZ_SCALE, seeded } from "../support.ts";

const GUID = "22222222-0000-4000-8000-000000000001";
const IDS = ["A", "B"].map((name) => ({ name, guid: GUID }));

Deno.test("fuzz: a stage agrees with whole copies, and never changes a variable that it gave out", () => {
  for (let seed = 1; seed <= 50 * FUZZ_SCALE; seed++) {
    const below = seeded(seed);
    const stage = new Stage(
      new MemoryStore(IDS.map((id) => ({ ...id, attributes: 7, data: new Uint8Array(4) }))),
    );
    let model = [[0, 0, 0, 0], [0, 0, 0, 0]];
    const marks = [], given = [];
    for (let step = 0; step < 60; step++) {
      const which = below(2), id = IDS[which], offset = below(4), choice = below(10);
      if (choice < 6) {
        const variable = stage.fleeting.read(id), data = stage.copyOf(variable.data);
        data[offset] = model[which][offset] = below(256);
        stage.write({ ...variable, data }, choice === 0 ? undefined : { offset, size: 1 });
      } else if (choice === 6) marks.push([stage.checkpoint(), structuredClone(model)]);
      else if (choice === 7 && marks.length > 0) {
        const [checkpoint, then] = marks.pop();
        stage.rollBack(checkpoint);
        model = then;
      } else if (choice === 8) given.push([stage.read(id).data, [...model[which]]]);
      else stage.forgetBefore(marks[0]?.[0] ?? stage.checkpoint());
      assert.deepEqual(IDS.map((each) => [...stage.fleeting.read(each).data]), model, `seed ${seed}`);
    }
    for (const [data, then] of given) assert.deepEqual([...data], then, `seed ${seed}`);
  }
});
