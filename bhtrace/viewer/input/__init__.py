"""From keys, the mouse and dropped files to changes of the state."""
