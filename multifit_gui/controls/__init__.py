"""The small widgets, messages and looks that every part of the window uses."""
