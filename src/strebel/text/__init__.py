"""What users type and read: numbers, tables of surfaces, YAML, LaTeX and HTML."""
