// Insyde's forms call a variable `SystemConfig` that the firmware keeps as `Setup`. This is that rule's only home.
import type { VarStore } from "./model.ts";

const IN_FORMS = "SystemConfig", IN_FIRMWARE = "Setup";
const INSYDE_GUID = "a04a27f4-df00-4d42-b552-39511302113d";

/** The other name that a variable can have. It is the same variable only if the GUIDs are equal. */
export function otherNameOf(name: string): string | undefined {
  return name === IN_FORMS ? IN_FIRMWARE : name === IN_FIRMWARE ? IN_FORMS : undefined;
}

/** The name under which forms may declare a variable of the firmware, if not under its own. */
export function otherNameInForms(name: string): string | undefined {
  return name === IN_FIRMWARE ? IN_FORMS : undefined;
}

/** What the firmware will call a variable, for when no machine can be asked. */
export function expectedNameOf(name: string, guid: VarStore["guid"] | undefined): string {
  return name === IN_FORMS && guid === INSYDE_GUID ? IN_FIRMWARE : name;
}
