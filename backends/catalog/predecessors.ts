import type { Declarations, Question } from "./model.ts";
import { keepsMenuOrder, pagesOf } from "./pages.ts";
import { pairOf } from "./signs.ts";

/**
 * The prompts that each question can be named after, the nearest first: a sign's magnitude, or else the question
 * above it and the last one above it whose prompt its page does not repeat.
 */
export function predecessorsIn(catalog: Declarations): Map<Question, readonly string[]> {
  const predecessors = new Map<Question, readonly string[]>();
  for (const whole of pagesOf(catalog)) {
    const page = whole.filter(({ question }) => question.prompt !== "");
    const counts = Map.groupBy(page, ({ question }) => question.prompt);
    let last: string | undefined, landmark: string | undefined;
    for (const appearance of page) {
      const { setting, question } = appearance;
      const pair = setting.kind === "one-of" ? pairOf(catalog, setting) : undefined;
      const above = keepsMenuOrder(appearance) ? [last, landmark] : [];
      const prompts = pair ? [pair.magnitude.prompt] : above.filter((one) => one !== undefined);
      predecessors.set(question, [...new Set(prompts)].filter((prompt) => prompt !== question.prompt));
      last = question.prompt;
      if (counts.get(last)!.length === 1) landmark = last;
    }
  }
  return predecessors;
}
