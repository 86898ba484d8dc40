; Uninstall.exe. NSIS's own uninstaller starts a copy of itself and at once exits with 0, whatever
; that copy then does. This starts the copy instead, waits for it, and passes on its exit code.

!include common.nsh
OutFile "${UNINSTALLER}"
Icon "${ICON}"

Function .onInit
  GetTempFileName $1
  Delete $1
  SetOutPath $1 ; also leaves MultiFit's folder, which could not be removed otherwise
  CopyFiles /SILENT "$EXEDIR\${REMOVER}" "$1\remove.exe"
  StrCpy $2 ""
  ${If} ${Silent}
    StrCpy $2 "/S"
  ${EndIf}
  StrCpy $0 ${REFUSED}
  ClearErrors
  ExecWait '"$1\remove.exe" $2 _?=$EXEDIR' $0
  ${If} ${Errors}
    MessageBox MB_OK|MB_ICONSTOP "${REMOVER} is missing. Install MultiFit again first." /SD IDOK
    SetErrorLevel ${REFUSED}
    Quit
  ${EndIf}

  ; As in NSIS, a caller that gives _?= deletes this file itself. An upgrade does.
  ${GetParameters} $2
  ClearErrors
  ${WordFind} $2 "_?=" "E+1}" $2
  ${If} ${Errors}
  ${AndIf} $0 = 0
    Exec '"$1\remove.exe" /S /Last _?=$EXEDIR'
  ${EndIf}
  SetErrorLevel $0
  Quit
FunctionEnd

Section
SectionEnd
