"""What surrounds the tabs: sidebar, status bar, start page and manual."""
