@echo -off
# Stands in for the vendor's flash tool. It keeps the installed version in a file.
if "%1" == "write" then
  echo Writing %2
  echo 2.0 > installed.txt
  exit /b 0
endif
if exist installed.txt then
  echo 2.0
else
  echo 1.0
endif
exit /b 0
