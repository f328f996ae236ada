@echo off
rem Installs xlrel for this user on Windows. Double-click it. It needs no administrator rights.
setlocal
rem Python from the Microsoft Store will not do: Excel cannot see the files that it writes.
set "CHECK=import sys; sys.exit(sys.version_info < (3, 11) or 'WindowsApps' in sys.base_prefix)"

if not exist "%~dp0bootstrap.py" goto unpack
call :find
if defined PYTHON goto install

echo xlrel needs Python 3.11 or later, and found none.
choice /m "Install Python 3.13 for this user now, with winget"
if errorlevel 2 goto missing
winget install --exact --id Python.Python.3.13 --scope user
call :find
if not defined PYTHON goto missing

:install
%PYTHON% -I "%~dp0bootstrap.py"
set "RESULT=%errorlevel%"
pause
exit /b %RESULT%

:find
set "PYTHON="
py -3 -c "%CHECK%" >nul 2>&1 && set "PYTHON=py -3" && exit /b
python -c "%CHECK%" >nul 2>&1 && set "PYTHON=python" && exit /b
rem A Python that was installed a moment ago is not on this window's PATH.
for /d %%F in ("%LOCALAPPDATA%\Programs\Python\Python3*") do "%%F\python.exe" -c "%CHECK%" >nul 2>&1 && set PYTHON="%%F\python.exe"
exit /b

:unpack
echo Unpack the whole download first: right-click it and choose Extract All. Then run this file from there.
pause
exit /b 1

:missing
echo Install Python from https://www.python.org/downloads/ and run this file again.
pause
exit /b 1
