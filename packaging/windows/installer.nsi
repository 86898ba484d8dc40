; MultiFit's installer. for_windows.py defines the names in capitals.
;
;   /S          silent
;   /AllUsers   for every user of the computer; needs an administrator's prompt
;   /D=FOLDER   where to install; must come last, and without quotes

!include common.nsh
!include MUI2.nsh

!define LISTING "Software\Microsoft\Windows\CurrentVersion\Uninstall\MultiFit"
!define ENDING "Software\Classes\.multifit"
!define KIND "MultiFit.Session"

BrandingText "MultiFit ${VERSION}"
OutFile "${INSTALLER}"
; Stands for "no /D was given", and makes Browse add MultiFit to the folder that is chosen.
!define UNCHOSEN "C:\(unchosen)\MultiFit"
InstallDir "${UNCHOSEN}"
VIProductVersion "${VERSION_NUMBERS}"
VIAddVersionKey ProductName "MultiFit"
VIAddVersionKey ProductVersion "${VERSION}"
VIAddVersionKey FileVersion "${VERSION}"
VIAddVersionKey FileDescription "MultiFit installer"
VIAddVersionKey LegalCopyright "MIT licence"

!ifdef SIGNER
  !uninstfinalize 'python "${SIGNER}" "%1"' = 0
!endif

!define MUI_ICON "${ICON}"
!define MUI_UNICON "${ICON}"
!define MUI_FINISHPAGE_RUN "$INSTDIR\${PROGRAM}"
!insertmacro MUI_PAGE_DIRECTORY
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

Var Earlier ; the folder of the version that is installed already

!macro Refuse why
  MessageBox MB_OK|MB_ICONSTOP "${why}" /SD IDOK
  SetErrorLevel ${REFUSED}
  Quit
!macroend

!macro ForAllUsers
  UserInfo::GetAccountType
  Pop $0
  ${If} $0 != Admin
    !insertmacro Refuse "To change MultiFit for all users, run this as an administrator."
  ${EndIf}
  SetShellVarContext all
!macroend

; A running program cannot be opened for writing, and so cannot be replaced or removed.
!macro WaitUntilClosed program
  ${DoWhile} ${FileExists} "${program}"
    ClearErrors
    FileOpen $0 "${program}" a
    ${IfNot} ${Errors}
      FileClose $0
      ${Break}
    ${EndIf}
    ${If} ${Cmd} `MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION \
        "MultiFit is open. Save your work, close it, and press Retry." /SD IDCANCEL IDCANCEL`
      SetErrorLevel ${REFUSED}
      Quit
    ${EndIf}
  ${Loop}
!macroend

!macro TellExplorer
  System::Call "shell32::SHChangeNotify(i 0x08000000, i 0, p 0, p 0)" ; associations changed
!macroend

Function .onInit
  SetRegView 64
  StrCpy $1 "$LOCALAPPDATA\Programs\MultiFit"
  ${GetParameters} $0
  ClearErrors
  ${GetOptions} $0 "/AllUsers" $0
  ${IfNot} ${Errors}
    !insertmacro ForAllUsers
    StrCpy $1 "$PROGRAMFILES64\MultiFit"
  ${EndIf}
  ReadRegStr $Earlier SHCTX "${LISTING}" InstallLocation
  ${If} $Earlier != ""
    StrCpy $1 $Earlier
  ${EndIf}
  ${If} $INSTDIR == "${UNCHOSEN}"
    ; NSIS drops a /D that it cannot use, even from $CMDLINE, and would install elsewhere.
    System::Call "kernel32::GetCommandLine() t .r0"
    ClearErrors
    ${WordFind} $0 "/D=" "E+1{" $0
    ${IfNot} ${Errors}
      !insertmacro Refuse "That folder cannot be used. Give /D last, with a full path and no quotes."
    ${EndIf}
    StrCpy $INSTDIR $1
  ${EndIf}
FunctionEnd

Section
  ; Before the earlier version is removed, make sure that the new one can be written.
  ClearErrors
  CreateDirectory "$INSTDIR"
  GetTempFileName $0 "$INSTDIR"
  ${If} ${Errors}
    !insertmacro Refuse "You may not write to $INSTDIR. Start again, and choose another folder."
  ${EndIf}
  Delete $0

  ; The earlier version knows its own files, some of which this one may no longer have.
  ${If} $Earlier != ""
  ${AndIf} ${FileExists} "$Earlier\Uninstall.exe"
    !insertmacro WaitUntilClosed "$Earlier\${PROGRAM}"
    !insertmacro WaitUntilClosed "$Earlier\multifit.exe"
    ExecWait '"$Earlier\Uninstall.exe" /S _?=$Earlier'
    Delete "$Earlier\Uninstall.exe"
    RMDir "$Earlier"
  ${EndIf}

  SetOutPath "$INSTDIR"
  File /r "${FOLDER}\*"
  File "${UNINSTALLER}"
  WriteUninstaller "$INSTDIR\${REMOVER}"
  CreateShortcut "$SMPROGRAMS\MultiFit.lnk" "$INSTDIR\${PROGRAM}"

  WriteRegStr SHCTX "${ENDING}" "" "${KIND}"
  WriteRegStr SHCTX "Software\Classes\${KIND}" "" "MultiFit session"
  WriteRegStr SHCTX "Software\Classes\${KIND}\DefaultIcon" "" "$INSTDIR\${PROGRAM},0"
  WriteRegStr SHCTX "Software\Classes\${KIND}\shell\open\command" "" '"$INSTDIR\${PROGRAM}" "%1"'
  !insertmacro TellExplorer

  WriteRegStr SHCTX "${LISTING}" DisplayName "MultiFit"
  WriteRegStr SHCTX "${LISTING}" DisplayVersion "${VERSION}"
  WriteRegStr SHCTX "${LISTING}" DisplayIcon "$INSTDIR\${PROGRAM},0"
  WriteRegStr SHCTX "${LISTING}" InstallLocation "$INSTDIR"
  WriteRegStr SHCTX "${LISTING}" UninstallString '"$INSTDIR\Uninstall.exe"'
  WriteRegStr SHCTX "${LISTING}" QuietUninstallString '"$INSTDIR\Uninstall.exe" /S'
  WriteRegDWORD SHCTX "${LISTING}" NoModify 1
  WriteRegDWORD SHCTX "${LISTING}" NoRepair 1
  SectionGetSize 0 $0
  WriteRegDWORD SHCTX "${LISTING}" EstimatedSize $0
SectionEnd

; Uninstall.exe runs this twice: to remove MultiFit, then with /Last to remove Uninstall.exe.
Function un.onInit
  ${GetParameters} $0
  ClearErrors
  ${GetOptions} $0 "/Last" $0
  ${IfNot} ${Errors}
    ${For} $0 1 100
      Delete "$INSTDIR\Uninstall.exe"
      ${IfNot} ${FileExists} "$INSTDIR\Uninstall.exe"
        ${Break}
      ${EndIf}
      Sleep 100
    ${Next}
    RMDir "$INSTDIR"
    Quit
  ${EndIf}

  SetRegView 64
  ReadRegStr $0 HKLM "${LISTING}" InstallLocation
  ${If} $0 == $INSTDIR
    !insertmacro ForAllUsers
  ${EndIf}
FunctionEnd

Section Uninstall
  !insertmacro WaitUntilClosed "$INSTDIR\${PROGRAM}"
  !insertmacro WaitUntilClosed "$INSTDIR\multifit.exe"
  Delete "$INSTDIR\${REMOVER}"
  !include "${REMOVAL}"

  ; A copy of the folder must not take the entries of the installed one with it.
  ReadRegStr $0 SHCTX "${LISTING}" InstallLocation
  ${If} $0 == $INSTDIR
    Delete "$SMPROGRAMS\MultiFit.lnk"
    DeleteRegKey SHCTX "${LISTING}"
    DeleteRegKey SHCTX "Software\Classes\${KIND}"
    ReadRegStr $0 SHCTX "${ENDING}" ""
    ${If} $0 == "${KIND}"
      DeleteRegValue SHCTX "${ENDING}" ""
      DeleteRegKey /ifempty SHCTX "${ENDING}"
    ${EndIf}
    !insertmacro TellExplorer
  ${EndIf}
SectionEnd
