"""The `ssfbm` command, with one module a subcommand."""
