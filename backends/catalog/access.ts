// AMI's access levels. Each becomes a condition, so that whatever follows conditions follows these too.
import type { Access, Condition, Question } from "./model.ts";

const LEVELS: Record<Exclude<Access, "hidden">, [name: string, effect: string]> = {
  "extended-user": ["Extended User", "never hidden"],
  "user": ["User", "greyed only under the user password"],
  "supervisor": ["Supervisor", "hidden only under the user password"],
};

/** The conditions of an item that has an access level, given those that its form gives it. */
export function withAccess(access: Access | undefined, own: Condition | undefined): Condition | undefined {
  if (!access) return own;
  const isHidden = access === "hidden";
  // Without a password, whoever opens the menus is the supervisor.
  return {
    effect: access === "user" ? "greyed" : "hidden",
    terms: [{ op: "constant", value: isHidden }],
    outer: isHidden ? own : undefined,
    access,
  };
}

export function accessOf({ condition }: Pick<Question, "condition">): Access | "default" {
  return condition?.access ?? "default";
}

/** `menu` is the title of the menu that has the level, if the item itself does not. */
export function accessInWords(access: Access, menu?: string): string {
  const subject = menu === undefined ? "" : `the menu ${menu} is `;
  if (access === "hidden") return `${subject}hidden by AMI's setup data (Show is No)`;
  const [name, effect] = LEVELS[access];
  return `${subject}${effect}: its AMI access level, ${name}, replaces its conditions`;
}
