; What the installer and Uninstall.exe share. for_windows.py defines the names in capitals.

; NSIS for Windows comes without the 64-bit target. A 32-bit installer does the same work.
!ifdef TARGET
  Target ${TARGET}
!else if /FileExists "${NSISDIR}/Stubs/lzma_solid-amd64-unicode"
  Target amd64-unicode
!else
  Target x86-unicode
!endif
SetCompressor /SOLID lzma
RequestExecutionLevel user
ManifestDPIAware true

!include FileFunc.nsh
!include LogicLib.nsh
!include WordFunc.nsh

!define REMOVER "_internal\remove.exe"
!define REFUSED 2

Name "MultiFit"
!ifdef SIGNER
  !finalize 'python "${SIGNER}" "%1"' = 0
!endif
