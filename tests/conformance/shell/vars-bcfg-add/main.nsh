@echo -off
bcfg driver add 0 missing.efi Missing
bcfg driver add 0 *.txt Several
bcfg driver add 0 a.txt "First one"
bcfg driver addp 99 fs0:\B.TXT Second
bcfg driver add 1 b.txt Between
setvar DriverOrder
bcfg driver modf 0 missing.efi
bcfg driver modp 0 b.txt
bcfg driver rm 0
bcfg driver add 0 a.txt Again
setvar DriverOrder
setvar Driver0000 =01000000 =0400 =LOld =0000 =7FFF0400 =Sextra
bcfg driver mod 0 "New name"
setvar Driver0000
echo [%lasterror%]
dmpstore -d Driver* > nul
