@echo -off
goto:end
echo after the first
goto: end
echo after the second
:end
echo end
