@echo -off
for %i in 0 1
  echo fs%i%:
  set -v root "fs%i%:"
  echo %root%
endfor
set -d root
echo fs%i:
