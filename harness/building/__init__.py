"""From a source file to a command: languages, toolchains and the cache."""
