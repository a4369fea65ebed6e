@echo -off
mark.nsh
echo [%lasterror%]
one.nsh
echo [%lasterror%]
nomark.nsh
echo [%lasterror%]
zero.nsh
echo [%lasterror%]
