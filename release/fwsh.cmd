@echo off
rem Runs fwsh on the Deno beside it. A BIOS file that is dropped on this file is opened.
setlocal DisableDelayedExpansion
if not exist "%~dp0lib\deno.exe" goto packed
set DENO_NO_UPDATE_CHECK=1
"%~dp0lib\deno.exe" run -Aq --no-config --unstable-lazy-dynamic-imports "--v8-flags=--no-lazy,--max-semi-space-size=4" "%~dp0lib\fwsh\main.js" %*
exit /b %errorlevel%

:packed
echo error: fwsh.cmd cannot run without its lib folder. Extract the whole zip file first. 1>&2
pause
exit /b 1
