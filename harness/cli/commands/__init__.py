"""One file a command, imported only when that command is called."""
