"""One subcommand to a module, each exporting `command`."""
