// A short script is --begin, any number of --stage and --end, inside lines that only find fwsh.efi.
// A remark holds the CRC of those outer lines. lang/generated/short_script.ts is the other half of this.
#pragma once

#include "text.h"

/** Gives the arguments of each call, a line each. False if the script is any other, or there is no memory. */
bool read_short_script(Text script, Text *calls);
