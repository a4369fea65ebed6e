@echo -off
# Updates the BIOS in two boots: the first flashes and restarts, and the second checks the new version.
# Copy it to a stick as startup.nsh, beside your vendor's flash tool and bios.rom.

if exist flashed.txt then
  goto verify
endif
if not exist bios.rom then
  echo bios.rom is missing
  exit /b 0xE
endif

flash.efi write bios.rom > flash.log
if %lasterror% ne 0 then
  echo Flashing failed with %lasterror%
  exit /b 1
endif
# A file outlasts the restart. A variable set with -v would not, and the machine would flash for ever.
echo done > flashed.txt
echo Restarting in five seconds
stall 5000000
reset -w

:verify
flash.efi version >v version
if "%version%" ne "2.0" then
  echo The BIOS is still at %version%
  exit /b 2
endif
echo The BIOS is at %version%
exit /b 0
