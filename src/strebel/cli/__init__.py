"""The `strebel` command, and the tables of surfaces that it reads."""
