// Old and new values, worked out from the staged bytes.
#pragma once

#include "names.h"
#include "variables.h"

/** The stick's names if they are for this machine, and else none. Nothing is printed. */
Names names_for_this_machine(void);
/** Whether a setting is one of a variable that has been read. */
bool is_setting_of(const Setting *setting, const Variable *variable);
/** A line for each change, in the settings' own words where there are names. The request's steps must have run. */
Status print_changes(const Stage *stage, const Request *request);
