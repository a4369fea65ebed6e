// The stick's menu.
#pragma once

#include "parse.h"

/** Carries out `--menu`, `--start` or `--resume`. `is_booted` says that no shell is there to return to. */
Status run_menu(const Request *request, bool is_booted);
