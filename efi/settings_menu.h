// The parts of the menu that act on one setting or one variable.
#pragma once

void find_and_change(void);
void test_lock(void);
