// Wine 8 has no bcryptprimitives.dll, and its VirtualAlloc2 refuses the placeholders that V8 asks for.
// This DLL supplies ProcessPrng and hides VirtualAlloc2, so V8 takes its path for older Windows.
typedef unsigned long long U;
__declspec(dllimport) unsigned char SystemFunction036(void *, unsigned long);
__declspec(dllimport) void *GetProcAddress(void *, const char *), *GetModuleHandleA(const char *);
__declspec(dllimport) int VirtualProtect(void *, U, unsigned, unsigned *), lstrcmpA(const char *, const char *);
__declspec(dllexport) int ProcessPrng(void *p, U n) { return SystemFunction036(p, n) != 0; }
static void *lookup(void *module, const char *name) {
  return (U)name >> 16 && !lstrcmpA(name, "VirtualAlloc2") ? 0 : GetProcAddress(module, name);
}
int DllMain(void *self, unsigned why, void *unused) {
  if (why != 1) return 1;
  char *exe = GetModuleHandleA(0);
  unsigned *iat = (unsigned *)(exe + *(unsigned *)(exe + 60) + 232), old; /* the import address table */
  void **slot = (void **)(exe + iat[0]);
  VirtualProtect(slot, iat[1], 4, &old);
  for (unsigned i = 0; i < iat[1] / 8; i++) if (slot[i] == GetProcAddress) slot[i] = lookup;
  return VirtualProtect(slot, iat[1], old, &old);
}
