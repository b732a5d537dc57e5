; Inno Setup's script for the folder that bundle.py builds: a menu entry and the .linkstudio file type. Untested.
[Setup]
AppName=LinkStudio
AppVersion={#Version}
DefaultDirName={autopf}\LinkStudio
PrivilegesRequired=lowest
ChangesAssociations=yes
OutputDir=..\dist
OutputBaseFilename=LinkStudio-{#Version}-windows

[Files]
Source: "..\dist\LinkStudio\*"; DestDir: "{app}"; Flags: recursesubdirs

[Icons]
Name: "{autoprograms}\LinkStudio"; Filename: "{app}\linkstudiow.exe"

[Registry]
Root: HKA; Subkey: "Software\Classes\.linkstudio"; ValueType: string; ValueData: "LinkStudio.Design"; Flags: uninsdeletekey
Root: HKA; Subkey: "Software\Classes\LinkStudio.Design"; ValueType: string; ValueData: "LinkStudio design"; Flags: uninsdeletekey
Root: HKA; Subkey: "Software\Classes\LinkStudio.Design\DefaultIcon"; ValueType: string; ValueData: "{app}\linkstudiow.exe,0"
Root: HKA; Subkey: "Software\Classes\LinkStudio.Design\shell\open\command"; ValueType: string; ValueData: """{app}\linkstudiow.exe"" ""%1"""
