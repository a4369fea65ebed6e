// Variables with the GUIDs and sizes that the made-up LAPTOP_DUMP declares.
import { variable } from "./machines.ts";

export const SETUP = variable("Setup", new Uint8Array(0xCBA), 7, "ec87d643-eba4-4bb5-a1e5-3f3e36b20da9");
export const CPU_SETUP = variable(
  "CpuSetup",
  new Uint8Array(0x3B8),
  7,
  "b08f97ff-e6e8-4193-a997-5e9e9b0adb32",
);
export const SA_SETUP = variable("SaSetup", new Uint8Array(0x473), 7, "72c5e28c-7783-43a1-8767-fad73fccafa4");
