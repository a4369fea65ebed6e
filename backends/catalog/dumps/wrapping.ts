// Consoles, mail and forums wrap a dump at a fixed column, in the middle of a word or between words.

/** Nothing wraps at a column past this. */
const MAX_COLUMN = 1024;

const characters = (text: string) => text.length;
const bytes = (text: string) => new TextEncoder().encode(text).length;
/** As a console counts: a tab reaches the next multiple of eight, and a CR starts again. */
const columnsOf = (widthOf: (text: string) => number) => (line: string) =>
  line.slice(line.lastIndexOf("\r") + 1).split("\t").reduce(
    (column, piece) => (column + 8 & ~7) + widthOf(piece),
    -8,
  );

/** The ways to count a line's width. */
const MEASURES = [characters, columnsOf(characters), bytes, columnsOf(bytes)];

/** A text whose wrapped lines are whole again. */
export interface Joined {
  text: string;
  column: number;
}

/** Each way in which the text may have been wrapped, undone. No line that starts a record is joined to another. */
export function* joinedAgain(text: string, recordStart: RegExp): Generator<Joined> {
  const lines = text.split(/\r?\n/);
  const starts = lines.map((line) => recordStart.test(line.slice(0, MAX_COLUMN)));
  const tried = new Set([lines.join("\n")]);
  for (const breaksWords of [true, false]) {
    for (const measure of MEASURES) {
      const widths = lines.map(measure);
      const column = widths.reduce((most, width, index) => starts[index] ? Math.max(most, width) : most, 0);
      if (column > MAX_COLUMN) continue;
      const joint = (index: number) => {
        const room = column - widths[index - 1];
        if (starts[index] || room < 0 || lines[index].trim() === "" || lines[index - 1] === "") {
          return undefined;
        }
        // An editor may have taken the space from the end of a line.
        if (breaksWords) return room <= 1 ? " ".repeat(room) : undefined;
        const hasSpace = lines[index - 1].endsWith(" ") || lines[index].startsWith(" ");
        return /^\s*\S+/.exec(lines[index])![0].length + 1 >= room ? (hasSpace ? "" : " ") : undefined;
      };
      const joined = join(lines, joint);
      if (!tried.has(joined)) yield { text: joined, column };
      tried.add(joined);
    }
  }
}

/** Blank lines make up for those that are joined, so that a note still gives the line of the user's file. */
function join(lines: readonly string[], jointBefore: (index: number) => string | undefined): string {
  let text = lines[0];
  for (let index = 1, owed = 1; index < lines.length; index++) {
    const joint = jointBefore(index);
    text += (joint ?? "\n".repeat(owed)) + lines[index];
    owed = joint === undefined ? 1 : owed + 1;
  }
  return text;
}
