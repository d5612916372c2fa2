"""M_{g,n} in the parameters q of all its channels (docs/strings.md)."""
