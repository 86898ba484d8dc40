#!/bin/sh
# Adds MultiFit, from where it lies now, to this user's menu, and lets it open .multifit files.
# With --remove, takes it out again.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
data=${XDG_DATA_HOME:-$HOME/.local/share}
entry=$data/applications/multifit.desktop
icon=$data/icons/hicolor/scalable/apps/multifit.svg
type=$data/mime/packages/multifit.xml

if [ "${1:-}" = --remove ]; then
    rm -f "$entry" "$icon" "$type"
    echo "MultiFit is no longer in the menu."
else
    mkdir -p "${entry%/*}" "${icon%/*}" "${type%/*}"
    cp "$here/_internal/resources/icons/multifit.svg" "$icon"
    cp "$here/multifit.xml" "$type"
    # A desktop entry escapes a quoted path twice: as an argument, then as a value.
    program=$(printf '%s' "$here/multifit" | sed 's/[\\"`$]/\\&/g; s/\\/\\\\/g; s/%/%%/g')
    {
        grep -v '^Exec=' "$here/multifit.desktop"
        printf 'Exec="%s" %%F\n' "$program"
    } >"$entry"
    echo "MultiFit is in the menu."
fi
# Desktops that lack these tools notice the change at the next login.
update-mime-database "$data/mime" 2>/dev/null || true
update-desktop-database "$data/applications" 2>/dev/null || true
