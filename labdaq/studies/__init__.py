"""One study to a module or package, each exporting `STUDY`. Its name is its command."""
