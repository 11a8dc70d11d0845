"""The command-line tools: arguments and files only."""
