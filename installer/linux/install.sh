#!/bin/sh
# Give this user a menu entry, an icon, the .linkstudio file type and the command. The folder stays where it is.
# With --remove, take them away again.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
data=${XDG_DATA_HOME:-$HOME/.local/share}
entry=$data/applications/linkstudio.desktop
icon=$data/icons/hicolor/scalable/apps/linkstudio.svg
type=$data/mime/packages/linkstudio.xml
link=$HOME/.local/bin/linkstudio

if [ "${1:-}" = --remove ]; then
    rm -f "$entry" "$icon" "$type"
    [ "$(readlink "$link")" != "$here/linkstudio" ] || rm "$link"
else
    for file in "$entry" "$icon" "$type" "$link"; do mkdir -p "$(dirname "$file")"; done
    cp "$here/linkstudio.svg" "$icon"
    cp "$here/linkstudio.xml" "$type"
    { cat "$here/linkstudio.desktop"; printf 'Exec="%s/linkstudio" %%f\n' "$here"; } > "$entry"
    if [ -L "$link" ] || [ ! -e "$link" ]; then ln -sf "$here/linkstudio" "$link"; fi
    echo "LinkStudio is in your menu."
fi
if command -v update-mime-database > /dev/null; then update-mime-database "$data/mime"; fi
if command -v update-desktop-database > /dev/null; then update-desktop-database "$data/applications"; fi
