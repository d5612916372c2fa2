"""What users type and read: the command line, settings and tables."""
